package release

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// item is something that users rely on, such as a flag of a command or a field of a reply.
type item struct{ subject, name string }

// facts holds what is true of each item. A field that is seen with two types has two facts.
type facts map[item][]string

func (f facts) add(subject, name, fact string) {
	if i := (item{subject, name}); !slices.Contains(f[i], fact) {
		f[i] = append(f[i], fact)
	}
}

func (f facts) items() []item {
	return slices.SortedFunc(maps.Keys(f), func(a, b item) int {
		return cmp.Or(cmp.Compare(a.subject, b.subject), cmp.Compare(a.name, b.name))
	})
}

// String gives a line for each item: the subject, the name and the facts, with tabs between.
func (f facts) String() string {
	var b strings.Builder
	for _, i := range f.items() {
		fmt.Fprintf(&b, "%s\t%s\t%s\n", i.subject, i.name, strings.Join(slices.Sorted(slices.Values(f[i])), "\t"))
	}
	return b.String()
}

func parseFacts(text string) (facts, error) {
	f := facts{}
	for line := range strings.SplitSeq(strings.TrimSuffix(text, "\n"), "\n") {
		cells := strings.Split(line, "\t")
		if len(cells) < 3 {
			return nil, fmt.Errorf("the line %q lacks a subject, a name or a fact", line)
		}
		f[item{cells[0], cells[1]}] = cells[2:]
	}
	return f, nil
}

// brokenBy words each fact that does not hold now. The parts of a field that has gone are not listed.
func (f facts) brokenBy(now facts) (broken []string) {
	var gone []item
	for _, i := range f.items() {
		partOf := func(whole item) bool { return whole.subject == i.subject && within(i.name, whole.name) }
		lost := func(fact string) bool { return !slices.Contains(now[i], fact) }
		was, is := strings.Join(f[i], ", "), strings.Join(now[i], ", ")
		switch {
		case slices.ContainsFunc(gone, partOf):
		case len(now[i]) == 0:
			gone = append(gone, i)
			broken = append(broken, fmt.Sprintf("%s: %s has gone (it was: %s)", i.subject, i.name, was))
		case slices.ContainsFunc(f[i], lost):
			broken = append(broken, fmt.Sprintf("%s: %s has changed (it was: %s; it is: %s)", i.subject, i.name, was, is))
		}
	}
	return broken
}

// within reports whether a path, such as plans[].jobs, is that of a field or of one of its parts.
func within(path, field string) bool {
	rest, ok := strings.CutPrefix(path, field)
	return ok && (rest == "" || rest[0] == '.' || rest[0] == '[')
}

func TestOnlyLossesBreakFacts(t *testing.T) {
	shape := func(text string) facts {
		value, err := decode("file.json", text)
		if err != nil {
			t.Fatal(err)
		}
		f := facts{}
		f.addFields("result", value)
		return f
	}
	was, err := parseFacts(shape(`{"run": {"n": 1}, "runs": 2, "times": [1, null], "at": "2027-03-01T08:00:00Z"}`).String())
	if err != nil {
		t.Fatal(err)
	}
	for now, want := range map[string]string{
		`{"run": {"n": 7, "new": 1}, "runs": 9, "times": [null, "a", 3], "at": "2030-01-01T00:00:00+01:00"}`: "",

		`{"runs": 2, "times": [1, null], "at": "2027-03-01T08:00:00Z"}`:     "result: run has gone (it was: object)",
		`{"run": {"n": 1}, "runs": 2, "times": [1, null], "at": "1 March"}`: "result: at has changed (it was: date-time; it is: string)",
		`{"run": {"n": 1}, "runs": 2, "times": [1], "at": "2027-03-01T08:00:00Z"}`: "result: times[] has changed " +
			"(it was: null, number; it is: number)",
	} {
		if got := strings.Join(was.brokenBy(shape(now)), "\n"); got != want {
			t.Errorf("%s:\ngot  %q\nwant %q", now, got, want)
		}
	}
}
