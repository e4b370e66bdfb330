package question

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/fail"
)

// Reading says how to read a file of sets. The zero value detects what it can, and returns
// an error that names the choices where a file could be read in two ways.
//
// A column goes by its name, in any letter case, or by its number from 1. The column
// "filename" has a file's path within its folder or glob.
type Reading struct {
	// The input's format, in place of the one that is detected.
	Format Format `flag:"format FORMAT" group:"Reading" is:"sided"`

	// Take the IDs from a column, by its name or number, or from several with commas between them.
	// In lines, 1 is the first word.
	//
	// The default is a column named "id".
	IDCol string `flag:"id-col COLUMN" group:"Reading" kind:"columns" is:"sided"`

	// Take the sets from a column, from a path such as labels.name, or from several: a,b or 4-6 or 'part*'.
	// Without it, they are in the only column of lists.
	//
	// The set of several columns is their values, or their names if they all say yes or no.
	SetCol string `flag:"set-col COLUMN" group:"Reading" kind:"columns" is:"sided"`

	// Read a long table, with one element a row in a column, or in several: a,b.
	//
	// The element of several is a CSV record of their values. A table of one column needs no IDCol, and is one set.
	ElementCol string `flag:"element-col COLUMN" group:"Reading" kind:"columns" is:"sided"`

	// In a long table, take from a column how many of the element there are.
	//
	// It implies Multiset, under which the numbers of a matrix are counts too.
	CountCol string `flag:"count-col COLUMN" group:"Reading" for:"join maximal minimal beam" kind:"columns" is:"sided"`

	// In a matrix or in the columns of {SetCol}, any cell that is not empty or NULL says that its column is present.
	Filled bool `flag:"filled" group:"Reading" is:"sided"`

	// The text between the elements within a cell.
	Sep string `flag:"sep TEXT" group:"Reading" is:"sided"`

	// The program that printed the lists in cells, in place of the one that is detected.
	//
	// It is "postgres", "duckdb", "python", "numpy", "json" or "r".
	ListDialect string `flag:"list-dialect PROGRAM" group:"Reading" is:"sided"`

	// Read a map as the set of its keys, or of its pairs as key=value.
	//
	// Without it, a map is an error.
	Maps MapRule `flag:"maps PARTS" group:"Reading" is:"sided"`

	// Take the rows from the array at a path such as data.items, in JSON, YAML, TOML, Arrow or Parquet.
	Records string `flag:"records PATH" group:"Reading" is:"sided"`

	// Read this sheet of a workbook, by its name or number, in place of the first that is not empty.
	Sheet string `flag:"sheet SHEET" group:"Reading" kind:"columns" is:"sided"`

	// The text between fields, in place of the one that is detected.
	Delimiter string `flag:"delimiter TEXT" group:"Reading" is:"sided"`

	// The first row names the columns.
	Header bool `flag:"header" group:"Reading" false:"NoHeader" is:"sided"`

	// The first row is data.
	NoHeader bool `flag:"no-header" group:"Reading" is:"sided"`

	// The header has N rows, of which the first names the columns.
	HeaderRows int `flag:"header-rows N" group:"Reading" is:"sided"`

	// Pass over the first N lines of a text.
	SkipLines int `flag:"skip-lines N" group:"Reading" is:"sided"`

	// The encoding of a text that is neither UTF-8 nor has a byte-order mark, such as windows-1252.
	Encoding string `flag:"encoding NAME" group:"Reading" hint:"utf-8 utf-16le utf-16be windows-1252 shift_jis gbk" is:"sided"`

	// Raise no doubt: read as the other options and the defaults say.
	AsIs bool `flag:"as-is" group:"Reading" is:"sided neutral"`

	// Read a blank line as an empty set, in place of skipping it.
	KeepBlank bool `flag:"keep-blank" group:"Reading" is:"sided"`

	// Read a cell or an element that is this word, such as NA, as NULL. It may be repeated.
	NullWords []string `flag:"null WORD" group:"Reading" is:"sided"`

	// The rule for a NULL element.
	Nulls NullRule `flag:"nulls RULE" group:"Reading" default:"ignore" is:"sided"`

	// The decimal mark of the numbers in text that are compared, where their cells leave that open.
	Decimal string `flag:"decimal MARK" group:"Reading" for:"join setcover beam" of:"point comma" is:"sided"`

	// The order of day, month and year in the dates that are compared, where their cells leave that open.
	DateOrder string `flag:"date-order ORDER" group:"Reading" for:"join beam" of:"dmy mdy ymd" is:"sided"`

	// Compare only rows that agree in a column, or in several: a,b.
	//
	// A typed key goes by its value, and one in text by its spelling. A row whose key is NULL matches nothing.
	On string `flag:"on COLUMN" group:"Question" for:"join maximal minimal beam" kind:"columns" is:"sided"`

	// Count the repeats of an element.
	Multiset bool `flag:"multiset" group:"Question" for:"join maximal minimal beam"`

	// Take each column of each table as a set, named FILE:COLUMN.
	//
	// That leaves out NULLs and empty cells, and a column that has nothing else.
	ByColumn bool `flag:"by-column" group:"Question" for:"join maximal minimal"`

	// With {ByColumn}, take the files of a folder, or of its key=value folders, as one table.
	MergeParts bool `flag:"merge-parts" group:"Question" for:"join maximal minimal"`

	// Columns are read beside the sets, for Where and Rank of package scjoin and for a Writer to show.
	// So do Lists, whose cells are read as sets are, for Excludes and the rank "has". Package extmem
	// adds the columns that it needs itself.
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
	Threads int `like:"question.Options.Threads"`

	// Put temporary files in this folder, in place of the system's.
	//
	// A columnar input is copied there if it is compressed or comes through a pipe.
	TempDir string `flag:"temp-dir DIR" group:"Resources" for:"-beam" kind:"folder" is:"neutral"`

	// Progress, if set, is told now and then what fraction of the file has been
	// read, or 0 if its size is unknown. Calls do not overlap.
	Progress func(fraction float64) `json:"-" beam:"-"`
}

// A Format is a kind of file.
type Format string

// A NullRule says what a NULL element means.
type NullRule string

// The rules, as package setio describes them.
const (
	IgnoreNulls NullRule = "ignore"
	NeverMatch  NullRule = "never-match"
	RefuseNulls NullRule = "error"
)

// A MapRule says what the set of a map is.
type MapRule string

// The rules, as package setio describes them.
const (
	MapKeys  MapRule = "keys"
	MapPairs MapRule = "pairs"
)

// Check reports a value that is out of range, and options that do not go together.
func (o Reading) Check() error {
	switch {
	case !slices.Contains([]NullRule{"", IgnoreNulls, NeverMatch, RefuseNulls}, o.Nulls):
		return fail.Option("Nulls", "{Nulls} is %q; it must be ignore, never-match or error", o.Nulls)
	case !slices.Contains([]MapRule{"", MapKeys, MapPairs}, o.Maps):
		return fail.Option("Maps", "{Maps} is %q; it must be keys or pairs", o.Maps)
	case !slices.Contains([]string{"", "point", "comma"}, o.Decimal):
		return fail.Option("Decimal", "{Decimal} is %q; it must be point or comma", o.Decimal)
	case !slices.Contains([]string{"", "dmy", "mdy", "ymd"}, o.DateOrder):
		return fail.Option("DateOrder", "{DateOrder} is %q; it must be dmy, mdy or ymd", o.DateOrder)
	case strings.ContainsAny(o.Delimiter, "\"\r\n\x00") || !utf8.ValidString(o.Delimiter):
		return fail.Option("Delimiter", "{Delimiter} is %q; it must be text without a quote or a line end", o.Delimiter)
	case o.Header && o.NoHeader:
		return fail.Option("Header", "{Header} and {NoHeader} cannot be used together")
	case o.HeaderRows > 0 && o.NoHeader:
		return fail.Option("HeaderRows", "{HeaderRows} and {NoHeader} cannot be used together")
	case o.CountCol != "" && o.ElementCol == "":
		return fail.Option("CountCol", "{CountCol} needs {ElementCol}")
	case o.Filled && (o.ElementCol != "" || o.Sep != "" || o.ByColumn):
		return fail.Option("Filled",
			"{Filled} does not look into cells, so it cannot be used with {ElementCol}, {Sep} or {ByColumn}")
	case o.SetCol != "" && o.ElementCol != "":
		return fail.Option("SetCol", "{SetCol} and {ElementCol} cannot be used together")
	}
	return cmp.Or(
		fail.IfNegative("HeaderRows", o.HeaderRows), fail.IfNegative("SkipLines", o.SkipLines),
		fail.IfNegative("MaxLine", o.MaxLine),
		fail.IfNegative("Memory", o.Memory), fail.IfNegative("Threads", o.Threads), o.checkByColumn())
}

func (o Reading) checkByColumn() error {
	switch {
	case !o.ByColumn && (o.MergeParts || o.CountValues):
		return fail.Option("MergeParts", "{MergeParts} and {Unique} need {ByColumn}")
	case !o.ByColumn:
		return nil
	case cmp.Or(o.IDCol, o.SetCol, o.ElementCol, o.On, o.Sep) != "":
		return fail.Option("ByColumn",
			"{ByColumn} takes every column as it is; drop {IDCol}, {SetCol}, {ElementCol}, {Sep} and {On}")
	case o.Multiset || o.Format == "basket" || o.Format == "matrix":
		return fail.Option("ByColumn", "{ByColumn} cannot be used with {Multiset}, baskets or a matrix")
	case len(o.Columns)+len(o.Lists) > 0:
		return fail.Option("ByColumn", "with {ByColumn} a set is a column, and has no other columns beside it")
	}
	return nil
}
