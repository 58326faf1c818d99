package cli

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/shop"
)

// floorFlags say what the machines are doing now, and what disturbs them.
type floorFlags struct {
	busy, running []string
	breakdowns    []stageBreakdowns
	correlation   *float64
}

// stageBreakdowns has no stage where it is for all.
type stageBreakdowns struct {
	stage string
	shop.Breakdowns
}

func (f *floorFlags) add(flags *pflag.FlagSet) {
	parsed(flags, &f.breakdowns, "breakdowns", func(text string) ([]stageBreakdowns, error) {
		return parseBreakdowns(f.breakdowns, text)
	}, "mean times between failures and to repair, a `LIST` as Saw=500/20")
	parsed(flags, &f.correlation, "correlation", func(text string) (*float64, error) {
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || !(x >= 0 && x <= 1) {
			return nil, errors.New("use a number from 0 to 1, such as 0.5")
		}
		return &x, nil
	}, "tie a job's times at all stages together by `R`, from 0 to 1")
	flags.StringArrayVar(&f.busy, "busy", nil, "a machine's first free time or date, as `STAGE[:N]=T`; may be repeated")
	flags.StringArrayVar(&f.running, "running", nil, "the jobs that are on a machine now, a `LIST` of JOB or JOB=N")
}

// parseBreakdowns adds those in text to list, so that the flag can be repeated.
func parseBreakdowns(list []stageBreakdowns, text string) ([]stageBreakdowns, error) {
	mend := errors.New("use the mean working time between failures, above 0, and the mean time to repair, as in Saw=500/20, or 500/20 for all stages")
	items, err := splitList(text)
	if err != nil || len(items) == 0 {
		return nil, mend
	}
	for _, item := range items {
		stage, times := cutLast(item, "=")
		first, second, _ := strings.Cut(times, "/")
		between, okBetween := parseAmount(first)
		repair, okRepair := parseAmount(second)
		if !okBetween || !okRepair || between == 0 {
			return nil, mend
		}
		list = append(list, stageBreakdowns{stage, shop.Breakdowns{Between: between, Repair: repair}})
	}
	return list, nil
}

func parseAmount(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return x, err == nil && x >= 0 && !math.IsInf(x, 1)
}

// cutLast gives all of text as after where it holds no separator.
func cutLast(text, separator string) (before, after string) {
	at := strings.LastIndex(text, separator)
	return strings.TrimSpace(text[:max(at, 0)]), strings.TrimSpace(text[at+1:])
}

func (f *floorFlags) apply(s *shop.Shop, clock *clockFlags) error {
	if f.correlation != nil {
		for _, factory := range s.Factories {
			factory.Correlation = 0
		}
		s.Correlation = *f.correlation
	}
	if err := f.setBreakdowns(s); err != nil {
		return err
	}
	claims, err := f.claims(s, clock)
	if err != nil {
		return err
	}
	// Machines that are named go first, so that the others take what is left.
	slices.SortStableFunc(claims, func(a, b claim) int { return min(b.machine, 1) - min(a.machine, 1) })
	for _, c := range claims {
		if err := c.settle(); err != nil {
			return err
		}
	}
	return nil
}

// setBreakdowns lets a stage's own win over those for all, in any order.
func (f *floorFlags) setBreakdowns(s *shop.Shop) error {
	slices.SortStableFunc(f.breakdowns, func(a, b stageBreakdowns) int { return min(len(a.stage), 1) - min(len(b.stage), 1) })
	for _, b := range f.breakdowns {
		places := stagesOf(s)
		if b.stage != "" {
			if places = places.called(b.stage); len(places) == 0 {
				return stagesOf(s).unknown("--breakdowns", "stage", b.stage)
			}
		}
		for _, p := range places {
			p.shop.Stages[p.index].Breakdowns = new(b.Breakdowns)
		}
	}
	return nil
}

// claim takes a machine: for a job, or else until a time or a date.
type claim struct {
	flag  string
	shop  *shop.Shop
	stage int
	// machine counts from 1; 0 is the first that is free.
	machine int
	job     *shop.Job
	until   float64
	date    shop.Date
}

func (f *floorFlags) claims(s *shop.Shop, clock *clockFlags) (claims []claim, err error) {
	for _, text := range f.busy {
		name, until := cutLast(text, "=")
		time, isTime := parseAmount(until)
		if name == "" || !isTime && !calendar.IsDate(until) {
			return nil, badInput(`--busy %q: name a stage, perhaps its machine, and a time from 0 up or a date, as in Saw=30 or "Paint:2=2027-03-01 10:00"`, text)
		}
		p, machine, err := stagesOf(s).withMachine("--busy", "stage", name, ":")
		if err != nil {
			return nil, err
		}
		c := claim{flag: "--busy", shop: p.shop, stage: p.index, machine: machine, until: time}
		if !isTime {
			if c.date, err = clock.date("--busy", until); err != nil {
				return nil, err
			}
		}
		claims = append(claims, c)
	}
	names, err := splitList(strings.Join(f.running, "\n"))
	if err != nil {
		return nil, badInput("--running: %w", err)
	}
	for _, name := range names {
		p, machine, err := jobsOf(s).withMachine("--running", "job", strings.TrimSpace(name), "=")
		if err != nil {
			return nil, err
		}
		job := &p.shop.Jobs[p.index]
		claims = append(claims, claim{flag: "--running", shop: p.shop, stage: firstStage(job), machine: machine, job: job})
	}
	return claims, nil
}

func firstStage(job *shop.Job) int {
	return slices.IndexFunc(job.Operations, func(op shop.Operation) bool { return !op.Skip })
}

func (c claim) settle() error {
	stage := &c.shop.Stages[c.stage]
	machines := max(stage.Machines, 1)
	if c.machine == 0 && c.job != nil {
		c.machine = c.job.OnMachine
	}
	if c.machine == 0 && machines > 1 {
		if c.machine = c.firstFree(machines); c.machine == 0 {
			return badInput("%s: all %d machines of stage %q are taken; name one, or add machines with --machines", c.flag, machines, c.shop.StageName(c.stage))
		}
	}
	if c.machine = cmp.Or(c.machine, 1); c.machine > machines {
		return badInput("%s names machine %d of stage %q, which has %d; count its machines from 1", c.flag, c.machine, c.shop.StageName(c.stage), machines)
	}
	if c.job != nil { // it has begun, so its release has passed
		c.job.OnMachine, c.job.Release, c.job.ReleaseDate, c.job.ReleaseLaw = c.machine, 0, "", dist.Law{}
		return nil
	}
	stage.BusyUntil, stage.BusyUntilDates = setAt(stage.BusyUntil, c.machine-1, c.until), setAt(stage.BusyUntilDates, c.machine-1, c.date)
	return nil
}

// firstFree returns 0 where every machine is taken.
func (c claim) firstFree(machines int) int {
	stage, taken := &c.shop.Stages[c.stage], map[int]bool{}
	for j := range c.shop.Jobs {
		if job := &c.shop.Jobs[j]; firstStage(job) == c.stage {
			taken[job.OnMachine] = true
		}
	}
	for i := range machines {
		busy := i < len(stage.BusyUntil) && stage.BusyUntil[i] > 0 || i < len(stage.BusyUntilDates) && stage.BusyUntilDates[i] != ""
		if !busy && !taken[i+1] {
			return i + 1
		}
	}
	return 0
}

// setAt lengthens the list only for a value that is not zero.
func setAt[T comparable](list []T, i int, value T) []T {
	var zero T
	if i >= len(list) && value == zero {
		return list
	}
	list = append(list, make([]T, max(0, i+1-len(list)))...)
	list[i] = value
	return list
}
