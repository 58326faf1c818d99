package history

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// gateTimes has six past times of one job, with a mean of 120.
func gateTimes(t *testing.T, header string, o Options) *History {
	t.Helper()
	text := "job,stage," + header + "\n"
	for _, actual := range []int{100, 110, 120, 120, 130, 140} {
		text += fmt.Sprintf("Gate,Cut,%d\n", actual)
	}
	h, err := Decode(strings.NewReader(text), o)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func gateShop(mean float64, unit string) *shop.Shop {
	job := shop.Job{Name: "Gate", Operations: []shop.Operation{{Mean: mean, Law: dist.Exponential()}, {Mean: 7}}}
	return &shop.Shop{Stages: []shop.Stage{{Name: "Cut"}, {Name: "Weld"}}, Jobs: []shop.Job{job}, Clock: shop.Clock{Unit: unit}}
}

func TestOneHistoryServesSeveralShops(t *testing.T) {
	h := gateTimes(t, "actual (min)", Options{})
	for _, c := range []struct {
		shop *shop.Shop
		want float64
	}{{gateShop(100, ""), 120}, {gateShop(150, "minutes"), 120}, {gateShop(1.6, "hours"), 2}} {
		u, err := h.Update(c.shop, UpdateOptions{})
		ops := c.shop.Jobs[0].Operations
		if err != nil || ops[0].Mean == c.want {
			t.Fatalf("got %v and the mean %v before Apply", err, ops[0].Mean)
		}
		if err := errors.Join(u.Apply(), u.Apply()); err != nil {
			t.Fatal(err)
		}
		if ops[0].Mean != c.want || !ops[0].Law.IsZero() || c.shop.Stages[0].Law.IsFixed() || ops[1].Mean != 7 {
			t.Errorf("got %+v and the law %s, want a mean of %v", ops, c.shop.Stages[0].Law, c.want)
		}
	}
}

func TestMessagesNameSettingsAsTheCallerDoes(t *testing.T) {
	u, err := gateTimes(t, "actual", Options{}).Update(gateShop(100, ""), UpdateOptions{})
	for want, warnings := range map[string][]string{
		"the file or Laws.Times applies": u.Warnings,
		"the file or --times applies":    problem.WordAll(u.Problems(), problem.Setting.Flag),
	} {
		if got := strings.Join(warnings, "\n"); err != nil || !strings.Contains(got, want) {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
	u, err = gateTimes(t, "actual", Options{}).Update(gateShop(2, ""), UpdateOptions{})
	if err == nil || u.Changes != nil || u.Warnings == nil {
		t.Fatalf("a bias of 60 gave %+v, %v", u, err)
	}
	if strings.Contains(err.Error(), "--") || !strings.Contains(problem.Word(err, problem.Setting.Flag), "add --keep-means") {
		t.Errorf("got %v", err)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	h, ragged := gateTimes(t, "actual", Options{}), gateShop(100, "")
	ragged.Jobs[0].Operations = nil
	for _, s := range []*shop.Shop{nil, {}, ragged, {Factories: []*shop.Shop{nil}}, {Factories: []*shop.Shop{ragged}}} {
		if u, err := h.Update(s, UpdateOptions{}); !errors.Is(err, problem.ErrInput) || u.Changes != nil {
			t.Errorf("%+v: got %v", s, err)
		}
	}
	for _, o := range []Options{
		{Decimal: ","}, {Unit: "-1h"}, {Unit: "weeks"}, {Encoding: "morse"}, {Columns: []Column{{"job", "colour"}}},
		{Columns: []Column{{"planned", "actual"}, {"actual", "actual"}}},
	} {
		if _, err := Read("testdata/past.csv", o); !errors.Is(err, problem.ErrInput) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
	if _, err := Read("testdata/absent.csv", Options{}); !errors.Is(err, problem.ErrInput) || !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
}

func TestNoHistoryIsRefused(t *testing.T) {
	_, noReader := Decode(nil, Options{})
	fit, zero := new(History).Fit(FitOptions{})
	if fit.Problems() != nil || (*Update)(nil).Problems() != nil {
		t.Error("nil has warnings")
	}
	_, null := (*History)(nil).Update(gateShop(100, ""), UpdateOptions{})
	for i, err := range []error{noReader, zero, null, (&Update{Changes: []Change{{Label: "Cut"}}}).Apply()} {
		if p, _ := problem.Of(err); p.Code != problem.Missing {
			t.Errorf("call %d gave %v", i, err)
		}
	}
}

func TestApplyRefusesAShopThatHasChanged(t *testing.T) {
	for name, change := range map[string]func(*shop.Shop){
		"stages turned": func(s *shop.Shop) { slices.Reverse(s.Stages) },
		"stages gone":   func(s *shop.Shop) { s.Stages = nil },
		"job too short": func(s *shop.Shop) { s.Jobs = append(s.Jobs, shop.Job{}) },
	} {
		s := gateShop(100, "")
		u, _ := gateTimes(t, "actual", Options{}).Update(s, UpdateOptions{})
		change(s)
		if err := u.Apply(); !errors.Is(err, problem.ErrInput) || s.Jobs[0].Operations[0].Mean != 100 {
			t.Errorf("%s: got %v and %+v", name, err, s.Jobs[0])
		}
	}
}

func TestProblemsHaveTheirPlaces(t *testing.T) {
	path := filepath.Join(t.TempDir(), "past.csv")
	if err := os.WriteFile(path, []byte("stage,actual\nCut,3\nCut,soon\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := Read(path, Options{})
	if p, _ := problem.Of(err); p.Place != (problem.Place{File: path, Row: 3, Column: "actual"}) {
		t.Errorf("%v is at %v", err, p.Place)
	}
	_, err = Read(path, Options{Columns: []Column{{"Booked", "actual"}}})
	if p, _ := problem.Of(err); p.Code != problem.Unknown || p.Field != "columns" || p.Row != 1 {
		t.Errorf("%v gave %s, %s, %v", err, p.Code, p.Field, p.Place)
	}
	h, err := Decode(strings.NewReader("stage,actual\nCut,3\nTotal,3\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	fit, _ := h.Fit(FitOptions{})
	if p, _ := problem.Of(fit.Problems()[0]); p.Code != problem.Unused || p.Error() != fit.Warnings[0] {
		t.Errorf("%q gave %s", fit.Warnings[0], p.Code)
	}
}
