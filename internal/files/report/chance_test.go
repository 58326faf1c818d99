package report

import (
	"strconv"
	"strings"
	"testing"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/maths/stats"
)

func TestNoChanceIsWrittenAcrossTheConfidenceOrAsCertain(t *testing.T) {
	for _, confidence := range []float64{0.001, 0.07, 0.29, 1. / 3, 0.57, 0.9, 0.95, 0.973, 0.975, 0.99, 0.995, 0.999, 0.9999} {
		for _, runs := range []int{7, 200, 10000} {
			for hits := 1; hits < runs; hits++ {
				e := flowcast.Estimate(stats.Proportion(hits, runs))
				for _, written := range []string{chance(e.Value, confidence), preciseChance(e, confidence)} {
					shown, err := strconv.ParseFloat(strings.Trim(written, "<> %"), 64)
					below := shown < 100*confidence-1e-9 || written[0] == '<' && shown < 100*confidence+1e-9
					if err != nil || shown <= 0 || shown >= 100 || below != (e.Value < confidence) {
						t.Fatalf("%d of %d is written as %q at the confidence %v", hits, runs, written, confidence)
					}
				}
			}
		}
	}
}

func TestChancesInWords(t *testing.T) {
	for _, c := range [][2]string{
		{chance(1, 0.9), ">99 %"}, {chance(0.899, 0.8), "90 %"}, {chance(0.899, 0.9), "89.9 %"}, {chance(0, 0.9), "<1 %"},
		{chance(1, 0.995), ">99.5 %"}, {chance(0.99, 0.999), "99 %"}, {level(0.9999999999), "99.99999999 %"},
		{chanceWithInterval(flowcast.Estimate{Value: 0.99, Low: 0.88, High: 0.998}, 0.9), "99 % (95 % interval 88 to 99.8 %)"},
		{percent(0.0001), "under 0.1 %"}, {percent(0), "0.0 %"}, {percent(0.9997), "over 99.9 %"}, {percent(1), "100.0 %"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestAChanceClaimsNoMoreThanTheRunsCanShow(t *testing.T) {
	s := oneJob(10, "uniform:cv=0.1")
	s.Jobs[0].Due = new(100.0)
	for runs, want := range map[int]string{200: ">99", 40000: ">99.99"} {
		r := evaluated(t, s, flowcast.Options{Confidence: 0.9999, Runs: runs})
		says(t, r, "text html", want+" %")
		if _, format := cellUnder(t, workbook(t, r), "Risks", "Chance on time"); !strings.Contains(format, want+"%") {
			t.Errorf("after %d runs the cell has the format %s", runs, format)
		}
	}
}
