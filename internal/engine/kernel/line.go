package kernel

// Line is one block of scenarios of a shop with one machine a stage.
type Line[T Tick] struct {
	Stages int
	// Times is indexed by job·Stages + stage.
	Times []Vec[T]
	// Releases is indexed by job; nil means all 0.
	Releases []Vec[T]

	// A link stands for a pair of neighbours in an order. Their setup at stage k
	// is the Lanes values of Pool from Setups[link+k] on, which need not be
	// aligned. Where Setups is nil there are no setups, and links are not read.
	Setups []int32
	Pool   []T
	// NeedJob says, for each stage, that its setups wait for the job. It has
	// Stages entries where there are setups. Tails and Join ignore it.
	NeedJob []bool
	// Spent is where run adds up the setups. It wraps around.
	Spent Vec[T]

	// Next is the Times of the block that will follow, or nil. It is a hint, which a
	// tier may use to fetch them early.
	Next []Vec[T]
}

// Added is the job that an insertion tries at each place of an order.
type Added struct {
	Job int32
	// Into and OutOf give, for each place, the links to and from the job.
	Into, OutOf []int32
}

func (line *Line[T]) release(job int32) (at Vec[T]) {
	if line.Releases != nil {
		at = line.Releases[job]
	}
	return at
}

func (line *Line[T]) row(job int32) []Vec[T] {
	return line.Times[int(job)*line.Stages:][:line.Stages]
}

// setup returns the setup of links[i] at stage k, or none.
func (line *Line[T]) setup(links []int32, i, k int, none *Vec[T]) *Vec[T] {
	if line.Setups == nil {
		return none
	}
	return (*Vec[T])(line.Pool[line.Setups[int(links[i])+k]:])
}

// run passes jobs through the line. free holds, for each stage, when its machine
// is free, before and after. links[i] leads to jobs[i], and ends[i] gets its finish.
func run[T Tick](line *Line[T], free []Vec[T], jobs, links []int32, ends []Vec[T]) {
	for i, job := range jobs {
		end := line.release(job)
		times := line.row(job)
		for k := range times {
			f, p := &free[k], &times[k]
			if line.Setups != nil {
				s, waits := line.setup(links, i, k, nil), line.NeedJob[k]
				for l := range Lanes {
					line.Spent[l] += s[l]
					if waits {
						f[l] = max(f[l], end[l])
					}
					f[l] += s[l]
				}
			}
			for l := range Lanes {
				end[l] = max(end[l], f[l]) + p[l]
			}
			*f = end
		}
		ends[i] = end
	}
}

// tailsOf fills in Taillard's (1990) tails, in rows of Stages+1. Entry k of row i
// is the longest path from the start of jobs[i] at stage k to the end; the extra
// entry is the longest that begins with the release of jobs[i] or a later job.
// The caller gives row len(jobs), and links has len(jobs)+1 entries.
func tailsOf[T Tick](line *Line[T], jobs, links []int32, tails []Vec[T]) {
	m := line.Stages
	var none Vec[T]
	for i := len(jobs) - 1; i >= 0; i-- {
		row, next, times := tails[i*(m+1):], tails[(i+1)*(m+1):], line.row(jobs[i])
		var tail Vec[T]
		for k := m - 1; k >= 0; k-- {
			after, s, p := &next[k], line.setup(links, i+1, k, &none), &times[k]
			for l := range Lanes {
				tail[l] = max(tail[l], after[l]+s[l]) + p[l]
			}
			row[k] = tail
		}
		release := line.release(jobs[i])
		for l := range Lanes {
			row[m][l] = max(next[m][l], release[l]+tail[l])
		}
	}
}

// join writes to spans[i] the makespan with the added job before jobs[i], and to
// spans[len(jobs)] that with the added job last. free is used and left as by run.
func join[T Tick](line *Line[T], free []Vec[T], jobs, links []int32, added *Added, tails, spans []Vec[T]) {
	m, own := line.Stages, line.row(added.Job)
	var none Vec[T]
	for i := 0; ; i++ {
		row := tails[i*(m+1):]
		end, span := line.release(added.Job), row[m]
		for k := range own {
			f, p, tail := &free[k], &own[k], &row[k]
			in, out := line.setup(added.Into, i, k, &none), line.setup(added.OutOf, i, k, &none)
			for l := range Lanes {
				end[l] = max(end[l], f[l]+in[l]) + p[l]
				span[l] = max(span[l], end[l]+out[l]+tail[l])
			}
		}
		spans[i] = span
		if i == len(jobs) {
			return
		}
		end = line.release(jobs[i])
		times := line.row(jobs[i])
		for k := range times {
			f, p, s := &free[k], &times[k], line.setup(links, i, k, &none)
			for l := range Lanes {
				end[l] = max(end[l], f[l]+s[l]) + p[l]
			}
			*f = end
		}
	}
}

type (
	tailsFunc[T Tick] = func(line *Line[T], jobs, links []int32, tails []Vec[T])
	joinFunc[T Tick]  = func(line *Line[T], free []Vec[T], jobs, links []int32, added *Added, tails, spans []Vec[T])
)

// insert returns the loop Insert: Tails and then Join, for a caller who has no
// other use for the tails. Their rows before row len(jobs) are scratch, which lets
// a tier save the time of storing them all.
func insert[T Tick](fill tailsFunc[T], join joinFunc[T]) joinFunc[T] {
	return func(line *Line[T], free []Vec[T], jobs, links []int32, added *Added, tails, spans []Vec[T]) {
		fill(line, jobs, links, tails)
		join(line, free, jobs, links, added, tails, spans)
	}
}
