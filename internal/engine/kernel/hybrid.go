package kernel

// With parallel machines, jobs overtake, and each lane has its own queue. A key
// is a time above a plan position of the given number of bits, so that sorted
// keys are in order of arrival with ties in plan order. Times are stored shifted
// by the same bits. Tables of a stage are indexed by plan position.

// Skip is the time of an operation that does not visit the stage.
const Skip = ^uint32(0)

// queue serves keys at a stage with no setups and no skips. free is the sorted list
// of its machines, one or more, each as the key of its last finish. Each key takes
// the first machine, and is replaced by what that held. So from idle machines, the
// finishes are keys[len(free):] and then free. They are sorted, unless a time is 0.
func queue(keys, times, free []Vec[uint32], bits int) {
	width, mask := len(free), uint32(1)<<bits-1
	for i := range keys {
		var key Vec[uint32]
		for l, arrival := range &keys[i] {
			position := arrival & mask
			key[l] = max(arrival, free[0][l])&^mask + times[position][l] | position
		}
		keys[i] = free[0]
		for c := 1; c < width; c++ {
			for l, other := range &free[c] {
				free[c-1][l], key[l] = min(key[l], other), max(key[l], other)
			}
		}
		free[width-1] = key
	}
}

// Station is any stage: it may have skips, setups and machines that start busy.
type Station struct {
	Times []Vec[uint32]
	// Free holds, for each machine, when it is free, before and after.
	Free []Vec[uint32]

	// The setup of a job on machine c is Pool[Setups[Last[c] + Column] + lane],
	// and Last[c] then becomes the job's Row. For one job, a shorter mean setup
	// has a lower entry in Setups. Where Setups is nil the rest is not read.
	Setups        []int32
	Pool          []uint32
	Last          []Vec[uint32]
	Rows, Columns []Vec[uint32]
	NeedJob       bool
	// Spent is where the setups are added up. It wraps around.
	Spent Vec[uint32]
}

// dispatch serves keys in the order given, and replaces each with the key of its
// finish. They need sorting afterwards.
func dispatch(st *Station, keys []Vec[uint32], bits int) {
	mask := uint32(1)<<bits - 1
	for i := range keys {
		for l, key := range &keys[i] {
			position, arrival := key&mask, key&^mask
			time := st.Times[position][l]
			if time == Skip {
				continue
			}
			machine, entry := st.choose(l, position, arrival)
			ready := st.Free[machine][l]
			if st.Setups != nil {
				setup := st.Pool[int(entry)+l]
				if st.NeedJob {
					ready = max(ready, arrival)
				}
				ready += setup
				st.Spent[l] += setup
				st.Last[machine][l] = st.Rows[position][l]
			}
			end := max(ready, arrival) + time
			st.Free[machine][l], keys[i][l] = end, end|position
		}
	}
}

// choose returns the machine that is free first or, among those already free,
// the one with the shortest mean setup; and that machine's entry in Setups.
func (st *Station) choose(l int, position, arrival uint32) (machine int, entry int32) {
	for c := range st.Free {
		var e int32
		if st.Setups != nil {
			e = st.Setups[st.Last[c][l]+st.Columns[position][l]]
		}
		free, best := st.Free[c][l], st.Free[machine][l]
		better := free < best
		if max(free, best) <= arrival && e != entry {
			better = e < entry
		}
		if c == 0 || better {
			machine, entry = c, e
		}
	}
	return machine, entry
}

// sortKeys sorts each lane. It is quick where the keys are nearly sorted.
func sortKeys(keys []Vec[uint32]) {
	for l := range Lanes {
		for i := 1; i < len(keys); i++ {
			key, at := keys[i][l], i
			for ; at > 0 && keys[at-1][l] > key; at-- {
				keys[at][l] = keys[at-1][l]
			}
			keys[at][l] = key
		}
	}
}

// stamp turns times into keys, by entering each one's index as its position.
func stamp(keys []Vec[uint32]) {
	for i := range keys {
		for l := range &keys[i] {
			keys[i][l] |= uint32(i)
		}
	}
}

// unpack writes the time of each key to the row of ends that its position names.
// Each lane holds each position below len(keys) once.
func unpack(ends, keys []Vec[uint32], bits int) {
	mask := uint32(1)<<bits - 1
	for i := range keys {
		for l, key := range &keys[i] {
			ends[key&mask][l] = key >> bits
		}
	}
}
