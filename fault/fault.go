// Package fault holds the kinds of error that scjoin's packages return, for errors.Is and errors.As.
//
//	table, err := source.Read(ctx, dict)
//	if unclear, ok := errors.AsType[*fault.AmbiguousError](err); ok {
//		offer(unclear.Readings)
//	} else if errors.Is(err, fault.ErrDamaged) {
//		fetchAgain()
//	}
//
// One error may be of several kinds: a truncated file is an InputError that wraps ErrDamaged.
// A message names an option by its field, between backticks. Its wording may change.
package fault

import (
	"errors"
	"slices"

	"github.com/scjoin/scjoin/internal/message"
)

var (
	// ErrDamaged is the error, wrapped, for a file that is truncated or not as it was written.
	ErrDamaged = errors.New("it is damaged")
	// ErrLimit is the error, wrapped, for work that is past a limit: the memory budget, the
	// length of a line, the number of rows.
	ErrLimit = errors.New("a limit is passed")
)

// An OptionError is a mistake in a call: an option or an argument that is nil, out of range,
// or at odds with another.
type OptionError struct {
	// Field is the option's field, such as "IDCol". It is empty for an argument.
	Field string
	Err   error
}

func (e *OptionError) Error() string { return e.Message().String() }

// Message returns the error's text, with its options as data.
func (e *OptionError) Message() Message {
	text := message.OfError(e.Err)
	if e.Field == "" || slices.Contains(text.Fields(), e.Field) {
		return text
	}
	return message.Of("%v: %v", message.Name(e.Field), text)
}

func (e *OptionError) Unwrap() error { return e.Err }

// An InputError is a file that cannot be read.
type InputError struct {
	Path string
	// Line counts from 1. In a binary format it is the row. It is 0 if no one place is at fault.
	Line int64
	Err  error
}

func (e *InputError) Error() string { return e.Message().String() }

// Message returns the error's text, with its options as data.
func (e *InputError) Message() Message { return message.Of("%s: %v", e.Path, e.Err) }

func (e *InputError) Unwrap() error { return e.Err }

// An AmbiguousError is a file that could be read in several ways, none of which is plainly right.
type AmbiguousError struct {
	Readings []Reading
	Err      error // says all of this in words
}

// A Reading is one way to read a file.
type Reading struct {
	// Meaning is for people, such as "one element a row".
	Meaning string
	// Options are the fields to set, such as "IDCol", with their values. A switch has "true".
	Options map[string]string
}

func (e *AmbiguousError) Error() string { return e.Err.Error() }

func (e *AmbiguousError) Unwrap() error { return e.Err }

// A Message is a text for people. Its method String gives it, with each option by its field.
type Message = message.Text

// A Note is something that a person should be told, though the work goes on.
type Note struct {
	Path string // of the file that it is about, or empty
	Text Message
}

func (n Note) String() string { return n.Message().String() }

// Message returns the note's text after its path.
func (n Note) Message() Message {
	if n.Path == "" {
		return n.Text
	}
	return message.Of("%s: %v", n.Path, n.Text)
}
