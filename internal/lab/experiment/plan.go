package experiment

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/maths/parallel"
)

// Plan is a design that has been checked, with its runs.
type Plan struct {
	// Instances, Combinations and Seeds multiply to the number of runs.
	Instances, Combinations, Seeds int
	// Warnings holds each once, with the first instance that gave it.
	Warnings []string

	manifest manifest
	// jobs has one for each run of the manifest. A cell's runs are neighbours.
	jobs  []Job
	cells []*cell
	shops map[string][]byte
}

// NewPlan reads the design at path, and builds and checks all its shops and options.
func NewPlan(ctx context.Context, path string, build Builder) (*Plan, error) {
	d, err := readDesign(path)
	if err != nil {
		return nil, inDesign(path, err)
	}
	p := &Plan{
		Instances: len(d.instances), Seeds: len(d.seeds), Warnings: d.warnings, cells: d.cells(), shops: map[string][]byte{},
		manifest: manifest{Format: folderFormat, Name: d.name, Version: flowcast.Version(), Factors: d.factors},
	}
	p.Combinations = len(p.cells) / p.Instances
	err = p.prepare(ctx, d, build)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err == nil {
		err = d.setColumns(&p.manifest, p.available())
	}
	if err == nil {
		err = p.addRuns(d)
	}
	if err != nil {
		return nil, inDesign(path, err)
	}
	return p, nil
}

// prepare returns the first cell's error. Cells begin in order, so none before it is skipped.
func (p *Plan) prepare(ctx context.Context, d *design, build Builder) error {
	var (
		mu     sync.Mutex
		failed atomic.Int64
	)
	errs := make([]error, len(p.cells))
	failed.Store(int64(len(errs)))
	parallel.Each(runtime.GOMAXPROCS(0), len(p.cells), func(_, i int) {
		if int64(i) > failed.Load() || ctx.Err() != nil {
			return
		}
		text, err := d.prepare(ctx, build, p.cells[i])
		if err != nil {
			errs[i] = err
			failed.Store(int64(i))
			return
		}
		p.cells[i].shopHash = hash(text)
		mu.Lock()
		defer mu.Unlock()
		p.shops[p.cells[i].shopHash] = text
	})
	seen := map[string]bool{}
	for _, c := range p.cells {
		for _, warning := range c.warnings {
			if !seen[warning] {
				p.Warnings, seen[warning] = append(p.Warnings, c.name+": "+warning), true
			}
		}
	}
	for cells := range slices.Chunk(p.cells, p.Combinations) {
		errs = append(errs, d.checkDispatch(cells))
	}
	return cmp.Or(errs...)
}

func hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

func (p *Plan) available() *available {
	o := &available{}
	for _, c := range p.cells {
		o.objectives = appendNew(o.objectives, c.objectives...)
		o.deadline, o.bracket = o.deadline || c.deadline, o.bracket || c.bracket
		if len(c.objectives) > 1 && !slices.ContainsFunc(o.fronts, func(aims []string) bool { return slices.Equal(aims, c.objectives) }) {
			o.fronts = append(o.fronts, c.objectives)
		}
	}
	return o
}

// commonSeed differs by instance: under one seed, shops of one size would share
// their draws, and so their errors.
func commonSeed(instance string) uint64 {
	sum := sha256.Sum256([]byte(instance))
	return binary.BigEndian.Uint64(sum[:]) | 1<<63
}

func (p *Plan) addRuns(d *design) error {
	m := &p.manifest
	aims := figures(slices.Concat(m.Responses, m.FrontResponses)...)
	for _, c := range p.cells {
		for _, seed := range d.seeds {
			job := Job{Shop: c.shopHash, Options: c.options, Figures: aims, CommonSeed: commonSeed(c.name)}
			job.Options.Seed = seed
			// Stored folders hold these ids, so what goes into them is part of the format.
			inputs, err := json.Marshal([]any{c.name, c.levels, job.Shop, job.Options, job.Figures})
			if err != nil {
				return err
			}
			job.ID, job.Timeout = hash(inputs)[:24], cmp.Or(d.timeout, time.Hour+100*c.estimate)
			p.jobs = append(p.jobs, job)
			m.Runs = append(m.Runs, entry{ID: job.ID, Instance: c.name, Variant: c.variant, Seed: seed, Levels: c.levels})
		}
	}
	return nil
}

// Tables returns the experiment's tables, without rows.
func (p *Plan) Tables() *Tables { return p.manifest.tables(nil) }

// Estimate returns about how many seconds all runs take on one core.
func (p *Plan) Estimate() (seconds float64) {
	for _, c := range p.cells {
		seconds += c.estimate.Seconds() * float64(p.Seeds)
	}
	return seconds
}
