package bench

import (
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

const (
	orlibLayout = "orlib"
	orlibRule   = "+++"
	// maxProse bounds the lines before the first shop, when the layout is not named.
	maxProse = 200
)

// instance returns the name on a line "instance NAME".
func (l *lines) instance() (string, bool) {
	words := strings.Fields(l.text)
	if len(words) == 1 { // a name may begin as a comment does
		words = strings.Fields(l.whole)
	}
	if len(words) != 2 {
		return "", false
	}
	return words[1], strings.EqualFold(words[0], "instance")
}

// atPairs reports whether a size and a row of pairs come next. One pair would
// not tell the file from a table of two columns.
func (l lines) atPairs() bool {
	size := l.integers()
	l.next()
	return len(size) == 2 && size[1] > 1 && l.width()/2 == size[1]
}

// isORLib knows the collection by a name next to a rule, and a shop taken out of
// it by the pairs after its name or description.
func isORLib(l *lines) bool {
	ruled := false
	for i := 0; i < maxProse && l.text != ""; i++ {
		_, named := l.instance()
		rule := strings.HasPrefix(l.text, orlibRule)
		l.next()
		if named && (ruled || strings.HasPrefix(l.text, orlibRule)) || i < 3 && l.atPairs() {
			return true
		}
		ruled = rule
	}
	return false
}

func (l *lines) skipRules() {
	for strings.HasPrefix(l.text, orlibRule) {
		l.next()
	}
}

// skipProse moves to the first name, if one comes before any shop.
func (l *lines) skipProse() {
	for ahead := *l; ahead.text != "" && !ahead.atPairs(); ahead.next() {
		if _, ok := ahead.instance(); ok {
			*l = ahead
			return
		}
	}
}

// readORLib reads prose, then for each shop its name, a line of description,
// its size and its pairs, with rules of plus signs between.
func readORLib(l *lines) error {
	l.skipProse()
	for cells := 0; l.text != "" || l.Shops == nil; l.skipRules() {
		name, ok := l.instance()
		switch {
		case ok:
			l.next()
		case l.Shops == nil:
			name = ""
		default:
			return l.fault(problem.Invalid,
				`there is more after the last job's row: correct the number of jobs, or begin the next shop with "instance NAME"`)
		}
		l.skipRules()
		if len(l.integers()) != 2 {
			l.next()
		}
		s, err := l.sizeAndPairs()
		if err != nil {
			return err
		}
		s.Name = name
		l.skipClosingBounds(s)
		if err := l.add(s, &cells); err != nil {
			return err
		}
	}
	return nil
}
