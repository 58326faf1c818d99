package chart

import (
	"strings"
	"testing"
)

func TestNumbers(t *testing.T) {
	for want, c := range map[string][2]float64{
		"0 20 40 60 80 100": {0, 100}, "-20 0 20 40": {-31, 50}, "0.10 0.15 0.20 0.25 0.30": {0.1, 0.3}, "": {5, 5},
	} {
		var labels []string
		for _, tick := range Numbers(c[0], c[1], 5) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("from %v to %v: %q, want %q", c[0], c[1], got, want)
		}
	}
}

func TestShortenKeepsANumberAtTheEnd(t *testing.T) {
	for _, name := range []string{"Replacement gate for order 1042", strings.Repeat("9", 40) + "1042"} {
		short := shorten(name, 90)
		if textWidth(short) > 90 || !strings.Contains(short, "…") || (name[0] == 'R') != strings.HasSuffix(short, "…1042") {
			t.Errorf("%q is cut to %q", name, short)
		}
	}
}

func TestEachDetailPlacesTheBarsAlike(t *testing.T) {
	job := Job{Operations: []Operation{{Setup: 10, Start: 110, End: 150}, {Start: 150, End: 200}}}
	g := Gantt{Machines: []Machine{{Name: "M"}}, Jobs: []Job{job}}
	g.Time.Max = g.layOut(0).x.to // a pixel for each unit of time
	for detail, want := range map[Detail]string{
		Named: `<rect x="110" y="26" width="40" height="22"`, Colours: `d="M110 37H150M150 37H200"`, Outline: "M100 26H200v22H100z",
	} {
		g.Detail = detail
		if svg := g.SVG(); !strings.Contains(svg, want) {
			t.Errorf("detail %d lacks %s in\n%s", detail, want, svg)
		}
	}
}

func TestWorkPausesWhileItsMachineIsClosed(t *testing.T) {
	job := Job{Operations: []Operation{{Start: 100, End: 200}}}
	g := Gantt{Machines: []Machine{{Name: "M", Closed: []Period{{50, 100}, {120, 150}, {160, 160.5}, {200, 220}}}}, Jobs: []Job{job}}
	g.Time.Max = g.layOut(0).x.to
	for detail, want := range map[Detail]string{
		Named:   `<rect x="100" y="26" width="20" height="22"/><rect x="150" y="26" width="50" height="22"/></g>`,
		Colours: `d="M100 37H120M150 37H200"`, Outline: `M0 0M100 26H120v22H100zM150 26H200v22H150z"`,
	} {
		g.Detail = detail
		if svg := g.SVG(); !strings.Contains(svg, want) || !strings.Contains(svg, `d="M50 37H100M120 37H150M200 37H220"`) {
			t.Errorf("detail %d lacks %s or the closed hours in\n%s", detail, want, svg)
		}
	}
}

func TestWaitsThatOverlapStandUnderEachOther(t *testing.T) {
	g := Gantt{Machines: []Machine{{Waits: true}}, Time: Axis{Max: 100}}
	for _, p := range []Period{{10, 40}, {0, 20}, {20, 50}} {
		g.Jobs = append(g.Jobs, Job{Operations: []Operation{{Start: p.From, End: p.To}}})
	}
	l := g.layOut(0)
	for j, want := range []float64{37, 26, 26} {
		if y, height := l.place(&g.Jobs[j].Operations[0]); y != want || height != 11 {
			t.Errorf("wait %d is at %v, and %v high", j, y, height)
		}
	}
}
