// Package fail makes the errors of package fault.
package fail

import (
	"context"
	"fmt"

	"github.com/scjoin/scjoin/fault"
)

// A marked is an error that is also of some kind, which its message leaves out.
type marked struct{ err, kind error }

func (m marked) Error() string { return m.err.Error() }

func (m marked) Unwrap() []error { return []error{m.err, m.kind} }

// Limit is fmt.Errorf for an error that wraps fault.ErrLimit.
func Limit(format string, args ...any) error {
	return &marked{fmt.Errorf(format, args...), fault.ErrLimit}
}

// Damage is fmt.Errorf for an error that wraps fault.ErrDamaged.
func Damage(format string, args ...any) error {
	return &marked{fmt.Errorf(format, args...), fault.ErrDamaged}
}

// Option is fmt.Errorf for a fault.OptionError about a field.
func Option(field, format string, args ...any) error {
	return &fault.OptionError{Field: field, Err: fmt.Errorf(format, args...)}
}

// Argument is fmt.Errorf for a fault.OptionError about an argument.
func Argument(format string, args ...any) error { return Option("", format, args...) }

// Negative returns the error for a field that is below zero.
func Negative(field string) error { return Option(field, "it cannot be negative") }

// Nil returns the error for an argument that is nil.
func Nil(what string) error { return Argument("the %s is nil", what) }

// Context returns the error of a context that has ended, or is nil.
func Context(ctx context.Context) error {
	if ctx == nil {
		return Nil("context")
	}
	return ctx.Err()
}
