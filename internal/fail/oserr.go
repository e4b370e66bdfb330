package fail

import (
	"errors"
	"io/fs"
	"os"
)

// This file trims the errors of the operating system for messages.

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
