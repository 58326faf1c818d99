// Command bench measures flowcast beside its rivals and beside published figures.
//
//	go run ./internal/lab/bench SUITE [flags]
//
// Run it on a quiet machine. Without arguments it lists the suites and the flags.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

type suite struct {
	name, about string
	// needs lists the flags that must be given.
	needs []string
	run   func(*bench) error
}

var suites = []suite{
	{"quality", "flowcast at 1 s beside the yardstick at 10 s, in each family of shops", []string{"corpus", "yardstick"}, quality},
	{"exponential", "ta001–ta090 with exponential times, beside the published figures", []string{"reference"}, exponential},
	{"kernel", "cells per second of the insertion and hybrid kernels, beside the yardstick", nil, kernels},
	{"tardiness", "expected tardiness on lines, beside the yardstick", []string{"corpus", "yardstick"}, tardiness},
	{"hybrid", "parallel machines with releases, beside the yardstick", []string{"yardstick"}, hybrid},
	{"lists", "plans with lists beside one order, and beside the recorded figures of a plain annealer", nil, lists},
	{"annealer", "the figures of that annealer, anew", []string{"annealer"}, annealer},
	{"rules", "cells per second of the loops for lists, beside that annealer's", []string{"annealer-loops"}, rules},
	{"ends", "the ends of a front, beside runs for one objective", []string{"corpus"}, ends},
	{"fixed", "setups, tardiness and parallel machines at fixed times, beside the best known", []string{"corpus"}, fixed},
	{"flexible", "Brandimarte's flexible job shops, beside the best known", []string{"corpus"}, flexible},
	{"machines", "the metal shop beside the due-date rule and the reference's speed, and ten times that shop", nil, machines},
	{"taillard", "all 120 Taillard shops at fixed times, beside the best known", []string{"reference"}, taillard},
	{"peer", "twelve hard Taillard shops at fixed times, beside another solver or its figures", []string{"reference"}, peer},
	{"large", "time, memory and quality on large shops, on all cores", nil, large},
	{"growth", "time and memory of reading and solving, from 50 to 10,000 jobs", nil, growth},
	{"estimate", "the time of 100,000 fresh runs, with their statistics", nil, estimate},
	{"tail", "the cost of a move for a percentile or cvar, beside the mean's", nil, tail},
	{"threads", "one run on two threads, beside two runs on one", nil, threads},
	{"cluster", "two workers beside two local cores, and the cost of a run's dispatch", nil, cluster},
	{"gneh", "sim-gneh on two Taillard shops of each size, beside its paper's figures", []string{"reference"}, gneh},
	{"ils", "the three variants of sim-ils as the variance grows", nil, ils},
	{"nsga2", "nsga2 beside the baselines of its paper", nil, nsga2},
	{"methods", "auto beside each published method on that method's problem, at equal time", []string{"corpus"}, methods},
}

// bench is the flags of one run of a suite, and where it prints.
type bench struct {
	out io.Writer
	// scratch is a folder for files, which goes when the suite ends.
	scratch string

	yardstick, yardstickAVX2 string
	peer, annealer           string
	annealerLoops            string
	reference, corpus        string
	examples                 string
	seeds, runs              int
	scale                    float64
	rivalTime                time.Duration
	only                     *regexp.Regexp
}

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(args []string, out io.Writer) error {
	if len(args) == 1 && args[0] == childCommand {
		return child(os.Stdin, out)
	}
	b := &bench{out: out}
	flags := b.flags()
	if len(args) == 0 || slices.Contains(args, "-h") || slices.Contains(args, "--help") {
		usage(out, flags)
		return nil
	}
	at := slices.IndexFunc(suites, func(s suite) bool { return s.name == args[0] })
	if at < 0 {
		return fmt.Errorf("there is no suite %q; name the suite first, and see --help for the list", args[0])
	}
	s := suites[at]
	if err := flags.Parse(args[1:]); err != nil {
		return err
	}
	switch {
	case flags.NArg() > 0:
		return fmt.Errorf("%q is no flag; run one suite at a time", flags.Arg(0))
	case b.seeds < 1 || b.runs < 2 || !(b.scale > 0) || b.rivalTime < 0:
		return errors.New("--seeds, --scale and --rival-time must be above 0, and --runs above 1")
	}
	for _, name := range s.needs {
		if f := flags.Lookup(name); f.Value.String() == "" {
			_, about := flag.UnquoteUsage(f)
			return fmt.Errorf("the suite %s needs --%s, %s", s.name, name, about)
		}
	}
	scratch, err := os.MkdirTemp("", "flowcast-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	b.scratch = scratch
	b.printf("%s: %s\n", s.name, s.about)
	b.printf("%s, %d cores, kernel tier %s, %s %s/%s\n",
		processor(), runtime.NumCPU(), kernel.Best().Name, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	b.printf("seeds %d, scale %g\n", b.seeds, b.scale)
	return s.run(b)
}

func (b *bench) flags() *flag.FlagSet {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.StringVar(&b.yardstick, "yardstick", "", "the yardstick's `binary`, built for this processor")
	flags.StringVar(&b.yardstickAVX2, "yardstick-avx2", "", "the yardstick's `binary`, built for AVX2")
	flags.StringVar(&b.annealer, "annealer", "", "the `binary` of the plain annealer over lists")
	flags.StringVar(&b.annealerLoops, "annealer-loops", "", "the `binary` of that annealer with testdata/annealer_loops.cpp")
	flags.StringVar(&b.peer, "peer", "", "the `binary` of fontanf/shopschedulingsolver (default its recorded figures)")
	flags.StringVar(&b.reference, "reference", "", "the `folder` of reference figures")
	flags.StringVar(&b.corpus, "corpus", "", "the `folder` of public benchmark files")
	flags.StringVar(&b.examples, "examples", "examples", "the `folder` of flowcast's examples")
	flags.IntVar(&b.seeds, "seeds", 1, "average each shop over the seeds 1 to `N`")
	flags.IntVar(&b.runs, "runs", 50_000, "score every order on `N` fresh scenarios")
	flags.Float64Var(&b.scale, "scale", 1, "multiply every time budget by `X`")
	flags.DurationVar(&b.rivalTime, "rival-time", 0, "the yardstick's `time` for a search, before --scale (default flowcast's)")
	flags.Func("only", "run the shops whose names match `regexp`", func(text string) (err error) {
		b.only, err = regexp.Compile(text)
		return err
	})
	return flags
}

func usage(out io.Writer, flags *flag.FlagSet) {
	fmt.Fprint(out, "Usage: go run ./internal/lab/bench SUITE [flags]\n\nSuites:\n")
	for _, s := range suites {
		fmt.Fprintf(out, "  %-12s %s\n", s.name, s.about)
	}
	fmt.Fprint(out, "\nFlags:\n")
	flags.SetOutput(out)
	flags.PrintDefaults()
}

func (b *bench) printf(format string, args ...any) { fmt.Fprintf(b.out, format, args...) }

// budget scales a time. It is never 0, which Solve would take for no limit on time.
func (b *bench) budget(d time.Duration) time.Duration {
	return max(time.Duration(b.scale*float64(d)), time.Microsecond)
}

func (b *bench) wants(name string) bool { return b.only == nil || b.only.MatchString(name) }

func processor() string { return cmp.Or(procField("/proc/cpuinfo", "model name"), "unnamed processor") }

// procField returns a field of one of Linux's status files, or "" where there is none.
func procField(path, field string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == field {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
