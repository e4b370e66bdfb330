package setio

import (
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// Options say how to read a file. The zero value detects what it can, and returns
// an error that names the choices where a file could be read in two ways.
//
// A column goes by its name, in any letter case, or by its number from 1. The column
// "filename" has a file's path within its folder or glob.
type Options struct {
	// Format is detected from the content and the name if it is empty.
	Format Format
	// IDCol is the column of the rows' IDs. The default is a column named "id". In the
	// lines format it can only be "1", the first word. It may be several, with commas between them.
	IDCol string
	// SetCol is the column that holds the sets, or a path into one, as in "labels.name". The
	// default is the only list column. It may be several, as "a,b", "4-6" or "part*". The set is then their
	// values, or their names if they all say yes or no.
	SetCol string
	// ElementCol is the column of a long table that holds one element a row. With several, as "a,b",
	// an element is a CSV record of their values. A table of one column needs no IDCol, and is one set.
	ElementCol string
	// Sep is what separates the elements within a cell.
	Sep string
	// ListDialect is the program that printed the lists in a column's cells: "postgres",
	// "duckdb", "python", "numpy", "json" or "r". Otherwise the column's first cells decide.
	ListDialect string
	// Maps says what the set of a map is. Without it, a map is an error.
	Maps MapRule
	// Records is the path, in JSON, YAML, TOML, Arrow or Parquet, to the array whose items are the rows.
	Records string
	// Sheet is a workbook's sheet, by name or by number from 1. The default is the first.
	Sheet string
	// Delimiter is the text between the fields of delimited text.
	Delimiter string
	// Header and NoHeader say whether delimited text starts with the columns' names.
	Header, NoHeader bool
	// HeaderRows, unless it is zero, is the number of the header's rows. The first names the columns.
	HeaderRows int
	// SkipLines is the number of lines to pass over at the start of a text file.
	SkipLines int
	// Encoding names the encoding of text that is neither UTF-8 nor marked, such as
	// "windows-1252".
	Encoding string
	// KeepBlank makes each blank line an empty set. Otherwise it is skipped.
	KeepBlank bool
	// Nulls is IgnoreNulls if it is empty.
	Nulls NullRule
	// NullWords are the cells and elements that stand for NULL, such as "NA".
	NullWords []string

	// On is the column of each row's key. A join then pairs only rows with the same key, which
	// is compared as an element is. It may be several, with commas between them. A row whose key is NULL matches nothing.
	On string
	// Multiset makes the repeats of an element count.
	Multiset bool
	// ByColumn makes a set of each column of each table, with the ID "FILE:COLUMN". It leaves
	// out NULLs and empty cells, and a column that has nothing else.
	ByColumn bool

	// MergeParts makes ByColumn take the files of one folder, or of its key=value folders, as one table.
	MergeParts bool

	// Columns ride along with the sets, for Where and Rank of package scjoin and for a Writer to show.
	// So do Lists, whose cells are read as sets are, for Excludes and the rank "has". Only the calls of
	// packages scjoin and extmem can join such sets. The latter adds the columns that it needs itself.
	Columns, Lists []string
	// CountValues makes ByColumn remember whether a column has repeats, for Unique of package scjoin.
	CountValues bool

	// MaxLine, unless it is zero, lowers the limit of 1 GiB on a line or a record. Those
	// of under 512 KiB may pass all the same.
	MaxLine int
	// Memory, unless it is zero, keeps the reader's buffers in proportion to so many bytes. A
	// longer line, Parquet page or zstd window than that allows is an error.
	Memory int64

	// Threads is the number of threads that parse. Zero means all processors.
	Threads int
	// TempDir is where a columnar input is copied if it is compressed or comes through
	// a pipe. The default is the system's.
	TempDir string
	// Progress, if set, is told now and then what fraction of the file has been
	// read, or 0 if its size is unknown. Calls do not overlap.
	Progress func(fraction float64)

	limits limits // the defaults, if they are zero
}

// A NullRule says what a NULL element means. A NULL set matches nothing.
type NullRule string

// The rules.
const (
	IgnoreNulls NullRule = "ignore"      // it is left out, as in DuckDB
	NeverMatch  NullRule = "never-match" // no set has it, as in PostgreSQL
	RefuseNulls NullRule = "error"       // it is an error, and so is a NULL set
)

// A MapRule says what the set of a map is.
type MapRule string

// The rules.
const (
	MapKeys  MapRule = "keys"  // its keys
	MapPairs MapRule = "pairs" // each key=value; one whose value is NULL is a NULL element
)

// Check reports a value that is wrong whatever the file holds.
func (o Options) Check() error {
	switch {
	case o.Format != "" && !slices.Contains(format.Readable(sniff.Sets), string(o.Format)):
		return unknownFormat(o.Format, format.Readable(sniff.Sets))
	case !slices.Contains([]NullRule{"", IgnoreNulls, NeverMatch, RefuseNulls}, o.Nulls):
		return fail.Option("Nulls", "`Nulls` is %q; it must be ignore, never-match or error", o.Nulls)
	case o.MaxLine < 0:
		return fail.Negative("MaxLine")
	case o.Memory < 0:
		return fail.Negative("Memory")
	case o.Threads < 0:
		return fail.Negative("Threads")
	case o.ByColumn && (o.IDCol != "" || o.SetCol != "" || o.ElementCol != "" || o.On != "" || o.Sep != ""):
		return fail.Option("ByColumn", "`ByColumn` takes every column as it is; drop `IDCol`, `SetCol`, `ElementCol`, `Sep` and `On`")
	case o.ByColumn && (o.Multiset || o.Format == Basket || o.Format == Matrix):
		return fail.Option("ByColumn", "`ByColumn` cannot be used with `Multiset`, baskets or a matrix")

	case o.ByColumn && len(o.Columns)+len(o.Lists) > 0:
		return fail.Option("ByColumn", "with `ByColumn` a set is a column, and has no other columns beside it")
	case !o.ByColumn && (o.MergeParts || o.CountValues):
		return fail.Option("MergeParts", "`MergeParts` and `Unique` need `ByColumn`")
	case o.ListDialect != "" && !slices.Contains(cell.DialectNames, o.ListDialect):
		return fail.Option("ListDialect", "`ListDialect` is %q; it must be %s", o.ListDialect, message.OneOf(cell.DialectNames))
	case !slices.Contains([]MapRule{"", MapKeys, MapPairs}, o.Maps):
		return fail.Option("Maps", "`Maps` is %q; it must be keys or pairs", o.Maps)
	}
	return o.flags().Check()
}

// flags returns what the options say about a file's layout.
func (o Options) flags() sniff.Flags {
	return sniff.Flags{
		Content: sniff.Sets, Format: string(o.Format),
		Delimiter: sniff.Unescape(o.Delimiter), Header: o.Header, NoHeader: o.NoHeader, HeaderRows: o.HeaderRows, SkipLines: o.SkipLines, Encoding: o.Encoding,
		IDCol: o.IDCol, SetCol: o.SetCol, ElementCol: o.ElementCol, Sep: sniff.Unescape(o.Sep), KeepBlank: o.KeepBlank,
		ListDialect: o.ListDialect, Maps: string(o.Maps), Records: o.Records, Sheet: o.Sheet, Nulls: o.NullWords,
		Columns: o.Columns, Lists: o.Lists, MergeParts: o.MergeParts, KeyCol: o.On, ByColumn: o.ByColumn,
	}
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
