package parallel

import (
	"errors"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

func TestEveryTaskIsDoneOnce(t *testing.T) {
	for _, threads := range []int{0, 1, 3, 200} {
		counts := make([]atomic.Int32, 100)
		Each(threads, len(counts), func(_, task int) { counts[task].Add(1) })
		for task := range counts {
			if n := counts[task].Load(); n != 1 {
				t.Errorf("on %d threads, task %d was done %d times", threads, task, n)
			}
		}
	}
}

func faultyTask() { panic("a fault") }

// failOn gives each of the workers one task, of which one panics.
func failOn(faulty, workers int, ended *atomic.Int32) {
	var begun sync.WaitGroup
	begun.Add(workers)
	Each(workers, workers, func(worker, _ int) {
		begun.Done()
		begun.Wait()
		if worker == faulty {
			faultyTask()
		}
		ended.Add(1)
	})
}

func TestPanicReachesTheCallerWithItsStack(t *testing.T) {
	for faulty := range 3 {
		var ended atomic.Int32
		err := Catch(func() error {
			Each(2, 1, func(int, int) { failOn(faulty, 3, &ended) })
			return nil
		})
		p, ok := errors.AsType[*Panic](err)
		if !ok || p.Value != "a fault" || !strings.Contains(p.Error(), "faultyTask") {
			t.Errorf("worker %d: got %v", faulty, err)
		}
		if n := ended.Load(); n != 2 {
			t.Errorf("worker %d: the caller went on when %d of the 2 others had ended", faulty, n)
		}
	}
}

func TestNoTaskBeginsAfterAPanic(t *testing.T) {
	begun := 0
	err := Catch(func() error {
		Each(1, 10, func(int, int) { begun++; faultyTask() })
		return nil
	})
	if err == nil || begun != 1 {
		t.Errorf("got %v after %d tasks", err, begun)
	}
}

func TestCatchPassesAnErrorOn(t *testing.T) {
	if err := Catch(func() error { return io.EOF }); !errors.Is(err, io.EOF) {
		t.Errorf("got %v", err)
	}
}
