//go:build !unix

package sys

import (
	"errors"
	"io/fs"
	"os"
)

func isDescriptor(string) bool { return false }

func openDescriptor(string) (*os.File, error) { return nil, errors.ErrUnsupported }

func mayWrite(string) bool { return true }

func keepOwner(*os.File, fs.FileInfo) {}

func isUnsupported(err error) bool { return errors.Is(err, errors.ErrUnsupported) }
