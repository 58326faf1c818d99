package shopfile_test

import (
	"reflect"
	"strings"
	"testing"
)

// remarks each add to a benchmark file what must not change its reading.
var remarks = map[string]func(text string) string{
	"a comment first": func(text string) string { return "# three jobs, two machines\n# 3 2\n" + text },
	"comment lines":   func(text string) string { return "%\n" + strings.ReplaceAll(text, "\n", "\n  // 1 2\n") + "\n#end" },
	"comments after numbers": func(text string) string {
		return strings.NewReplacer("2\n", "2 # two\n", "8\n", "8\t% 8\n").Replace(text)
	},
	"a bound":            withBound("LB 15"),
	"bounds":             withBound("Lower bound: 15\nbest-known makespan = 27.5 (Smith 1999)\n# the end\n"),
	"bounds on one line": withBound("LB=15, UB=30\n"),
	"a bound below":      withBound("UB\n30\n"),
}

// withBound puts a bound after the last shop, and so before any closing rule.
func withBound(bound string) func(string) string {
	return func(text string) string {
		text, _, _ = strings.Cut(text, " +++ END")
		return text + "\n" + bound
	}
}

func TestCommentsAndBoundsChangeNoLayout(t *testing.T) {
	for name, add := range remarks {
		for _, c := range benchmarkFiles {
			want, _ := decode(c.text)
			for _, format := range []string{"", c.format} {
				got, err := decodeAs(add(c.text), format)
				if err != nil || got.Format != c.format || !reflect.DeepEqual(got.Shop, want.Shop) ||
					len(got.Warnings) != len(want.Warnings) {
					t.Errorf("%s, in %q: got %+v, %v", name, add(c.text), got, err)
				}
			}
		}
		if src, err := decodeAs(add("3 2\n"+jobRows), "job-rows"); err != nil || sketchAll(src.Shop) != bare {
			t.Errorf("%s, in job-rows: got %+v, %v", name, src, err)
		}
	}
}

// A file that is cut or lacks a line is never read where it would be refused without its remarks.
func TestCommentsAndBoundsHideNoDamage(t *testing.T) {
	for _, c := range benchmarkFiles {
		lines := strings.SplitAfter(c.text, "\n")
		for i := 1; i < len(lines); i++ {
			head := strings.Join(lines[:i], "")
			for _, damaged := range []string{head, head + strings.Join(lines[i+1:], "")} {
				want, refusal := decode(damaged)
				for name, add := range remarks {
					got, err := decode(add(damaged))
					if err == nil && len(got.Warnings) == 0 && (refusal != nil || !reflect.DeepEqual(got.Shop, want.Shop)) {
						t.Errorf("%s: %q was read as %s", name, add(damaged), got.Format)
					}
				}
			}
		}
	}
}

func TestBoundsBetweenParts(t *testing.T) {
	for text, want := range map[string]string{
		"3 2\n" + pairRows + "LB 15\nReldue\n" + dateRows:                    dated,
		ssd + "UB:\n40\nReldue\n" + dateRows:                                 dated + setupsOut,
		"3 2\n5 6 7\n8 9 4\nLB 15\n1 2 0 0 0\n1\n2\nLB 3\n":                  bare,
		strings.Replace(library, pairRows, pairRows+"optimum 26\n", 1):       bare,
		strings.Replace(library, "instance one", "instance #1", 1) + "# end": bare,
	} {
		if src, err := decode(text); err != nil || sketchAll(src.Shop) != want {
			t.Errorf("%q: got %+v, %v", text, src, err)
		}
	}
}

func TestBoundWithoutALabel(t *testing.T) {
	for _, text := range []string{"3 2\n5 6 7\n8 9 4\n26\n", "3 2\n" + pairRows + "26 22\n", "3 2\n" + pairRows + "26\n22"} {
		src, err := decode(text)
		if err != nil || sketchAll(src.Shop) != bare || len(src.Warnings) != 1 || !strings.Contains(src.Warnings[0], "taken for a bound") {
			t.Errorf("%q: got %+v, %v", text, src, err)
		}
	}
}

func TestWhatIsNoBoundIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"3 2\n" + pairRows + "deadline 15\n":     "put # before a remark",
		"3 2\n" + pairRows + "LB 15\n0 1 1 1\n":  "there is more after",
		"3 2\n" + pairRows + "LB 15 0 1 1 1\n":   "there is more after",
		"3 2\n" + pairRows + "0":                 "there is more after",
		"3 2\n" + pairRows + "400\n":             "there is more after",
		"3\n2\n2 1\n" + jobRows + "20 21\n":      "row 7",
		"3 2\n5 6 7\nLB 15 16\n":                 `"LB" is not a number`,
		"3 2\n5 6 7\nLB 15\n8 9 4\n":             "row 3",
		"2 2\n3 2\n5 8\n16":                      "--format taillard",
		"# size\n3 2\n# times\n5 6 7\n8 9#4 1\n": "row 5, column 2",
	} {
		if src, err := decode(text); err == nil || !strings.Contains(withFlags(err), want) {
			t.Errorf("%q: got %+v, %v, want %q", text, src, err, want)
		}
	}
}

func TestTableWithACommentsMarkStaysATable(t *testing.T) {
	for text, warning := range map[string]string{
		"#,Cut\n1,5\n2,6\n":              "",
		"#\tCut\n1\t5\n2\t6\n":           "",
		"#\tCut\n2\t2\n3\t4\n5\t6\n":     "--format csv or --format taillard",
		"# hours\n5\n7\n3\n":             "no whole benchmark file",
		"#\tA\tB\tC\tD\n1\t1\t2\t3\t4\n": "",
	} {
		got, err := decode(text)
		want, _ := decodeAs(text, "csv")
		if err != nil || got.Format != "csv" || !reflect.DeepEqual(got.Shop, want.Shop) {
			t.Errorf("%q: got %+v, %v", text, got, err)
		} else if (warning == "") != (len(got.Warnings) == len(want.Warnings)) ||
			!strings.Contains(strings.Join(warningsOf(got), ""), warning) {
			t.Errorf("%q: got the warnings %q, want %q", text, got.Warnings, warning)
		}
	}
}

func TestCommentAfterASemicolon(t *testing.T) {
	const shop = "M1 M2 | 1 1 4 | 2 2 5 | 3 3 6"
	for _, text := range []string{"; jobs, machines\n3 2\n1 2 3\n;\n4 5 6\n", ";Cut;Weld\n3 2\n1 2 3\n4 5 6\n"} {
		expect(t, text, read([]byte(text), options{}), shop)
	}
	expect(t, "a table", read([]byte(";M1;M2\n1;1;4\n2;2;5\n3;3;6\n"), options{}), shop)
	expect(t, "between numbers", read([]byte("3 2\n1 2 3 ;4\n4 5 6\n"), options{}), "in, row 2")
}

func TestTableOfTwoStagesUnderAComment(t *testing.T) {
	for text, want := range map[string]string{
		"# plan\n3\t2\n4\t5\n1\t1\n":   "M1 M2 | 1 3 2 | 2 4 5 | 3 1 1\n",
		"# a\n# b\n2\t2\n4\t5\n1\t1\n": "M1 M2 | 1 2 2 | 2 4 5 | 3 1 1\n",
	} {
		if got := read([]byte(text), options{}); !strings.HasPrefix(got, want) || !strings.Contains(got, "--format csv") {
			t.Errorf("%q: got %s", text, got)
		}
	}
	expect(t, "a comment beside the size", read([]byte("3 2 # size\n1\t2\t3\n4\t5\t6\n"), options{}), "M1 M2 | 1 1 4 | 2 2 5 | 3 3 6")
}
