// Package fail makes the errors of package fault.
package fail

import (
	"context"
	"fmt"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/message"
)

// A worded is an error whose message keeps its options as data.
type worded struct {
	text   message.Text
	causes []error
}

func (e *worded) Error() string { return e.text.String() }

func (e *worded) Message() message.Text { return e.text }

func (e *worded) Unwrap() []error { return e.causes }

// Errorf is fmt.Errorf with the formats of message.Of. It takes the place of fmt.Errorf everywhere, as that
// would turn the options of a wrapped error into plain text.
func Errorf(format string, args ...any) error {
	return &worded{message.Of(format, args...), []error{fmt.Errorf(format, args...)}}
}

// Limit is Errorf for an error that wraps fault.ErrLimit.
func Limit(format string, args ...any) error { return ofKind(fault.ErrLimit, Errorf(format, args...)) }

// Damage is Errorf for an error that wraps fault.ErrDamaged.
func Damage(format string, args ...any) error {
	return ofKind(fault.ErrDamaged, Errorf(format, args...))
}

// Reworded returns an error with another message.
func Reworded(err error, text message.Text) error { return &worded{text, []error{err}} }

func ofKind(kind, err error) error { return &worded{message.OfError(err), []error{err, kind}} }

// Option is Errorf for a fault.OptionError about a field.
func Option(field, format string, args ...any) error {
	return &fault.OptionError{Field: field, Err: Errorf(format, args...)}
}

// Argument is Errorf for a fault.OptionError about an argument.
func Argument(format string, args ...any) error { return Option("", format, args...) }

// Negative returns the error for a field that is below zero.
func Negative(field string) error { return Option(field, "it cannot be negative") }

// IfNegative returns that error if a field's value is below zero, and otherwise nil.
func IfNegative[T int | int64](field string, value T) error {
	if value < 0 {
		return Negative(field)
	}
	return nil
}

// Nil returns the error for an argument that is nil.
func Nil(what string) error { return Argument("the %s is nil", what) }

// Context returns the error of a context that has ended, or is nil.
func Context(ctx context.Context) error {
	if ctx == nil {
		return Nil("context")
	}
	return ctx.Err()
}
