package intake

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"github.com/scjoin/scjoin/internal/sys/temp"
)

// A replay remembers what is read from a stream, in case the stream proves too large
// for memory and must be read again. It keeps the start in memory and the rest in a
// temporary file. If that cannot be written, only reading again fails.
type replay struct {
	source io.Reader
	opened *os.File // the source, if it is the replay's to close
	dir    string

	start []byte
	rest  *temp.File
	size  int64 // of rest
	err   error
}

// ReplayMemory is how much of a stream is kept in memory. Tests lower it.
var ReplayMemory = 32 << 20

func (r *replay) Read(p []byte) (int, error) {
	n, err := r.source.Read(p)
	switch {
	case r.err != nil:
	case r.rest == nil && len(r.start)+n <= ReplayMemory:
		r.start = append(r.start, p[:n]...)
	default:
		if r.rest == nil {
			if r.rest, r.err = temp.Create(r.dir, 0o600); r.err != nil {
				break
			}
			_ = os.Remove(r.rest.Name()) // at once, where the system allows it
		}
		_, r.err = r.rest.Write(p[:n])
		r.size += int64(n)
	}
	return n, err
}

func (r *replay) close() {
	if r.rest != nil {
		r.rest.Remove()
	}
	if r.opened != nil {
		_ = r.opened.Close()
	}
	*r = replay{}
}

// A rereader reads what a replay has seen, and then the rest of its stream.
type rereader struct {
	r   *replay
	all io.Reader
}

func (a *rereader) Read(p []byte) (int, error) {
	if a.r.err != nil {
		return 0, fmt.Errorf("it does not fit in memory, and a copy could not be kept (see `TempDir`): %w", a.r.err)
	}
	if a.all == nil {
		a.all = io.MultiReader(bytes.NewReader(a.r.start), io.NewSectionReader(a.r.rest, 0, a.r.size), a.r.source)
		a.r.start = nil
	}
	return a.all.Read(p)
}
