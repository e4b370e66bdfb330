package setio

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
)

// Options say how to read a file. The zero value detects what it can, and returns
// an error that names the choices where a file could be read in two ways.
//
// Each flag for reading is a field, such as Format, IDCol, SetCol, ElementCol, Sep, Header, On and Multiset;
// docs/options.md lists them. A column goes by its name, in any letter case, or by its number from 1.
// These fields have no flag:
//
//	Columns, Lists []string          // further columns, for the conditions of a join and for a Writer to show
//	CountValues    bool              // with ByColumn, remember whether a column has repeats, for Unique
//	MaxLine        int               // lowers the limit of 1 GiB on a line or a record
//	Memory         int64             // keeps the reader's buffers in proportion to so many bytes
//	Progress func(fraction float64)  // is told now and then how much of the file has been read
type Options = question.Reading

// A NullRule says what a NULL element means. A NULL set matches nothing.
type NullRule = question.NullRule

// The rules.
const (
	IgnoreNulls = question.IgnoreNulls // it is left out, as in DuckDB
	NeverMatch  = question.NeverMatch  // no set has it, as in PostgreSQL
	RefuseNulls = question.RefuseNulls // it is an error, and so is a NULL set
)

// A MapRule says what the set of a map is.
type MapRule = question.MapRule

// The rules.
const (
	MapKeys  = question.MapKeys  // its keys
	MapPairs = question.MapPairs // each key=value; one whose value is NULL is a NULL element
)

// Check reports an option that is wrong whatever the file holds.
func (s Source) Check() error {
	switch {
	case s.Format != "" && !slices.Contains(format.Sets.Readable(), string(s.Format)):
		return unknownFormat(s.Format, format.Sets.Readable())
	case s.ListDialect != "" && !slices.Contains(cell.DialectNames, s.ListDialect):
		return fail.Option("ListDialect", "{ListDialect} is %q; it must be %s", s.ListDialect, message.OneOf(cell.DialectNames))
	}
	return cmp.Or(s.Options.Check(), input.CheckEncoding(s.Encoding))
}

// limits bound what is read.
type limits struct {
	format.Limits
	element int // bytes
	rows    int64
}

// defaultLimits are far above real use.
func defaultLimits() limits {
	return limits{Limits: format.DefaultLimits(), element: 16 << 20, rows: rel.MaxRows}
}
