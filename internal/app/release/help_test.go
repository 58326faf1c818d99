package release

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z][a-z-]*) +\S`)
	// flagLine matches the shorthand, the name and the kind of value.
	flagLine = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)(?: (\S+))?  `)
	// statedDefault matches "(default 1)" and "best (default)". After "(default:" comes a description, which may be reworded.
	statedDefault = regexp.MustCompile(`\(default ([^)]+)\)|(\S+) \(default\)`)
)

// help [COMMAND...] notes the flags that a command's help lists, and does the same for each command below it.
func (s *script) help(ts *testscript.TestScript, args []string) {
	// Unlike ts.Exec, this keeps the pages of help out of the log of a failure.
	page, err := exec.Command("flowcast", slices.Concat(args, []string{"--help"})...).Output()
	ts.Check(err)
	for _, below := range s.facts.addHelp(strings.Join(slices.Concat([]string{"flowcast"}, args), " "), string(page)) {
		s.help(ts, slices.Concat(args, []string{below}))
	}
}

// addHelp returns the commands that the page lists.
func (f facts) addHelp(command, page string) (below []string) {
	_, usage, _ := strings.Cut(page, "Usage:\n")
	for section := range strings.SplitSeq(usage, "\n\n") {
		switch heading, body, _ := strings.Cut(section, "\n"); {
		case strings.HasSuffix(strings.ToLower(heading), "flags:"):
			f.addFlags(command, body)
		case strings.HasSuffix(heading, ":") && heading != "Examples:" && heading != "Aliases:":
			for _, match := range commandLine.FindAllStringSubmatch(body, -1) {
				f.add(command, match[1], "command")
				below = append(below, match[1])
			}
		}
	}
	return below
}

func (f facts) addFlags(command, list string) {
	starts := append(flagLine.FindAllStringIndex(list, -1), []int{len(list)})
	for i, start := range starts[:len(starts)-1] {
		entry := list[start[0]:starts[i+1][0]]
		match := flagLine.FindStringSubmatch(entry)
		shorthand, name, kinds := match[1], match[2], match[3]
		if shorthand != "" {
			f.add(command, name, "shorthand "+shorthand)
		}
		if kinds == "" {
			f.add(command, name, "switch")
		}
		for kind := range strings.FieldsFuncSeq(kinds, func(r rune) bool { return r == '|' }) {
			f.add(command, name, "takes "+kind)
		}
		if stated := statedDefault.FindStringSubmatch(strings.Join(strings.Fields(entry), " ")); stated != nil {
			f.add(command, name, "default "+strings.Trim(stated[1]+stated[2], `"`))
		}
	}
}

func TestHelpIsRead(t *testing.T) {
	f := facts{}
	below := f.addHelp("x", `Prose about --gone N  and more.

Usage:
  x [flags]

Examples:
  x run

Available Commands:
  run         Run it

Flags:
  -n, --name N|NAME   the name,
                      or its number (default "1")
      --rule RULE     best (default) or equal
      --header        the table has one (default: detected)
`)
	want := "x\t--header\tswitch\n" +
		"x\t--name\tdefault 1\tshorthand -n\ttakes N\ttakes NAME\n" +
		"x\t--rule\tdefault best\ttakes RULE\n" +
		"x\trun\tcommand\n"
	if got := f.String(); got != want || !slices.Equal(below, []string{"run"}) {
		t.Errorf("got the commands %q and the facts\n%s\nwant\n%s", below, got, want)
	}
}
