package shopfile

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// A writer lists the fields of a shop that it holds. Any other field that a shop uses makes it refuse, so a field
// that it has never heard of is not dropped. A field is named by its struct, as in "Job.Due" and "Clock.Start".
// A writer that holds routes lists the fields of their steps too. One that holds all of a machine lists "Stage.Equipment".

// needNoHolding are the fields that no writer is asked for: the lists that are looked into, the laws that are
// judged at each time that inherits them, and the shop's name, which is only a label.
var needNoHolding = strings.Fields(
	"Shop.Stages Shop.Jobs Job.Operations Stage.Equipment Laws.Times Laws.Setups Laws.Releases Stage.Law Job.ReleaseLaw Shop.Name")

// fieldWords gives a refusal its words for each field, and their order. Any other field comes last, under its name in JSON.
var fieldWords = [][2]string{
	{"Stage.Machines", "parallel machines"}, {"Stage.BusyUntil", "busy machines"}, {"Stage.BusyUntilDates", "busy machines"},
	{"Machine.Name", "named machines"}, {"Stage.Speed", "speeds"}, {"Machine.Speed", "speeds"},
	{"Hours.Shifts", "machines' own shifts"}, {"Hours.Closed", "closed periods"}, {"Hours.Open", "open periods"},
	{"Machine.LastFamily", "last families"}, {"Stage.NoMachine", "stages without machines"},
	{"Stage.Wait", "waits at a stage"}, {"Stage.WaitLaw", "uncertain waits"}, {"Laws.Waits", "uncertain waits"},
	{"Stage.Setups", "setups"}, {"Stage.Breakdowns", "breakdowns"}, {"Shop.Correlation", "correlation"},
	{"Clock.Start", "start"}, {"Clock.Unit", "unit"}, {"Clock.Zone", "time zone"},
	{"Calendar.Shifts", "shifts"}, {"Calendar.Holidays", "holidays"},
	{"Calendar.Closed", "closed periods"}, {"Calendar.Open", "open periods"},
	{"Customers.Levels", "number of importance levels"}, {"Customers.Penalties", "penalties"},
	{"Products.Levels", "number of importance levels"}, {"Products.Penalties", "penalties"},
	{"Shop.Factories", "factories"}, {"Shop.HoldingCost", "holding cost"}, {"Stage.Name", "stage names"}, {"Job.Name", "job names"},
	{"Job.Release", "releases"}, {"Job.ReleaseDate", "releases"}, {"Job.Due", "due dates"}, {"Job.DueDate", "due dates"},
	{"Job.OnMachine", "running jobs"}, {"Job.Weight", "weights"}, {"Job.Family", "families"},
	{"Job.Customer", "importance levels"}, {"Job.Product", "importance levels"}, {"Job.Notes", "notes"},
	{"Job.Route", "routes"}, {"Job.After", "jobs after jobs"},
	{"Operation.Skip", "skipped stages"}, {"Operation.Law", "uncertain times"},
}

// field is a field of the shop that a writer does not hold.
type field struct {
	name  string
	words string
	rank  int
	index []int
}

// otherFields lists the fields of a struct that are not held, with those of the structs in it.
func otherFields(owner string, t reflect.Type, held []string) (others []field) {
	for f := range t.Fields() {
		name := owner + "." + f.Name
		switch {
		case slices.Contains(held, name), slices.Contains(needNoHolding, name):
		case f.Type.Kind() == reflect.Struct && f.Type != reflect.TypeFor[dist.Law]():
			for _, inner := range otherFields(f.Name, f.Type, held) {
				inner.index = slices.Concat(f.Index, inner.index)
				others = append(others, inner)
			}
		default:
			other := field{name, problem.FieldOf(name), len(fieldWords), f.Index}
			if i := slices.IndexFunc(fieldWords, func(w [2]string) bool { return w[0] == name }); i >= 0 {
				other.words, other.rank = fieldWords[i][1], i
			}
			others = append(others, other)
		}
	}
	slices.SortStableFunc(others, func(a, b field) int { return a.rank - b.rank })
	return others
}

// unheld lists the fields that the shops use and that are not held, in the order first met. A default that
// is spelt out, such as one machine or the name M1, is no use of its field.
func unheld(held []string, shops ...*shop.Shop) (lost []field) {
	others := map[reflect.Type][]field{}
	look := func(part any) {
		v := reflect.ValueOf(part).Elem()
		if _, known := others[v.Type()]; !known {
			others[v.Type()] = otherFields(v.Type().Name(), v.Type(), held)
		}
		for _, f := range others[v.Type()] {
			if isUsed(v.FieldByIndex(f.index)) && !slices.ContainsFunc(lost, func(met field) bool { return met.name == f.name }) {
				lost = append(lost, f)
			}
		}
	}
	holdsMachines, holdsRoutes := slices.Contains(held, "Stage.Equipment"), slices.Contains(held, "Job.Route")
	for _, s := range shops {
		for _, stage := range s.Stages {
			stage.Name, stage.Machines = "", unlessDefault(stage.Machines, 1)
			look(&stage)
			for i := 0; i < len(stage.Equipment) && !holdsMachines; i++ {
				look(&stage.Equipment[i])
			}
		}
		look(s)
		for k, stage := range s.Stages {
			look(&shop.Stage{Name: unlessDefault(stage.Name, "M"+strconv.Itoa(k+1))})
		}
		var op shop.Operation
		for j, job := range s.Jobs {
			job.Name = unlessDefault(job.Name, strconv.Itoa(j+1))
			look(&job)
			for k := range job.Operations {
				op = job.Operations[k]
				op.Law = op.Law.Or(s.Stages[k].Law).Or(s.Laws.Times)
				if op.Skip || op.Law.IsFixed() {
					op.Law = dist.Law{}
				}
				look(&op)
			}
			for i := 0; i < len(job.Route) && holdsRoutes; i++ {
				look(&job.Route[i])
				for c := range job.Route[i].Machines {
					look(&job.Route[i].Machines[c])
				}
			}
		}
	}
	return lost
}

func unlessDefault[T comparable](value, usual T) (given T) {
	if value != usual {
		return value
	}
	return given
}

// isUsed is false for a list of zeros too.
func isUsed(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Slice:
		for i := range v.Len() {
			if !v.Index(i).IsZero() {
				return true
			}
		}
		return false
	case reflect.Map:
		return v.Len() > 0
	default:
		return !v.IsZero()
	}
}

// cannotHold ends a refusal with the words for the fields that would be lost.
func cannotHold(refusal string, lost []field) error {
	var words []string
	for _, f := range lost {
		if !slices.Contains(words, f.words) {
			words = append(words, f.words)
		}
	}
	return problem.New(problem.Unsupported, problem.FieldOf(lost[0].name), "%s the shop's %s", refusal, strings.Join(words, ", "))
}
