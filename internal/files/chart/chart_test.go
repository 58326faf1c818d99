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
