package format

import "io"

// A Share is a Source's Reader for a worker of a cluster. Of a Parquet file, only one of so many parts of
// the row groups is read. The file is sniffed as a whole.
type Share struct {
	io.Reader
	Part, Parts int
}

// Number returns a file's number among its graph's, from 1.
func (f *File) Number() int { return f.source.FilesBefore + f.source.opened }
