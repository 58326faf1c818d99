package kernel

// ExactLanes is the number of runs that the float64 timetable takes at once.
const ExactLanes = 8

// Exact holds one float64 time for each run.
type Exact [ExactLanes]float64

// transpose sets lane l of dst[i] to rows[l·len(dst) + i]. len(dst) is even.
func transpose(dst []Exact, rows []float64) {
	for l := range ExactLanes {
		for i, time := range rows[l*len(dst):][:len(dst)] {
			dst[i][l] = time
		}
	}
}

// pass is run in float64, for a line of len(free) ≥ 1 stages without setups. times is
// indexed by job·stages + stage; releases and ends by job. It adds each stage's times
// to worked. No time is negative or NaN.
func pass(free, worked, times, releases, ends []Exact, jobs []int32) {
	for _, job := range jobs {
		end, row := releases[job], times[int(job)*len(free):][:len(free)]
		for k := range row {
			f, w := &free[k], &worked[k]
			for l, time := range &row[k] {
				end[l] = max(end[l], f[l]) + time
				w[l] += time
			}
			*f = end
		}
		ends[job] = end
	}
}
