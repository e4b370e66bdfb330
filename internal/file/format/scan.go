package format

import (
	"errors"
	"io"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/sys"
)

// A scanner is one thread's share in a pass over a file.
type scanner struct {
	// take gets the next piece of the file, one thread at a time. After the last comes io.EOF.
	take func(b *column.Batch) error
	// parse, if set, makes rows of that piece, on all threads at once.
	parse func(b *column.Batch)
}

// A Consumer is one thread's share in building something of a file's rows.
type Consumer struct {
	// Build is called on all threads at once. It reports a fault through the batch.
	Build func(b *column.Batch)
	// Deliver is called in the file's order, for a batch without a fault. It may add one.
	Deliver func(b *column.Batch) error
}

// Scan gives the file's rows to one Consumer for each thread. Its error is the earliest in
// the file, whatever the threads. Unless that is Deliver's own, it names the file.
func (f *File) Scan(newConsumer func() Consumer) error {
	before := f.Text.Lines
	for _, newScanner := range f.passes {
		err := sys.Pipeline(f.source.Threads, func() sys.Stages {
			w := &worker{
				file:     f,
				scanner:  newScanner(),
				consumer: newConsumer(),
				arranger: newArranger(&f.Layout, f.Limits()),
				before:   &before,
			}
			w.batch.Columns = make([]column.Vector, len(f.Roles.Used))
			return sys.Stages{Take: w.take, Process: w.process, Deliver: w.deliver}
		})
		if failed, ok := errors.AsType[takeError](err); ok {
			return f.explain(failed.error, before)
		} else if err != nil {
			return err
		}
	}
	return nil
}

type takeError struct{ error }

// explain places an error in reading on, after so many lines or rows.
func (f *File) explain(err error, before int64) error {
	if _, ok := errors.AsType[input.LimitError](err); ok {
		return f.at(before+1, err)
	}
	if before == 0 {
		return fail.InFile(f.Path, err)
	}
	return fail.InFile(f.Path, fail.Errorf("after %s %d: %w", f.unit(), before, err))
}

func (f *File) at(line int64, err error) error {
	return fail.InFile(f.Path, &fail.PlaceError{Unit: f.unit(), Number: line, Err: err})
}

func (f *File) unit() string {
	if f.isBinary {
		return "row"
	}
	return "line"
}

type worker struct {
	file     *File
	scanner  scanner
	arranger *arranger
	consumer Consumer
	batch    column.Batch
	before   *int64 // the lines that have been delivered
}

func (w *worker) take() error {
	w.batch.Reset()
	w.batch.Fraction = 0
	err := w.file.ctx.Err()
	if err == nil {
		err = w.scanner.take(&w.batch)
	}
	switch err {
	case nil:
		return nil
	case io.EOF:
		return sys.ErrDrained
	}
	return takeError{err}
}

func (w *worker) process() {
	if w.scanner.parse != nil {
		w.scanner.parse(&w.batch)
	}
	if err := w.file.CheckColumns(); err != nil && w.batch.Len > 0 {
		w.batch.Fail(0, err)
	}
	w.arranger.arrange(&w.batch)
	w.consumer.Build(&w.batch)
}

func (w *worker) deliver() error {
	b := &w.batch
	if b.Err == nil {
		if err := w.consumer.Deliver(b); err != nil {
			return err
		}
	}
	if b.Err != nil {
		return w.file.WithNotes(w.file.at(*w.before+b.ErrLine, b.Err))
	}
	*w.before += b.Extent
	return nil
}
