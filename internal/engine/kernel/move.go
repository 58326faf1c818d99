package kernel

// Move copies a run of entries that starts at From to one that starts at To, in
// the lanes of Mask. Moves build blocks whose lanes hold different orders.
type Move struct {
	To, From int32
	Mask     uint32
}

// merge makes the moves in order, each width entries long. dst and src do not overlap.
func merge[T Tick](dst, src []Vec[T], moves []Move, width int) {
	for _, move := range moves {
		to, from := dst[move.To:][:width], src[move.From:][:width]
		if move.Mask == All {
			copy(to, from)
			continue
		}
		for k := range to {
			for l := range Lanes {
				if move.Mask>>l&1 != 0 {
					to[k][l] = from[k][l]
				}
			}
		}
	}
}

// splat is merge from a source whose entries are the same in every lane.
func splat[T Tick](dst []Vec[T], src []T, moves []Move, width int) {
	for _, move := range moves {
		to := dst[move.To:][:width]
		for k, v := range src[move.From:][:width] {
			for l := range Lanes {
				if move.Mask>>l&1 != 0 {
					to[k][l] = v
				}
			}
		}
	}
}
