package format

import (
	"bytes"
	"io"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
)

// What is here is the means by which a format's file says how it is scanned.

// A Block is whole records of text.
type Block struct {
	Text            []byte
	IsFirst, IsLast bool
}

// A TextPass scans the rest of a file in blocks.
type TextPass struct {
	// Cut is that of input.Blocks. Without it, a lone carriage return becomes a line feed.
	Cut       func(text []byte) int
	AllowsNUL bool
	InOrder   bool // a block depends on those before it, so one thread at a time parses
	// NewParser returns one thread's parser. That gets valid text, which the batch has
	// borrowed, and it sets the batch's Extent.
	NewParser func() func(Block, *column.Batch)
}

// AddTextPass adds a pass over the rest of the file.
func (f *File) AddTextPass(pass TextPass) {
	limits := f.Limits()
	blocks := &input.Blocks{Source: f.in, Size: limits.Block, MaxRecord: limits.Record, Cut: pass.Cut}
	taken := 0
	f.passes = append(f.passes, func() scanner {
		var block Block
		parse := pass.NewParser()
		return scanner{
			take: func(b *column.Batch) (err error) {
				block.Text, err = blocks.Next(block.Text)
				block.IsFirst, block.IsLast = taken == 0, blocks.Ended()
				b.Fraction = f.in.Fraction()
				taken++
				if err == nil && pass.InOrder {
					pass.parse(block, b, parse)
				}
				return err
			},
			parse: func(b *column.Batch) {
				if !pass.InOrder {
					pass.parse(block, b, parse)
				}
			},
		}
	})
}

func (pass TextPass) parse(block Block, b *column.Batch, parse func(Block, *column.Batch)) {
	if pass.Cut == nil {
		input.FixLineEnds(block.Text)
	}
	check := input.Check
	if pass.AllowsNUL {
		check = input.CheckUTF8
	}
	at, invalid := check(block.Text)
	line := 0
	if invalid != nil {
		line = 1 + input.CountLines(block.Text[:at])
	}
	b.Borrow(block.Text)
	parse(block, b)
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

// EachLine makes a parser of blocks out of one of lines.
func EachLine(parse lineParser) func(Block, *column.Batch) {
	return func(block Block, b *column.Batch) {
		for from := 0; from < len(block.Text); {
			to := from + bytes.IndexByte(block.Text[from:], '\n')
			b.Extent++
			if err := parse(b, block.Text, column.Span{From: uint32(from), To: uint32(to)}, int(b.Extent)); err != nil {
				b.FailAt(int(b.Extent), err)
				return
			}
			from = to + 1
		}
	}
}

// AddSerialPass adds a pass in which one thread at a time fills a batch.
func (f *File) AddSerialPass(fill func(b *column.Batch) error) {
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

// addRecordPass adds a pass that gives the fields of each record to a function.
func (f *File) addRecordPass(dialect csv.Dialect, add func(b *column.Batch, text []byte, fields []column.Span, line int) error) {
	takesRuns := f.takesPlainRuns()
	f.AddTextPass(TextPass{Cut: dialect.Cut, NewParser: func() func(Block, *column.Batch) {
		t := dialect.NewTokenizer()
		return func(block Block, b *column.Batch) {
			t.Start(block.Text)
			for t.Next() {
				if err := add(b, block.Text, t.Fields, t.Line); err != nil {
					b.FailAt(t.Line, err)
					return
				}
				if takesRuns {
					f.addPlainRuns(b, t)
				}
			}
			b.Extent = int64(t.Lines)
			if t.Err != nil {
				b.FailAt(t.Line, t.Err)
			}
		}
	}})
}

// AddCountCheck adds a pass that fails unless those before it have seen what a header promised.
func (f *File) AddCountCheck(what string, promised int64, seen *atomic.Int64) {
	f.AddSerialPass(func(*column.Batch) error {
		if seen.Load() != promised {
			return fail.Damage("its header promises %s, but it has %d; it may be truncated",
				message.Count(promised, what), seen.Load())
		}
		return io.EOF
	})
}

// readPreamble gives the next lines to a function, for as long as that wants more.
func (f *File) readPreamble(take func(line []byte) (more bool, err error)) error {
	var line []byte
	for more := true; more; {
		var err error
		f.Text.Lines++
		if line, err = f.in.ReadLine(line[:0], f.Limits().Record); err == io.EOF {
			return fail.Damage("it ends within its header; it may be truncated")
		}
		if err == nil {
			_, err = input.Check(line)
		}
		if err == nil {
			more, err = take(line)
		}
		if err != nil {
			return fail.AtLine(f.Text.Lines, err)
		}
	}
	return nil
}

// checkNoColumns refuses the flags for columns, in a format that says itself where its sets are.
func (f *File) checkNoColumns() error {
	if f.WantsTable() || f.IDCol != "" && f.IDCol != "1" {
		return fail.Errorf("the %s format has no columns to choose; drop {IDCol}, {SetCol} and {ElementCol} for this input",
			f.Format)
	}
	return nil
}
