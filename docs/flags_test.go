package docs_test

import (
	"slices"
	"strings"
	"testing"

	"mvdan.cc/sh/v3/syntax"

	"github.com/flowcast/flowcast/internal/engine/method"
)

// flagsByCommand reads the flags of flowcast and of every command under it from their help.
func flagsByCommand(t *testing.T) map[string][]string {
	flags := map[string][]string{}
	var visit func(command string)
	visit = func(command string) {
		help, err := flowcastCommand(t, append(strings.Fields(command), "--help")...).Output()
		if err != nil {
			t.Fatalf("flowcast %s --help: %v", command, err)
		}
		before, list, _ := strings.Cut(string(help), "\nFlags:\n")
		flags[command] = captures(`(?m)^  (?:-\w,|   ) (--[\w-]+)`, list)
		_, children, _ := strings.Cut(before, "\nAvailable Commands:\n")
		for _, child := range captures(`(?m)^  (\w+)`, children) {
			if child != "help" && child != "completion" { // cobra's own
				visit(strings.TrimSpace(command + " " + child))
			}
		}
	}
	visit("")
	if len(flags["experiment run"]) == 0 {
		t.Fatalf("the help was not understood: %v", flags)
	}
	// The help tells of these only in a sentence. With --help the flags are parsed, and nothing is run.
	hidden := strings.Fields(`--history-column actual=A --history-sheet 1 --history-unit hours
		--history-decimal point --history-encoding gbk`)
	if output, err := flowcastCommand(t, append([]string{"solve", "--help"}, hidden...)...).CombinedOutput(); err != nil {
		t.Fatalf("%q: %v\n%s", hidden, err, output)
	}
	flags["solve"] = append(flags["solve"], captures(flagPattern, strings.Join(hidden, " "))...)
	return flags
}

// commandsIn returns the words of each command in a shell script. A word with quotes or variables is empty.
func commandsIn(t *testing.T, script string) [][]string {
	file, err := syntax.NewParser().Parse(strings.NewReader(script), "")
	if err != nil {
		t.Fatalf("%v\n%s", err, script)
	}
	var commands [][]string
	for node := range syntax.Preorder(file) {
		if call, ok := node.(*syntax.CallExpr); ok {
			var words []string
			for _, word := range call.Args {
				words = append(words, word.Lit())
			}
			commands = append(commands, words)
		}
	}
	return commands
}

const flagPattern = `(?:^|\s)(--[a-z][\w-]*)`

func TestFlags(t *testing.T) {
	flags := flagsByCommand(t)
	pages := readPages(t)

	t.Run("in commands exist, also where those are not run", func(t *testing.T) {
		for _, p := range pages {
			for _, b := range p.blocks {
				if b.language == "sh" {
					checkFlags(t, p, b, flags)
				}
			}
		}
	})

	t.Run("in the text exist", func(t *testing.T) {
		var known []string
		for _, list := range flags {
			known = append(known, list...)
		}
		for _, p := range pages {
			for _, flag := range captures(flagPattern, strings.Join(p.code(), " ")) {
				// That page has the flags of the benchmark program.
				if !slices.Contains(known, flag) && p.path != "docs/research/benchmarks.md" {
					t.Errorf("%s: no command has the flag %s", p.path, flag)
				}
			}
		}
	})

	t.Run("are all documented", func(t *testing.T) {
		ownPages := map[string][]string{
			"generate":          {"research/generate"},
			"fit":               {"reference/history"},
			"serve":             {"reference/web"},
			"worker":            {"research/cluster"},
			"experiment run":    {"research/experiments", "research/cluster"},
			"experiment report": {"research/statistics"},
		}
		for command, list := range flags {
			names := ownPages[command]
			if names == nil {
				names = []string{"reference/commands", "reference/tables", "reference/history", "reference/calendar"}
			}
			documented := []string{"--help", "--version"}
			for _, name := range names {
				documented = append(documented, captures(flagPattern, strings.Join(readPage(t, "docs/"+name+".md").code(), " "))...)
			}
			for _, flag := range list {
				if !slices.Contains(documented, flag) {
					t.Errorf("the pages %v lack %s %s", names, command, flag)
				}
			}
		}
	})
}

func checkFlags(t *testing.T, p page, b block, flags map[string][]string) {
	for _, words := range commandsIn(t, b.text) {
		args, ok := flowcastArgs(words)
		if !ok || len(args) == 0 {
			continue
		}
		command := args[0]
		if command == "experiment" && len(args) > 1 {
			command += " " + args[1]
		}
		if flags[command] == nil {
			t.Errorf("%s:%d: there is no command %q", p.path, b.line, command)
		}
		for _, flag := range captures(flagPattern, strings.Join(args, " ")) {
			if !slices.Contains(flags[command], flag) {
				t.Errorf("%s:%d: %s has no flag %s", p.path, b.line, command, flag)
			}
		}
	}
}

func TestEveryMethodAndParameterIsDocumented(t *testing.T) {
	documented := readPage(t, "docs/research/methods.md").code()
	for _, m := range method.All() {
		names := []string{m.Name}
		for _, p := range m.Params {
			names = append(names, p.Name)
		}
		for _, name := range names {
			if !slices.Contains(documented, name) {
				t.Errorf("methods.md lacks %s", name)
			}
		}
	}
}
