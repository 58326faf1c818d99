package saved

import (
	"regexp"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
)

var settingFlag = regexp.MustCompile(`this saved result was made with --([a-z-]+) `)

// WithoutAnswered is unread.WithoutAnswered for worded warnings.
func WithoutAnswered(warnings []string, takes, given func(flag string) bool) []string {
	rivals := map[string]string{"effort": "time", "time": "effort", "weights": "ahp", "ahp": "weights"}
	return slices.DeleteFunc(slices.Clone(warnings), func(warning string) bool {
		if strings.Contains(warning, "only the shop of this saved result is read") {
			return given("sequence") || given("from")
		}
		m := settingFlag.FindStringSubmatch(warning)
		return m != nil && (!takes(m[1]) || given(m[1]) || rivals[m[1]] != "" && given(rivals[m[1]]))
	})
}

// QuoteJobs is [sheet.QuoteNames].
func QuoteJobs(names []string) []string { return sheet.QuoteNames(names) }
