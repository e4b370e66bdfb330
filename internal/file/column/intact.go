package column

import (
	"io"

	"github.com/scjoin/scjoin/internal/fail"
)

// This file lets the readers of binary formats check a file as they go.
//
// Those readers check very many offsets and counts, so a failed check panics, and Guard
// turns that into an error where control leaves the reader.

// ErrDamaged is the error for a file that breaks its format's promises.
var ErrDamaged = fail.Damage("the file is damaged or truncated")

// A failure is an error on its way up through a reader.
type failure struct{ error }

// Must fails with err, unless that is nil.
func Must(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// Need fails unless something that the format promises is so.
func Need(ok bool, otherwise string) {
	if !ok {
		damaged(otherwise)
	}
}

func damaged(why string) { Must(fail.Errorf("%w: %s", ErrDamaged, why)) }

// Decoded is Check for the error of a decoder, which means damage.
func Decoded(err error) {
	if err != nil {
		damaged(err.Error()) // not wrapped, as it may be io.EOF
	}
}

// Guard turns a failed check into *err. Any other panic is a fault of the reader and not of the
// file, so it goes on. Guard must be deferred.
func Guard(err *error) {
	switch p := recover().(type) {
	case nil:
	case failure:
		*err = p.error
	default:
		panic(p)
	}
}

// ReadAt fills p from an offset.
func ReadAt(source io.ReaderAt, p []byte, offset int64) {
	if n, err := source.ReadAt(p, offset); n < len(p) {
		Need(err != io.EOF, "it ends part-way")
		Must(err)
	}
}
