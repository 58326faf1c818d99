package score

import "math"

// Duel tries one rival after another against the order that it holds. It keeps that
// order's costs, so most rivals take one run of one block.
type Duel struct {
	scorer *Scorer
	holder []int32
	// nominal is that part of the holder's goal.
	nominal float64
	// held has the holder's costs on the first blocks in use.
	held orderCosts
	// seen is as many of those as the rival has run.
	seen orderCosts
}

// Verdict is how a rival fared.
type Verdict struct {
	Won bool
	// Rise is the rival's goal less the holder's, on the first block.
	Rise float64
	// Margin is the standard errors by which it lost, if the first block settled that.
	// It is +Inf where that is the only block.
	Margin float64
}

// NewDuel returns a duel on the scorer, which must be Sampled.
func (s *Scorer) NewDuel() *Duel {
	slots := len(s.sampled.own)
	return &Duel{scorer: s, held: make(orderCosts, slots), seen: make(orderCosts, slots)}
}

// Hold sets the order to beat. It must be called again when the blocks in use change.
func (d *Duel) Hold(order []int32) {
	d.holder, d.nominal = append(d.holder[:0], order...), d.nominalGoal(order, 0)
	d.held.reset()
}

func (d *Duel) nominalGoal(order []int32, keep int) float64 {
	return d.scorer.Goal(d.scorer.nominalValues(order, keep))
}

// Challenge holds the rival instead, if its goal is at most slack above the holder's.
// The two have their first keep jobs in common. A rival may lose early, but wins only on
// the last block: where only a rare scenario costs anything, the first blocks show a tie.
func (d *Duel) Challenge(rival []int32, keep int, slack float64) (v Verdict) {
	p, weights, nominal := d.scorer.sampled, d.scorer.weights, d.nominalGoal(rival, keep)
	p.own.reset()
	for blocks := 1; ; blocks = min(2*blocks, p.blocks) {
		if len(d.held[0]) < blocks {
			p.engine.load(d.holder, keep)
			p.extend(d.held, blocks)
		}
		p.engine.load(rival, keep)
		p.extend(p.own, blocks)
		for slot := range d.seen {
			d.seen[slot] = d.held[slot][:blocks]
		}
		rise := (nominal - d.nominal) + (p.goal(weights, p.own) - p.goal(weights, d.seen))
		if blocks == 1 {
			v.Rise = rise
		}
		if blocks == p.blocks {
			v.Won = rise <= slack
			if v.Won {
				d.holder, d.nominal, d.held, p.own = append(d.holder[:0], rival...), nominal, p.own, d.held
			} else if blocks == 1 {
				v.Margin = math.Inf(1)
			}
			return v
		}
		if rise <= slack {
			continue
		}
		if se := p.standardError(weights, p.own, d.seen); rise-slack > raceErrors*se {
			if blocks == 1 {
				v.Margin = (rise - slack) / se
			}
			return v
		}
	}
}
