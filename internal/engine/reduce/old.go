package reduce

import (
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/shop"
)

// Shop is Model.
func Shop(s *shop.Shop, m *model.Model, o Options) Reduced {
	o.Irregular = o.Earliness
	r := Model(m, o)
	r.Shop = r.Model
	if r.Model == m {
		r.Shop = s
	}
	return r
}

// LastArrival is Settled.
func LastArrival(_ *shop.Shop, m *model.Model, o Options) float64 { return Settled(m, o) }
