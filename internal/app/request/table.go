package request

import (
	"slices"
	"strings"

	"github.com/flowcast/flowcast/history"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// Solve is all that a search takes.
func Solve(r *Request) []*Setting { return r.join(Shop, dispatch, search, Forecast, Pick, front) }

// Evaluate is all that a forecast of given plans takes.
func Evaluate(r *Request) []*Setting { return r.join(givenPlans, dispatch, Shop, Forecast) }

// Shop says how to read a shop, and what to change in it.
func Shop(r *Request) []*Setting {
	return r.join(laws, fromHistory, capacity, dates, dateOrder, disturbances, layout)
}

func laws(r *Request) []*Setting {
	e := &r.edits
	return []*Setting{
		{Name: "times", Field: "shop.times", Value: Parsed(&e.laws.Times, parseLaw),
			Help: "the `LAW` of processing times, as lognormal:cv=0.25"},
		{Name: "setups", Field: "shop.setups", Value: Parsed(&e.laws.Setups, parseLaw),
			Help: "the `LAW` of setup times"},
		{Name: "releases", Field: "shop.releases", Value: Parsed(&e.laws.Releases, parseLaw),
			Help: "the `LAW` of release times"},
		{Name: "waits", Field: "shop.waits", Value: Parsed(&e.laws.Waits, parseLaw),
			Help: "the `LAW` of waits, and of the times at stages with no machine"},
		{Name: "override", Field: "shop.override", Value: switched(&e.override),
			Help: "make these laws win over all laws in the file"},
	}
}

func fromHistory(r *Request) []*Setting {
	h := &r.history
	h.prefix = "history-"
	return append([]*Setting{
		{Name: "history", Path: true, Value: Parsed(&h.file, NotEmpty("name a file of past times")),
			Help: "take the stages' laws from the past times in `FILE`, and correct the means;\n" +
				"--history-column, -sheet, -encoding, -decimal and -unit are as for fit"},
		{Name: "history-law", Value: Parsed(&h.use.Empirical, parseHistoryLaw),
			Help: "the `KIND` of law from the history: best (default) or empirical"},
		{Name: "keep-means", Value: switched(&h.use.KeepMeans),
			Help: "do not correct the means by the history's bias"},
	}, History(r)...)
}

// History says how to read past times. Beside the settings of a shop, its names take a prefix.
func History(r *Request) []*Setting {
	o := &r.history.read
	settings := []*Setting{
		{Name: "column", Repeats: true, Value: extended(&o.Columns, parseHistoryColumn),
			Help: "name a column of the history, as `ROLE=NAME`; may be repeated\n(" + strings.Join(history.Roles(), ", ") + ")"},
		{Name: "sheet", Value: verbatim(&o.Sheet), Help: "the `NAME` of the history's sheet in a workbook"},
		{Name: "encoding", Value: verbatim(&o.Encoding), Help: "the `NAME` of the history's encoding, as windows-1251"},
		{Name: "decimal", Value: Parsed(&o.Decimal, oneOf("use point or comma", "point", "comma")),
			Help: "the history's decimal `MARK`: point or comma"},
		{Name: "unit", Value: Parsed(&o.Unit, parseHistoryUnit), Help: "the `UNIT` into which past times such as 1:30 are turned"},
	}
	for _, s := range settings {
		s.Name, s.Hidden = r.history.prefix+s.Name, r.history.prefix != ""
	}
	return settings
}

func capacity(r *Request) []*Setting {
	e := &r.edits
	return []*Setting{
		{Name: "machines", Field: "shop.machines", Value: Parsed(&e.machines, parseMachines),
			Help: "machines at each stage, a `LIST` as 3,2,3 or one for all"},
		{Name: "factory", Field: "shop.factory",
			Value: Parsed(&e.factory, NotEmpty("name a factory, or leave the "+r.Noun+" out for all")),
			Help:  "take only the factory of this `NAME`"},
		{Name: "holding-cost", Field: "shop.holding_cost", By: ByFactory, Value: extended(&e.holdingCosts, parseHoldingCosts).asText(),
			Clear: func(s *shop.Shop) { s.HoldingCost = nil },
			Help:  "the factories' costs for a unit of lead time, a `LIST` as North=2,South=1 or 2,1"},
	}
}

func dates(r *Request) []*Setting {
	e := &r.edits
	return []*Setting{
		{Name: "start", Field: "shop.start", Value: Parsed(&e.clock.Start, checkStart),
			Clear: func(s *shop.Shop) { s.Clock.Start = "" },
			Help:  "the `DATE` of time 0, as \"2027-03-01 08:00\" or now"},
		{Name: "unit", Field: "shop.unit", Value: Parsed(&e.clock.Unit, checkedBy(calendar.ParseUnit)),
			Clear: func(s *shop.Shop) { s.Clock.Unit = "" },
			Help:  "the `UNIT` of the times: seconds, minutes, hours, days, or as 8h"},
		{Name: "zone", Field: "shop.zone", Value: Parsed(&e.clock.Zone, checkedBy(calendar.ParseZone)),
			Clear: func(s *shop.Shop) { s.Clock.Zone = "" },
			Help:  "the time `ZONE`, as Europe/Berlin (default: no clock changes)"},
		{Name: "shifts", Field: "shop.shifts", By: ByFactory, Value: e.editShifts("shifts", replace),
			Clear: func(s *shop.Shop) { s.Calendar.Shifts = "" },
			Help:  "the working `HOURS`, as \"Mon-Fri 06:00-14:00\" or \"North=Sat 8-12\""},
		{Name: "add-shifts", Field: "shop.add_shifts", By: ByFactory, Value: e.editShifts("add-shifts", add),
			Help: "working `HOURS` on top of the file's"},
		{Name: "holidays", Field: "shop.add_holidays", By: ByFactory, Value: e.editHolidays("holidays", add),
			Clear: func(s *shop.Shop) { s.Calendar.Holidays = nil },
			Help:  "days off, a `LIST` as 2027-03-26,2027-12-24..2028-01-02"},
		{Name: "set-holidays", Field: "shop.holidays", By: ByFactory, Value: e.editHolidays("set-holidays", replace),
			Help: "a `LIST` of days off in place of the file's"},
		{Name: "closed", Field: "shop.closed", By: ByFactory, Repeats: true, Value: e.editPeriods(closed), Clear: closed.clear,
			Help: "close a machine, a stage or all for a `PERIOD`, as Mill=FROM..TO;\nmay be repeated"},
		{Name: "open", Field: "shop.open", By: ByFactory, Repeats: true, Value: e.editPeriods(opened), Clear: opened.clear,
			Help: "a `PERIOD` of overtime, given in the same way; may be repeated"},
	}
}

// Reading settles what a shop's file leaves open.
func Reading(r *Request) []*Setting { return r.join(dateOrder, layout) }

func dateOrder(r *Request) []*Setting {
	return []*Setting{
		{Name: "dates", Field: "file.dates", Value: Parsed(&r.Read.Dates, parseDateOrder),
			Help: "the `ORDER` of a date such as 03/04/2027: day-first or month-first"},
	}
}

func disturbances(r *Request) []*Setting {
	e := &r.edits
	return []*Setting{
		{Name: "breakdowns", Field: "shop.breakdowns", By: ByStage, Value: extended(&e.breakdowns, parseBreakdowns).asText(),
			Clear: eachStage(func(s *shop.Stage) { s.Breakdowns = nil }),
			Help:  "mean times between failures and to repair, a `LIST` as Saw=500/20"},
		{Name: "correlation", Field: "shop.correlation", Value: Parsed(&e.correlation, parseCorrelation),
			Clear: func(s *shop.Shop) { s.Correlation = 0 },
			Help:  "tie a job's times at all stages together by `R`, from 0 to 1"},
		{Name: "busy", Field: "shop.busy", By: ByStage, Repeats: true, Value: collected(&e.busy),
			Clear: eachStage(func(s *shop.Stage) { s.BusyUntil, s.BusyUntilDates = nil, nil }),
			Help:  "a machine's first free time or date, as `STAGE[:N]=T` or NAME=T;\nmay be repeated"},
		{Name: "running", Field: "shop.running", Value: collected(&e.running),
			Clear: eachJob(func(j *shop.Job) { j.OnMachine = 0 }),
			Help:  "the jobs that are on a machine now, a `LIST` of JOB or JOB=MACHINE"},
		{Name: "clear", Field: "shop.clear", By: ByFactory, Value: extended(&e.clear, r.parseClear).asText(),
			Help: "first drop what the file says of a `LIST` as shifts,busy or North=holidays"},
	}
}

func layout(r *Request) []*Setting {
	o := &r.Read
	return []*Setting{
		{Name: "sheet", Field: "file.sheet", Value: verbatim(&o.Sheet),
			Help: "the `NAME` or number of the workbook's sheet with the times"},
		{Name: "column", Field: "file.roles", Repeats: true, Value: extended(&o.Columns, parseColumn).decodedInto((*roles)(&o.Columns)),
			Help: "a column's role, as `ROLE=NAME`: due=Termin; may be repeated"},
		{Name: "stages", Field: "file.stages", Value: extended(&o.Stages, parseColumnNames),
			Help: "the stages' columns in route order, a `LIST`"},
		{Name: "ignore", Field: "file.ignore", Value: extended(&o.Ignore, parseColumnNames),
			Help: "columns and sheets to leave out, a `LIST`"},
		{Name: "transpose", Field: "file.transpose", Value: detected(&o.Transpose),
			Help: "the table's jobs are columns (default: detected)"},
		{Name: "header", Field: "file.header", Value: detected(&o.Header),
			Help: "the table has a header (default: detected)"},
		{Name: "per-unit", Field: "file.per_unit", Value: verbatim(&o.PerUnit),
			Help: "multiply the times by the quantity in this `COLUMN`"},
		{Name: "decimal", Field: "file.decimal", Value: verbatim(&o.Decimal),
			Help: "the table's decimal `MARK`: point or comma"},
		{Name: "encoding", Field: "file.encoding", Value: verbatim(&o.Encoding),
			Help: "the `NAME` of the text's encoding, as windows-1251"},
		{Name: "unit", Field: "file.unit", Value: Value{JSON: &o.Unit}},
		{Name: "jobs-table", Path: true, Value: sideTable(o, "jobs"),
			Help: "a `FILE` of due dates and other details, joined by job"},
		{Name: "setup-table", Path: true, By: ByStage, Value: sideTable(o, "setups"),
			Help: "a `FILE` of setups for all stages, or STAGE=FILE for one"},
		{Name: "stages-table", Path: true, Value: sideTable(o, "stages"),
			Help: "a `FILE` of the stages' machines, laws, shifts, waits and breakdowns"},
		{Name: "machines-table", Path: true, Value: sideTable(o, "machines"),
			Help: "a `FILE` of the machines' names, stages, speeds and shifts"},
		{Name: "hours-table", Path: true, Value: sideTable(o, "hours"),
			Help: "a `FILE` of closures and overtime: machine, from, to and state"},
		{Name: "levels-table", Path: true, Value: sideTable(o, "levels"),
			Help: "a `FILE` of the customers' and products' levels"},
		{Name: "format", Field: "file.format", Value: verbatim(&o.Format),
			Help: "read the shop in this `FORMAT` (default: detected), one of\n" + formatList()},
		{Name: "instance", Field: "file.instance", Value: verbatim(&o.Instance),
			Help: "the `N|NAME` of the shop in a file that holds several"},
	}
}

// formatList has a few formats to a line.
func formatList() string {
	var lines []string
	for names := range slices.Chunk(shopfile.Formats(), 3) {
		lines = append(lines, strings.Join(names, ", "))
	}
	return strings.Join(lines, ",\n")
}

func givenPlans(r *Request) []*Setting {
	return []*Setting{
		{Name: "sequence", Repeats: true, Value: Value{Parse: r.addSequence},
			Help: "an order, as a `LIST` of all the jobs; may be repeated"},
		{Name: "plan", Repeats: true, Path: true, Value: Value{Parse: r.addSavedPlan},
			Help: "the chosen plan of a saved `RESULT`, with its lists; may be repeated"},
	}
}

func dispatch(r *Request) []*Setting {
	return []*Setting{
		{Name: "dispatch", Field: "options.dispatch", Value: Parsed(&r.Options.Dispatch, parseDispatch),
			Help: "the `RULE` by which a free machine takes its next job:\narrival, priority, strict or best (default: by the shop)"},
	}
}

func search(r *Request) []*Setting {
	o := &r.Options
	return []*Setting{
		{Name: "method", Value: Parsed(&o.Method, parseMethod),
			Help: "search by the method of this `NAME` (default auto)"},
		{Name: "param", Repeats: true, Value: Parsed(&o.Params, r.parseParam),
			Help: "set a parameter of the method, as `NAME=VALUE`; may be repeated"},
		{Name: "effort", Field: "options.effort", Most: 100, Value: Parsed(&o.Effort, parseEffort),
			Help: "do `X` times the usual search work (default 1)"},
		{Name: "time", Field: "options.seconds", Value: Parsed(&o.Time, ParseTime).decodedInto((*seconds)(&o.Time)),
			Help: "search for a `TIME` instead, such as 2s or 5m"},
		{Name: "freeze", Field: "options.freeze", Value: collected(&r.freeze).decodedInto(&o.Freeze),
			Help: "keep this `LIST` of jobs first, in that order"},
		{Name: "from", Field: "options.from", Most: 4000, Path: true, Value: verbatim(&r.earlierResult).decodedInto(&o.From),
			Help: "start from the plan in a saved `RESULT`, and say how many jobs moved"},
		{Name: "from", Field: "options.from_lists", Most: 2000, Value: Value{JSON: &o.FromLists}},
	}
}

// Forecast says which figures are wanted, and from which runs.
func Forecast(r *Request) []*Setting {
	o := &r.Options
	return append([]*Setting{
		{Name: "objective", Field: "options.objectives", Value: extended(&o.Objectives, parseObjectives),
			Help: "a `LIST` of STATISTIC:MEASURE (default mean:makespan)"},
		{Name: "confidence", Field: "options.confidence", Value: Parsed(&o.Confidence, parseConfidence),
			Help: "the probability `P` that a promise or the deadline holds (default 0.9)"},
		{Name: "deadline", Field: "options.deadline", Value: Value{Parse: r.parseDeadline, JSON: &o.Deadline},
			Help: "find the latest starts that finish by the time or date `T`"},
		{Name: "deadline", Field: "options.deadline_date", Value: Value{JSON: &o.DeadlineDate}},
		{Name: "allocation", Field: "options.allocation", Value: Parsed(&o.Allocation, parseAllocation),
			Help: "the `RULE` that shares the risk among factories: best (default) or equal"},
		{Name: "runs", Field: "options.runs", Most: 100_000,
			Value: Parsed(&o.Runs, WholeFrom(2, "or leave the "+r.Noun+" out for as many as give ±0.1 %")),
			Help:  "take the figures from `N` runs (default: enough for ±0.1 %)"},
		{Name: "seed", Field: "options.seed", Value: Parsed(&o.Seed, parseSeed),
			Help: "pick the random numbers by `N`, from 1 up (default 1)"},
	}, Threads(&o.Threads))
}

// Threads is the setting that limits the cores in use.
func Threads(target *int) *Setting {
	return &Setting{Name: "threads", Value: Parsed(target, WholeFrom(0, "where 0 means all cores")),
		Help: "use at most `N` cores (default all)"}
}

// Pick says how to pick from a front.
func Pick(r *Request) []*Setting {
	o := &r.Options
	return []*Setting{
		{Name: "weights", Field: "options.weights", Value: Parsed(&o.Weights, parseWeights),
			Help: "pick from the front by a `LIST` of weights, as 3,1 (default equal)"},
		{Name: "ahp", Field: "options.comparisons", Path: true,
			Value: Parsed(&r.comparisonsFile, NotEmpty("name a file, or - for standard input")).decodedInto(&o.Comparisons),
			Help:  "pick from the front by the pairwise comparisons in `FILE`"},
	}
}

func front(r *Request) []*Setting {
	return []*Setting{
		{Name: "front-size", Field: "options.front_size", Most: 50, Value: Parsed(&r.Options.FrontSize, WholeFrom(1, "such as 20")),
			Help: "thin a front to at most `N` plans (default 20)"},
	}
}
