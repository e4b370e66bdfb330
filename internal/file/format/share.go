package format

import "context"

// A worker of a cluster reads one file, or a share of one, and says so in its context.

type (
	shareKey  struct{}
	numberKey struct{}
)

type share struct{ part, parts int }

// WithShare has only one of so many parts of a Parquet file's row groups read. The file is sniffed as a whole.
func WithShare(ctx context.Context, part, parts int) context.Context {
	return context.WithValue(ctx, shareKey{}, share{part, parts})
}

// AsFile has a file read as the one with this number, from 1, among a source's.
func AsFile(ctx context.Context, number int) context.Context {
	return context.WithValue(ctx, numberKey{}, number)
}

// number returns a file's number among its source's.
func (f *File) number() int {
	if number, isGiven := f.ctx.Value(numberKey{}).(int); isGiven {
		return number
	}
	return f.source.FilesBefore + f.source.opened
}
