// Package parallel shares numbered tasks among goroutines, and carries their panics to the caller.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Each calls do for every task from 0 to tasks−1, on at most threads goroutines,
// and waits for all. Calls with the same worker number never overlap, so a
// worker may own scratch memory. No result should depend on that number.
//
// If a call panics, no more tasks begin. Once those under way have ended, Each
// panics on the caller's goroutine with the first [*Panic].
func Each(threads, tasks int, do func(worker, task int)) {
	var next atomic.Int64
	var first atomic.Pointer[Panic]
	work := func(worker int) {
		defer func() {
			if value := recover(); value != nil {
				first.CompareAndSwap(nil, asPanic(value))
			}
		}()
		for task := int(next.Add(1)) - 1; task < tasks && first.Load() == nil; task = int(next.Add(1)) - 1 {
			do(worker, task)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(threads, tasks); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
	if p := first.Load(); p != nil {
		panic(p)
	}
}
