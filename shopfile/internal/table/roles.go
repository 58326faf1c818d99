package table

import (
	"slices"
	"strings"
	"unicode"
)

// role is what a column holds.
type role string

const (
	unknown  role = ""
	stage    role = "stage"
	job      role = "job"
	due      role = "due"
	release  role = "release"
	weight   role = "weight"
	customer role = "customer"
	product  role = "product"
	family   role = "family"
	factory  role = "factory"
	holding  role = "holding cost"
	note     role = "note"
	unused   role = "unused"
	// label names the jobs unless a column is called job.
	label role = "label"
	// amount is numeric, but no stage.
	amount role = "amount"
	// A companion holds a part of another column's law.
	companion role = "companion"
)

// roleNames maps headers, as key spells them, to roles.
var roleNames = index(map[role]string{
	job:      "job, jobs, job name, job id, jobid, job no, job nr, job number",
	label:    "name, id, no, nr, number, order, orders, order id, order no, order nr, order number, work order, task, item, part, batch, lot, sku, index",
	due:      "due, due date, duedate, due dates, due time, deadline",
	release:  "release, release time, releasetime, release date, releasedate, ready time, arrival, arrival time",
	weight:   "weight, weights, w",
	customer: "customer, customer level",
	product:  "product, product level",
	family:   "family, job family, product family",
	factory:  "factory, factory name, factory id, factory no",
	holding:  "holding cost, holding costs, holdingcost",
	note:     "note, notes, comment, comments, remark, remarks, description",
	amount:   "quantity, qty, amount, units, pieces, count, price, cost, value, total, total time, sum, priority, machines",
})

// part is what a companion column gives.
type part string

const (
	partMean   part = "mean"
	partSD     part = "sd"
	partCV     part = "cv"
	partVMR    part = "vmr"
	partMin    part = "min"
	partLikely part = "likely"
	partMax    part = "max"
	partLaw    part = "law"
)

var (
	spreadParts  = []part{partSD, partCV, partVMR}
	pointParts   = []part{partMin, partLikely, partMax}
	numericParts = slices.Concat(spreadParts, pointParts)
	partNames    = index(map[part]string{
		partMean:   "mean, avg, average",
		partSD:     "sd, std, stdev, stddev, std dev, standard deviation, sigma",
		partCV:     "cv",
		partVMR:    "vmr",
		partMin:    "min, minimum, optimistic",
		partLikely: "likely, most likely, mode",
		partMax:    "max, maximum, pessimistic",
		partLaw:    "law, distribution",
	})
)

// notePrefix marks a column as a note, whatever it holds.
const notePrefix = "note:"

func index[T comparable](lists map[T]string) map[string]T {
	byName := map[string]T{}
	for value, list := range lists {
		for name := range strings.SplitSeq(list, ", ") {
			byName[name] = value
		}
	}
	return byName
}

func isGap(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("_-.:#()[]", r) }

// key spells a header in lower case, with single spaces between its words.
func key(header string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(header), isGap), " ")
}

// roleOf knows a header also with a unit after it, as in "Due (h)". A weight
// with a unit is the weight of the goods.
func roleOf(header string) role {
	if header == "#" {
		return label
	}
	if r, ok := roleNames[key(header)]; ok {
		return r
	}
	r := roleNames[key(withoutUnit(header))]
	if r == weight {
		return amount
	}
	return r
}

func withoutUnit(header string) string {
	if i := strings.LastIndexAny(header, "(["); i > 0 && strings.ContainsAny(header[len(header)-1:], ")]") {
		return strings.TrimSpace(header[:i])
	}
	return header
}

// splitPart takes "Paint std dev" apart into "Paint" and partSD. In "Paint (min)"
// the brackets hold a unit, and in "Paint (sd)" a part.
func splitPart(header string) (owner string, p part) {
	if bare := withoutUnit(header); bare != header {
		if p := partNames[key(header[len(bare):])]; p == "" || p == partMin {
			header = bare
		}
	}
	// No part's name is longer, which keeps a huge header cheap.
	const longest = 24
	for i := max(0, len(header)-longest); i < len(header); i++ {
		if i > 0 && (header[i-1] > unicode.MaxASCII || !isGap(rune(header[i-1]))) {
			continue
		}
		if p, ok := partNames[key(header[i:])]; ok {
			return strings.TrimRight(header[:i], " \t_-.:(["), p
		}
	}
	return "", ""
}
