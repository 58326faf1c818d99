package bench

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// A bound's label has one of boundWords, and besides those only fillerWords. A line with any
// other word, as "deadline 15", may be a rule of the shop, and is not passed over.
var (
	boundWords  = strings.Fields("lb ub lbcmax ubcmax cmax bound bounds lowerbound upperbound best bks opt optimal optimum makespan")
	fillerWords = strings.Fields(
		"lower upper known solution value objective total weighted tardiness flowtime flow time and of on for the is")
	bracketed = regexp.MustCompile(`\(.*?\)`)
)

// maxBounds is the most numbers on one line of bounds: a lower, an upper and the best known.
const maxBounds = 3

// boundLine reports whether the line is a bound's label, and how many numbers it has.
func (l *lines) boundLine() (numbers int, ok bool) {
	if l.text == "" || !unicode.IsLetter(rune(l.text[0])) {
		return 0, false
	}
	isMark := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(":=,;*/_-", r) }
	for word := range strings.FieldsFuncSeq(strings.ToLower(bracketed.ReplaceAllString(l.text, " ")), isMark) {
		switch _, isNumber := sheet.Number(word); {
		case isNumber:
			numbers++
		case slices.Contains(boundWords, word):
			ok = true
		case !slices.Contains(fillerWords, word):
			return 0, false
		}
	}
	return numbers, ok && numbers <= maxBounds
}

// bareNumbers returns the line's words if they are one number or two.
func (l *lines) bareNumbers() []float64 {
	var numbers []float64
	for word := range strings.FieldsSeq(l.text) {
		x, ok := sheet.Number(word)
		if !ok || len(numbers) == 2 {
			return nil
		}
		numbers = append(numbers, x)
	}
	return numbers
}

// skipBounds passes bounds that have a label, with their numbers on its line or on the next.
// It is for the places where a part of the layout is complete.
func (l *lines) skipBounds() {
	for {
		numbers, ok := l.boundLine()
		if !ok {
			return
		}
		l.next()
		// Two numbers may be the size of the next shop, so they count only at the end of the file.
		ahead := *l
		ahead.next()
		if n := len(l.bareNumbers()); numbers == 0 && (n == 1 || n == 2 && ahead.text == "") {
			l.next()
		}
	}
}

// skipClosingBounds passes the bounds after a shop. One or two numbers without a label may end
// the file, but could also be a row that was cut short. So they must be fewer than a row has,
// and lie where a makespan can.
func (l *lines) skipClosingBounds(s *shop.Shop) {
	l.skipBounds()
	ahead := *l
	var bounds []float64
	for ; len(bounds) < 2 && ahead.bareNumbers() != nil; ahead.next() {
		bounds = append(bounds, ahead.bareNumbers()...)
	}
	if len(bounds) == 0 || len(bounds) > 2 || len(bounds) >= l.rowWidth || ahead.text != "" || len(s.Stages) == 1 {
		return
	}
	if least, most := makespanRange(s); slices.Min(bounds) < least || slices.Max(bounds) > most {
		return
	}
	if len(s.Jobs) == len(s.Stages) && l.rowWidth == len(s.Jobs) {
		l.doubt = "it ends with a bound or with a row that was cut short, as a square shop may have a row more in another layout"
	}
	l.warn(problem.Unused, "row %d was taken for a bound on the makespan, and is not used: if it is one, put LB or UB before it", l.number)
	l.rest, l.text, l.number = "", "", ahead.number
}

// makespanRange gives the longest job's work, and the time of all work done one operation after another.
func makespanRange(s *shop.Shop) (least, most float64) {
	var release float64
	for j, job := range s.Jobs {
		var work float64
		for k, op := range job.Operations {
			work += op.Mean
			if u := s.Stages[k].Setups; u != nil {
				most += slices.Max(u.Times[j])
			}
		}
		least, most, release = max(least, work), most+work, max(release, job.Release)
	}
	return least, most + release
}
