package web

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/objective"
)

func TestEvaluateTakesPlansWithLists(t *testing.T) {
	c, aim := serve(t, Config{}), objective.Mean(objective.EarlinessTardiness)
	found := c.solve(object{
		"file":    object{"text": "job,Cut,Weld,due\nA,2,3,20\nB,4,1,30\n"},
		"options": object{"objectives": []string{aim.String()}, "dispatch": "best"},
	})
	best, route := found.Result.Best(), at(found.ID, "evaluate")
	plan := object{"sequence": best.Sequence, "lists": best.Lists}

	r := c.want(http.StatusCreated, "POST", route, object{"plans": []object{plan}}).Result
	if got := r.Best().Values[aim].Value; got != 0 || len(r.Warnings) > 0 {
		t.Errorf("the plan costs %v with the warnings %q, want 0 and none", got, r.Warnings)
	}
	// Without its planned waits, the same order is early.
	r = c.want(http.StatusCreated, "POST", route, object{"sequences": [][]string{best.Sequence}, "plans": []object{plan}}).Result
	if r.Plans[1].Gains[aim].Value <= 0 || !strings.Contains(strings.Join(r.Warnings, ""), "sequence 1 is the order of starts") {
		t.Errorf("the lists gain %v, with the warnings %q", r.Plans[1].Gains[aim], r.Warnings)
	}
	r = c.want(http.StatusCreated, "POST", route, object{}).Result
	if !strings.Contains(strings.Join(r.Warnings, ""), "send its sequence and lists in plans") {
		t.Errorf("without plans the warnings are %q", r.Warnings)
	}

	short := object{"sequence": best.Sequence, "lists": best.Lists[:1]}
	if a := c.want(http.StatusUnprocessableEntity, "POST", route, object{"plans": []object{short}}); a.Error.Field != "plans" {
		t.Errorf("lists that leave work out give %s", a.Body)
	}
	c.want(http.StatusBadRequest, "POST", route, object{"plans": []object{{"sequence": best.Sequence, "list": best.Lists}}})
	c.want(http.StatusRequestEntityTooLarge, "POST", route,
		object{"sequences": [][]string{best.Sequence}, "plans": slices.Repeat([]object{plan}, mostSequences)})
	c.want(http.StatusRequestEntityTooLarge, "POST", route, object{"plans": []object{{"lists": slices.Repeat([]object{{}}, mostObjects)}}})
}
