package cli

import (
	"errors"

	"golang.org/x/sys/unix"
)

// checkFileLimit refuses to start with so few descriptors that Go's runtime would crash.
func checkFileLimit() error {
	const needed = 3 // two for the runtime, and a file
	for range needed {
		fd, err := unix.Open("/", unix.O_PATH|unix.O_CLOEXEC, 0)
		if errors.Is(err, unix.EMFILE) {
			return err
		}
		defer unix.Close(fd)
	}
	return nil
}
