package format

import (
	"bytes"
	"io"
)

// Packed is the format of a graph as K²-trees. It is not scanned into batches: package graphio reads
// it in place.
const Packed = "k2"

// PackedMagic starts such a file.
const PackedMagic = "\x89scjk2\r\n"

func isPacked(head []byte) bool { return bytes.HasPrefix(head, []byte(PackedMagic)) }

func openPacked(*File) error { return nil }

// RandomAccess returns all of a file that has not been scanned.
func (f *File) RandomAccess() (io.ReaderAt, int64, error) { return f.in.RandomAccess(f.source.TempDir) }
