package parallel

import (
	"fmt"
	"runtime/debug"
)

// Panic is a recovered panic, with the stack of the goroutine on which it began.
type Panic struct {
	Value any
	Stack []byte
}

// Error includes the stack, because the runtime prints only the last goroutine's if nobody recovers.
func (p *Panic) Error() string { return fmt.Sprintf("%v\n\n%s", p.Value, p.Stack) }

// Catch returns the error of work, or a [*Panic] if it panics.
func Catch(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = asPanic(value)
		}
	}()
	return work()
}

// asPanic is called from the deferred function, while the stack is still that of the panic.
func asPanic(value any) *Panic {
	if p, ok := value.(*Panic); ok {
		return p
	}
	return &Panic{value, debug.Stack()}
}
