package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/sys/par"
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
		err := par.Ordered(f.source.Threads, func() par.Stages {
			w := &worker{file: f, scanner: newScanner(), consumer: newConsumer(), arranger: newArranger(&f.Layout), before: &before}
			w.batch.Columns = make([]column.Vector, len(f.Roles.Used))
			return par.Stages{Take: w.take, Process: w.process, Deliver: w.deliver}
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
		return fmt.Errorf("%s: %w", f.Path, err)
	}
	return fmt.Errorf("%s: after %s %d: %w", f.Path, f.unit(), before, err)
}

func (f *File) at(line int64, err error) error {
	return fmt.Errorf("%s: %w", f.Path, &message.PlaceError{Unit: f.unit(), Number: line, Err: err})
}

func (f *File) unit() string {
	if Named(f.Format).IsBinary() {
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
	err := w.file.ctx.Err()
	if err == nil {
		err = w.scanner.take(&w.batch)
	}
	switch err {
	case nil:
		return nil
	case io.EOF:
		return par.ErrDrained
	}
	return takeError{err}
}

func (w *worker) process() {
	if w.scanner.parse != nil {
		w.scanner.parse(&w.batch)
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
		return w.file.at(*w.before+b.ErrLine, b.Err)
	}
	*w.before += b.Extent
	return nil
}

// A block is whole records of text.
type block struct {
	text            []byte
	isFirst, isLast bool
}

// A textPass scans the rest of a file in blocks.
type textPass struct {
	// cut is that of input.Blocks. Without it, a lone carriage return becomes a line feed.
	cut       func(text []byte) int
	allowsNUL bool
	// newParser returns one thread's parser. That gets valid text, which the batch has
	// borrowed, and it sets the batch's Extent.
	newParser func() func(block, *column.Batch)
}

func (f *File) addTextPass(pass textPass) {
	limits := f.source.Limits
	blocks := &input.Blocks{Source: f.in, Size: limits.Block, MaxRecord: limits.Record, Cut: pass.cut}
	taken := 0
	f.passes = append(f.passes, func() scanner {
		var own block
		parse := pass.newParser()
		return scanner{
			take: func(b *column.Batch) (err error) {
				own.text, err = blocks.Next(own.text)
				own.isFirst, own.isLast = taken == 0, blocks.Ended()
				b.Fraction = f.in.Fraction()
				taken++
				return err
			},
			parse: func(b *column.Batch) { pass.parse(own, b, parse) },
		}
	})
}

func (pass textPass) parse(own block, b *column.Batch, parse func(block, *column.Batch)) {
	if pass.cut == nil {
		input.FixLineEnds(own.text)
	}
	check := input.Check
	if pass.allowsNUL {
		check = input.CheckUTF8
	}
	at, invalid := check(own.text)
	line := 0
	if invalid != nil {
		line = 1 + input.CountLines(own.text[:at])
	}
	b.Borrow(own.text)
	parse(own, b)
	// A parser takes any bytes, and may find an earlier fault.
	if invalid != nil && (b.Err == nil || b.ErrLine >= int64(line)) {
		for b.Len > 0 && b.Line(b.Len-1) >= int64(line) {
			b.Len--
		}
		b.FailAt(line, invalid)
	}
}

// A lineParser adds the rows of one line, which ends before its line feed. It calls
// EndRow with the line's number.
type lineParser func(b *column.Batch, text []byte, line column.Span, number int) error

// eachLine makes a parser of blocks out of one of lines.
func eachLine(parse lineParser) func(block, *column.Batch) {
	return func(own block, b *column.Batch) {
		for from := 0; from < len(own.text); {
			to := from + bytes.IndexByte(own.text[from:], '\n')
			b.Extent++
			if err := parse(b, own.text, column.Span{From: uint32(from), To: uint32(to)}, int(b.Extent)); err != nil {
				b.FailAt(int(b.Extent), err)
				return
			}
			from = to + 1
		}
	}
}

// addSerialPass adds a pass in which one thread at a time fills a batch.
func (f *File) addSerialPass(fill func(b *column.Batch) error) {
	f.passes = append(f.passes, func() scanner { return scanner{take: fill} })
}

// addBlank deals with a blank line of a set file that is no table.
func (f *File) addBlank(b *column.Batch, line int) {
	if !f.KeepBlank {
		b.Blanks++
		return
	}
	if f.HasIDs {
		b.IDs.AddSpan(column.Span{})
	}
	b.Sets.EndList()
	b.EndRow(line)
}
