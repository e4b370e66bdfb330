package spill

import (
	"os"

	"golang.org/x/sys/unix"
)

func readAhead(file *os.File, from, to int64) {
	_ = unix.Fadvise(int(file.Fd()), from, to-from, unix.FADV_WILLNEED) // it is only a hint
}
