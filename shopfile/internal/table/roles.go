package table

import (
	"strings"
	"time"
	"unicode"

	"github.com/flowcast/flowcast/internal/files/sheet"
)

// role is what a column holds. jobColumns describes each, and only those that the reader treats specially need a constant.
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
	running  role = "running"
	after    role = "after"
	wait     role = "wait"
	perUnit  role = "per unit"
	note     role = "note"
	unused   role = "unused"
	// The columns of the long form.
	stageName   role = "stage name"
	duration    role = "time"
	step        role = "step"
	machineName role = "machine"
	stepLabel   role = "step label"
	stageOrder  role = "stage order"
	// label names the jobs unless a column is called job.
	label role = "label"
	// These are numeric, but no stages.
	amount   role = "amount"
	quantity role = "quantity"
	// A companion holds a part of another column's law.
	companion role = "companion"
)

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
	numericParts = []part{partSD, partCV, partVMR, partMin, partLikely, partMax}
)

// These mark a column as a note or a stage, whatever it is called or holds.
const (
	notePrefix  = "note:"
	stagePrefix = "stage:"
)

func cutPrefix(header, prefix string) (rest string, found bool) {
	if n := len(prefix); len(header) > n && strings.EqualFold(header[:n], prefix) {
		return strings.TrimSpace(header[n:]), true
	}
	return header, false
}

// roleOf knows a header also with a unit after it, as in "Due (h)". A weight
// with a unit is the weight of the goods.
func roleOf(header string) role {
	if header == "#" {
		return label
	}
	if sheet.IsBroken(header) {
		return unknown // #NAME? is no name
	}
	if r, ok := roleNames[word(header)]; ok {
		return r
	}
	switch r := roleNames[word(withoutUnit(header))]; {
	case r == weight:
		return amount
	case r != unknown:
		return r
	case quantityHeader.MatchString(key(header)):
		return quantity
	case amountHeader.MatchString(key(header)):
		if _, p := splitPart(header); p == "" {
			return amount
		}
	}
	return unknown
}

func namesJobs(header string) bool { r := roleOf(header); return r == job || r == label }

func withoutUnit(header string) string {
	if i := strings.LastIndexAny(header, "(["); i > 0 && strings.ContainsAny(header[len(header)-1:], ")]") {
		return strings.TrimSpace(header[:i])
	}
	return header
}

// splitUnit takes "Paint (h)", "Paint [in hours]" or "paint_hours" apart. The unit is 0 if there is none.
func splitUnit(header string) (bare string, unit time.Duration) {
	bare = withoutUnit(header)
	inBrackets := bare != header
	if !inBrackets {
		bare = header[:max(0, strings.LastIndexAny(header, " _"))]
	}
	words := strings.FieldsFunc(header[len(bare):], func(r rune) bool { return isGap(r) || r == '/' })
	if len(words) > 1 && (words[0] == "in" || words[0] == "en") {
		words = words[1:]
	}
	// "Press D" and "Line H" are names, and so is "Price Tag".
	isName := func(w string) bool {
		return len(w) == 1 && w != "h" || strings.EqualFold(w, "tag") || strings.EqualFold(w, "second")
	}
	if len(words) == 0 || !inBrackets && isName(words[0]) {
		return header, 0
	}
	unit = sheet.Unit(words[0])
	if unit == 0 || bare == "" {
		return header, unit
	}
	return bare, unit
}

// splitPart takes "Paint std dev" apart into "Paint" and partSD. In "Paint (min)"
// and "Paint (Std.)" the brackets hold a unit, and in "Paint (sd)" a part.
func splitPart(header string) (owner string, p part) {
	if bare := withoutUnit(header); bare != header {
		if _, unit := splitUnit(header); partNames[word(header[len(bare):])] == "" || unit != 0 && !strings.HasSuffix(header, "(std)") {
			header = bare
		}
	}
	// No part's name is longer, which keeps a huge header cheap.
	const longest = 24
	for i := max(0, len(header)-longest); i < len(header); i++ {
		if i > 0 && (header[i-1] > unicode.MaxASCII || !isGap(rune(header[i-1]))) {
			continue
		}
		if p, ok := partNames[word(header[i:])]; ok {
			return strings.TrimRight(header[:i], " \t\n_-.:(["), p
		}
	}
	return "", ""
}
