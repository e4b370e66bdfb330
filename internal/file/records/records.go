// Package records writes rows of typed columns, from several threads at once.
package records

import "github.com/scjoin/scjoin/internal/rel"

// A Kind is the type of a column.
type Kind int

// The kinds of column.
const (
	Int Kind = iota
	Text
	Float
	SmallInt     // of 32 bits; only for writing vectors to Arrow
	SmallIntList // of integers that fit 32 bits
	IntList
	TextList
)

// IsList reports whether k is one of the lists.
func (k Kind) IsList() bool { return k >= SmallIntList }

// Item returns the kind of a list's items. Any other kind is its own.
func (k Kind) Item() Kind {
	if k == Text || k == TextList {
		return Text
	}
	return Int
}

// List returns the kind of a list of k.
func (k Kind) List() Kind {
	if k == Text {
		return TextList
	}
	return IntList
}

// A Column is a name and a type.
type Column struct {
	Name string
	Kind Kind
	Type rel.Type // what the integers stand for in Arrow and Parquet, or the bytes of a decimal
}

// A Writer is a file of records.
type Writer interface {
	// NewEncoder returns a buffer for one thread.
	NewEncoder() Encoder
	// Close ends the file, once every encoder is flushed. It does not close the
	// underlying io.Writer.
	Close() error
}

// An Encoder takes each record as one call for each column, in order.
type Encoder interface {
	Int(v int64)
	Float(v float64) // which is finite, but in Arrow and Parquet
	Text(v []byte)
	// Null takes the place of any value.
	Null()
	// List takes n items: nil for a null one, and decimal text in a list of integers.
	// The encoder is done with one item before it asks for the next.
	List(n int, item func(i int) []byte)
	// End ends a record, and returns any error of the Writer so far.
	End() error
	// Flush passes on all ended records.
	Flush() error
}

// Put gives e a value of an Int or a Text column. An integer is in decimal.
func Put(e Encoder, kind Kind, value []byte) {
	if kind == Text {
		e.Text(value)
		return
	}
	n, _ := rel.ParseInt(value)
	e.Int(n)
}
