package bench

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

const (
	sizeLabel  = "number of jobs"
	timesLabel = "processing times"
)

// readTaillard reads every shop of a file in which stages are rows. The size may
// have a seed and two bounds after it. One of Taillard's own shops gets its name.
func readTaillard(l *lines) error {
	for cells := 0; l.text != "" || l.Shops == nil; {
		labelled := l.skip(sizeLabel)
		size := l.integers()
		ok, bare := len(size) == 2 || len(size) == 5, !labelled && len(size) == 2
		switch {
		case l.Shops != nil && (!ok || bare):
			return l.fault(problem.Invalid,
				"there is more after the last stage's row: remove it, or correct the number of stages%s", remarkMend)
		case !ok:
			return l.fault(problem.Missing,
				"the size is missing: begin with the numbers of jobs and of stages, and perhaps a seed and two bounds")
		}
		jobs, stages := size[0], size[1]
		if err := l.passSize(jobs, stages); err != nil {
			return err
		}
		l.skip(timesLabel)
		rows := *l
		s, err := l.byStage(jobs, stages)
		if err != nil {
			return err
		}
		s.Name = recognise(s)
		if bare && s.Name == "" && jobs == stages && jobs > 1 {
			l.caution = problem.New(problem.Ambiguous, "",
				"there are as many jobs as stages, and the rows were read as stages: confirm that with %v, or give %v if they are jobs",
				FormatOption.To(TaillardLayout), FormatOption.To("job-rows"))
		}
		if bare && jobs == 2*stages {
			if _, err := rows.pairs(stages, stages); err == nil {
				l.doubt = fmt.Sprintf("its rows are pairs of a machine and a time, for only %d of its %d jobs", stages, jobs)
			}
		}
		l.skipClosingBounds(s)
		if err := l.add(s, &cells); err != nil {
			return err
		}
	}
	return nil
}

// recognise returns the name of the Taillard shop that has the same times, if any.
func recognise(s *shop.Shop) string {
	sameTime := func(a, b shop.Operation) bool { return a.Mean == b.Mean }
	sameJob := func(a, b shop.Job) bool { return slices.EqualFunc(a.Operations, b.Operations, sameTime) }
	for n := 1; n <= TaillardCount; n++ {
		set := taillardSets[(n-1)/10]
		if set.jobs == len(s.Jobs) && set.stages == len(s.Stages) && slices.EqualFunc(s.Jobs, Taillard(n).Jobs, sameJob) {
			return taillardName(n)
		}
	}
	return ""
}

// WriteTaillard writes the mean times under Taillard's header, with 0 for the
// seed and the bounds.
func WriteTaillard(s *shop.Shop) []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "%s, number of machines, initial seed, upper bound and lower bound :\n", sizeLabel)
	fmt.Fprintf(&b, "%12d%12d%12d%12d%12d\n%s :\n", len(s.Jobs), len(s.Stages), 0, 0, 0, timesLabel)
	for k := range s.Stages {
		for j := range s.Jobs {
			fmt.Fprintf(&b, " %2s", sheet.Format(s.Jobs[j].Operations[k].Mean))
		}
		b.WriteByte('\n')
	}
	return b.Bytes()
}
