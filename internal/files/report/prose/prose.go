// Package prose holds the small pieces of English that reports and messages share.
package prose

import (
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/shop"
)

// Count writes a number with its noun, as in "1 job" or "3 jobs".
func Count(n int, noun string) string {
	if stem, ok := strings.CutSuffix(noun, "y"); n != 1 && ok {
		noun = stem + "ies"
	} else if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// And joins items as in "A, B and C".
func And(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

// Size counts a shop's jobs, and its factories or else its stages.
func Size(s *shop.Shop) string {
	if len(s.Factories) == 0 {
		return Count(len(s.Jobs), "job") + ", " + Count(len(s.Stages), "stage")
	}
	jobs := 0
	for _, f := range s.Factories {
		jobs += len(f.Jobs)
	}
	return Count(jobs, "job") + " in " + Count(len(s.Factories), "factory")
}

// Law shortens the text of a law that lists many past times.
func Law(text string) string {
	if times, ok := strings.CutPrefix(text, "empirical:"); ok && len(times) > 30 {
		return "empirical (" + Count(strings.Count(times, ",")+1, "past time") + ")"
	}
	return text
}
