package fail

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/message"
)

// A PlaceError is an error at a numbered line or row of a file.
type PlaceError struct {
	Unit   string // "line", "row" or "record"
	Number int64
	Err    error
}

func (e *PlaceError) Error() string { return e.Message().String() }

// Message returns the error's text, with its options as data.
func (e *PlaceError) Message() message.Text { return message.Of("%s %d: %v", e.Unit, e.Number, e.Err) }

func (e *PlaceError) Unwrap() error { return e.Err }

// AtLine places err, unless it is nil, at a line.
func AtLine(line int64, err error) error {
	if err == nil {
		return nil
	}
	return &PlaceError{"line", line, err}
}

// InQuery places an error at a byte of a query.
func InQuery(text string, offset int, err error) error {
	before := text[:offset]
	line := int64(1 + strings.Count(before, "\n"))
	column := 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return &fault.InputError{Path: "the query", Line: line, Err: Errorf("line %d, column %d: %w", line, column, err)}
}

// InFile names the file of an error. The end of a context is not the file's fault.
func InFile(path string, err error) error {
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	e := &fault.InputError{Path: path, Err: err}
	if place, ok := errors.AsType[*PlaceError](err); ok {
		e.Line = place.Number
	}
	return e
}

// WithoutPath strips the operation and path from a file error, for a caller that
// names the file itself.
func WithoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}
