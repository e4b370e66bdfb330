package sys

import (
	"errors"
	"sync"
)

// ErrDrained is how Take says that there is nothing left. It is not io.EOF, which
// a truncated input may also give.
var ErrDrained = errors.New("no input is left")

// Stages is one worker's view of an ordered pipeline. The three functions share
// that worker's buffers.
type Stages struct {
	Take    func() error // one worker at a time; ErrDrained ends the pipeline
	Process func()       // all workers at once
	Deliver func() error // one worker at a time, in the order of Take
}

// Pipeline runs a pipeline until its input ends, and returns the error of the
// earliest item that had one.
func Pipeline(workers int, newWorker func() Stages) error {
	var (
		input   sync.Mutex
		drained bool
		last    = make(chan error, 1) // carries the outcome of all items taken so far
	)
	last <- nil
	take := func(stages Stages) (previous, outcome chan error, err error) {
		input.Lock()
		defer input.Unlock()
		if drained {
			return nil, nil, nil
		}
		drained = true // should Take panic
		err = stages.Take()
		drained = err != nil
		previous, last = last, make(chan error, 1)
		return previous, last, err
	}
	Parallel(workers, func(int) {
		stages := newWorker()
		for {
			previous, outcome, takeErr := take(stages)
			if outcome == nil || finish(stages, takeErr, previous, outcome) != nil {
				return
			}
		}
	})
	if err := <-last; !errors.Is(err, ErrDrained) {
		return err
	}
	return nil
}

var errPanicked = errors.New("a worker panicked")

// finish processes one item, waits for its turn and passes the turn on.
func finish(stages Stages, takeErr error, previous <-chan error, outcome chan<- error) (err error) {
	err = errPanicked
	defer func() { outcome <- err }()
	if takeErr == nil {
		stages.Process()
	}
	if earlier := <-previous; earlier != nil {
		return earlier
	}
	if takeErr != nil {
		return takeErr
	}
	return stages.Deliver()
}
