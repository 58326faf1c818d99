package table

import (
	"cmp"
	"slices"
	"strings"
)

// commonRoute orders the stages' names so that each route keeps its order (Kahn
// 1962). It reports whether such an order exists, and whether it is the only one.
func commonRoute(routes [][]string) (route []string, fits, only bool) {
	var names []string
	next, waitsFor := map[string][]string{}, map[string]int{}
	for _, own := range routes {
		for k, name := range own {
			if _, met := waitsFor[name]; !met {
				names, waitsFor[name] = append(names, name), 0
			}
			if k > 0 {
				next[own[k-1]] = append(next[own[k-1]], name)
				waitsFor[name]++
			}
		}
	}
	route, only = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return waitsFor[name] > 0 }), true
	for i := 0; i < len(route); i++ {
		only = only && len(route) == i+1
		for _, name := range next[route[i]] {
			waitsFor[name]--
			if waitsFor[name] == 0 {
				route = append(route, name)
			}
		}
	}
	if len(route) < len(names) {
		return names, false, false
	}
	return route, true, only
}

// risingOrder orders the stages' names so that many routes pass them in rising order: all, if they can. As the best order is
// hard to find, it keeps routes one by one, first those that cross the fewest jobs, and then single moves of the others.
func risingOrder(routes [][]string) []string {
	if _, fits, _ := commonRoute(routes); fits {
		return asFirstMet(routes, routes)
	}
	var kept [][]string
	const most = 400 // attempts, which keeps a huge table cheap
	tries := leastCrossed(routes, most/2)
	for n := 0; n < min(len(tries), most); n++ {
		route := tries[n]
		if _, fits, _ := commonRoute(append(kept, route)); fits {
			kept = append(kept, route)
			continue
		}
		for i := 2; len(route) > 2 && i <= len(route) && len(tries) < most; i++ {
			tries = append(tries, route[i-2:i])
		}
	}
	return asFirstMet(routes, kept)
}

// asFirstMet lists the routes' stages as they are first met, but each after those that precede it in a route that is kept.
func asFirstMet(routes, kept [][]string) (order []string) {
	before, placed := map[string][]string{}, map[string]bool{}
	for _, route := range kept {
		for k := 1; k < len(route); k++ {
			before[route[k]] = append(before[route[k]], route[k-1])
		}
	}
	var place func(names []string)
	place = func(names []string) {
		for _, name := range names {
			if !placed[name] {
				placed[name] = true
				place(before[name])
				order = append(order, name)
			}
		}
	}
	for _, route := range routes {
		place(route)
	}
	return order
}

// leastCrossed returns some of the most frequent routes, sorted by how many jobs cross them for each that follows them.
func leastCrossed(routes [][]string, most int) (sorted [][]string) {
	type tally struct {
		route         []string
		jobs, crosses int
	}
	var tallies []*tally
	byText := map[string]*tally{}
	for _, route := range routes {
		text := strings.Join(route, "\x00")
		if byText[text] == nil {
			byText[text] = &tally{route: route}
			tallies = append(tallies, byText[text])
		}
		byText[text].jobs++
	}
	slices.SortStableFunc(tallies, func(p, q *tally) int { return q.jobs - p.jobs })
	tallies = tallies[:min(len(tallies), most)]
	for _, t := range tallies {
		place := map[string]int{}
		for k, name := range t.route {
			place[name] = k + 1
		}
		for _, other := range tallies {
			last := 0
			// A route with a second visit never rises, and so is in no other's way.
			if slices.ContainsFunc(other.route, func(name string) (back bool) {
				back, last = place[name] > 0 && place[name] < last, max(last, place[name])
				return back
			}) && len(place) == len(t.route) {
				other.crosses += t.jobs
			}
		}
	}
	slices.SortStableFunc(tallies, func(p, q *tally) int { return cmp.Compare(p.crosses*q.jobs, q.crosses*p.jobs) })
	for _, t := range tallies {
		sorted = append(sorted, t.route)
	}
	return sorted
}
