package shopfile

import (
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile/internal/bench"
)

// readBenchmark reads the layout that the source names, or else the one that fits.
// A table of numbers with tabs between can begin as a benchmark file does.
func readBenchmark(src *Source, text string, o Options) ([]*shop.Shop, error) {
	if src.Format != "" {
		return src.keep(bench.Read(text, src.Format))
	}
	reading, err := bench.Detect(text)
	asCSV := bench.FormatOption.To(csvFormat)
	headed := bench.OpensWithComment(text) && (fitsFirstLine(text) || isGrid(withoutTitle(text)))
	switch {
	case headed && err == nil:
		src.warn(problem.New(problem.Ambiguous, "",
			"the file was read as a table, but without its comments it is a benchmark file: say which it is with %v or %v",
			asCSV, bench.FormatOption.To(reading.Layout)))
	case err == nil && bench.IsJobShop(reading.Layout) && isGrid(text):
		src.warn(problem.New(problem.Ambiguous, "",
			"the file was read as a table, but is also a whole flexible job shop: say which it is with %v or %v",
			asCSV, bench.FormatOption.To(reading.Layout)))
	case headed && strings.HasPrefix(strings.TrimSpace(text), "#\t"): // the usual heading of a column of numbered jobs
	case headed, err != nil && isGrid(text) && !fitsLayout(err):
		src.warn(problem.New(problem.Ambiguous, "",
			"the file was read as a table, as it is no whole benchmark file (%v): give %v to silence this", err, asCSV))
	default:
		return src.keep(reading, err)
	}
	src.Format = csvFormat
	return readCSV(src, text, o)
}

func (src *Source) keep(reading bench.Reading, err error) ([]*shop.Shop, error) {
	src.Format = reading.Layout
	src.warn(reading.Warnings...)
	return reading.Shops, err
}

// fitsLayout reports whether a text that bench.Detect refused fits a layout far enough for the error to name it.
func fitsLayout(err error) bool {
	p, _ := problem.Of(err)
	return p.Field == bench.FormatOption.Field
}

// isGrid reports whether every line has the same number of tabs, as in a table with no header.
func isGrid(text string) bool {
	tabs := map[int]bool{}
	for line := range strings.Lines(strings.TrimSpace(text)) {
		tabs[strings.Count(line, "\t")] = true
	}
	return len(tabs) == 1 && !tabs[0] && strings.Count(strings.TrimSpace(text), "\n") > 0
}

// withoutTitle drops the lines of comment with which a text opens.
func withoutTitle(text string) string {
	for text = strings.TrimSpace(text); strings.IndexAny(text, "#%/;") == 0; {
		_, text, _ = strings.Cut(text, "\n")
		text = strings.TrimSpace(text)
	}
	return text
}

// fitsFirstLine reports whether the later lines could be a table's rows under the first:
// none has more cells, and none parts its words by spaces alone.
func fitsFirstLine(text string) bool {
	first, rest, _ := strings.Cut(strings.TrimLeft(text, "\n"), "\n")
	for line := range strings.Lines(rest) {
		tabs := strings.Count(strings.TrimRight(line, " \t\n"), "\t")
		if tabs > strings.Count(first, "\t") || !strings.Contains(line, "\t") && len(strings.Fields(line)) > 1 {
			return false
		}
	}
	return true
}
