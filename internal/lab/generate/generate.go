// Package generate makes shops in the style of Taillard's benchmarks from a
// seed. Each feature draws from a random stream of its own, so adding one leaves
// the draws of the others as they were.
package generate

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/shop"
)

// Shop makes the valid shop that the options describe. Every error is a fault
// of the options.
func Shop(o Options) (*shop.Shop, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	o = o.withDefaults()
	s := newFactory(o, 0)
	if o.Factories > 1 {
		s = &shop.Shop{Factories: []*shop.Shop{s}}
		for i := 1; i < o.Factories; i++ {
			s.Factories = append(s.Factories, newFactory(o, i))
		}
		for i, f := range s.Factories {
			f.Name = s.FactoryName(i)
			// Job numbers are unique over all factories, so a sequence can name a job without its factory.
			for j := range f.Jobs {
				f.Jobs[j].Name = strconv.Itoa(i*o.Jobs + j + 1)
			}
		}
	}
	s.Laws = shop.Laws{Times: o.Times, Setups: o.Setups, Releases: o.Releases}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	return s, nil
}

// factory makes the shop of one factory.
type factory struct {
	Options
	index int
	shop  *shop.Shop
}

func newFactory(o Options, index int) *shop.Shop {
	f := factory{o, index, &shop.Shop{Jobs: make([]shop.Job, o.Jobs), Stages: make([]shop.Stage, o.Stages)}}
	f.addTimes()
	f.addMachines()
	f.addReleases() // before the setups, which would lengthen its horizon
	f.addSetups(f.addFamilies())
	f.addDueDates()
	f.addWeights()
	f.addLevels()
	return f.shop
}

// addTimes draws stage by stage, as Taillard does.
func (f *factory) addTimes() {
	for j := range f.shop.Jobs {
		f.shop.Jobs[j].Operations = make([]shop.Operation, f.Stages)
	}
	draws := f.lehmer()
	for k := range f.Stages {
		for j := range f.Jobs {
			f.shop.Jobs[j].Operations[k].Mean = float64(draws.next(f.TimeRange))
		}
	}
}

func (f *factory) addMachines() {
	draws := f.stream(machinesStream)
	for k := range f.shop.Stages {
		r := f.Machines[k%len(f.Machines)]
		if n := draws.between(r.Low, r.High); n > 1 {
			f.shop.Stages[k].Machines = n
		}
	}
}

func (f *factory) addFamilies() (names []string) {
	for i := range f.Families {
		names = append(names, "G"+strconv.Itoa(i+1))
	}
	if names != nil {
		f.eachJob(familiesStream, f.Families, func(job *shop.Job, n int) { job.Family = names[n-1] })
	}
	return names
}

// addSetups leaves none within a family, and none before a machine's first job.
func (f *factory) addSetups(families []string) {
	if f.MaxSetup == 0 {
		return
	}
	draws, n := f.stream(setupsStream), cmp.Or(len(families), f.Jobs)
	for k := range f.shop.Stages {
		times := make([][]float64, n)
		for a := range times {
			times[a] = make([]float64, n)
			for b := range n {
				if a != b {
					times[a][b] = float64(draws.between(1, f.MaxSetup))
				}
			}
		}
		f.shop.Stages[k].Setups = &shop.Setups{Families: slices.Clone(families), Times: times}
	}
}

func (f *factory) addWeights() {
	if f.MaxWeight > 0 {
		f.eachJob(weightsStream, f.MaxWeight, func(job *shop.Job, n int) { job.Weight = new(float64(n)) })
	}
}

func (f *factory) addLevels() {
	if f.Levels == 0 {
		return
	}
	f.eachJob(customersStream, f.Levels, func(job *shop.Job, n int) { job.Customer = n })
	f.eachJob(productsStream, f.Levels, func(job *shop.Job, n int) { job.Product = n })
	// A shop has 5 levels unless it says otherwise, and a table cannot say.
	if f.Levels != 5 {
		f.shop.Customers.Levels, f.shop.Products.Levels = f.Levels, f.Levels
	}
}

// eachJob draws a number from 1 to most for each job.
func (f *factory) eachJob(of feature, most int, set func(*shop.Job, int)) {
	draws := f.stream(of)
	for j := range f.shop.Jobs {
		set(&f.shop.Jobs[j], draws.between(1, most))
	}
}
