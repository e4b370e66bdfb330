package setio

import (
	"cmp"
	"io"
	"slices"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/sets"
)

// WriteOptions say how to write. The zero value writes results as TSV without a
// header, and sets as lines.
type WriteOptions struct {
	// The output's format. Without it, the file's extension decides.
	Format Format `flag:"output-format FORMAT" group:"Writing"`
	// The way to compress the output. Without it, the file's extension decides.
	Compression Compression `flag:"compression METHOD" group:"Writing"`
	// Codec compresses the buffers of Arrow (Zstd only) or the pages of Parquet, which
	// otherwise have Snappy.
	Codec Compression

	// Give each row's elements beside its ID.
	ShowSets bool `flag:"show-sets" group:"Result" for:"join maximal minimal"`
	// ShowRColumns and ShowSColumns add, after that, some of the Columns that the side was read with. They
	// have commas between them, and are named as "r_pay" is.
	ShowRColumns, ShowSColumns string
	// ShowMissing, if set, adds to pairs a column with the elements of that
	// side's set that the other lacks.
	ShowMissing scjoin.Side
	// ShowExtra, if set, adds to pairs a column with the elements of that side's set that the other does not ask for.
	ShowExtra scjoin.Side

	// ShowScore, if set, adds to pairs a last column with the fraction of that side's
	// set that the other has. That of an empty set is 1.
	ShowScore scjoin.Side

	// ScoreOfUnion makes that score the fraction of the union that both sets have, as the operator Jaccard does.
	ScoreOfUnion bool

	// Meaning is that of the join, which decides what is missing and the score.
	Meaning *sets.Meaning

	// Give the elements as integers, and not as texts. Any other element is then an error.
	IntegerElements bool `flag:"integer-elements" group:"Result" for:"join maximal minimal"`

	// Write CSV cells that a spreadsheet would run as they are.
	//
	// Those start with =, +, - or @, and otherwise get an apostrophe.
	NoFormulaGuard bool `flag:"no-formula-guard" group:"Writing"`
	// Terminal escapes control characters, which a terminal would obey.
	Terminal bool
}

// Check reports options that are unknown or do not go together.
func (o WriteOptions) Check() error {
	compressions := []Compression{"", Gzip, Zstd}
	switch {
	case o.Format != "" && !slices.Contains(format.Sets.Writable(), string(o.Format)):
		return unknownFormat(o.Format, format.Sets.Writable())
	case !slices.Contains(compressions, o.Compression) || !slices.Contains(compressions, o.Codec):
		return fail.Option("Compression", "the compression must be gzip or zstd")
	case o.Codec != "" && o.Format != Parquet && (o.Codec != Zstd || !isColumnar(o.Format)):
		return fail.Argument("the %s format has no %s codec", cmp.Or(o.Format, TSV), o.Codec)
	case o.ShowMissing != "" && o.ShowMissing != scjoin.R && o.ShowMissing != scjoin.S:
		return fail.Option("ShowMissing", "unknown side %q", o.ShowMissing)
	case o.ShowExtra != "" && o.ShowExtra != scjoin.R && o.ShowExtra != scjoin.S:
		return fail.Option("ShowExtra", "unknown side %q", o.ShowExtra)
	case o.ShowScore != "" && o.ShowScore != scjoin.R && o.ShowScore != scjoin.S:
		return fail.Option("ShowScore", "unknown side %q", o.ShowScore)
	case o.Terminal && (isColumnar(o.Format) || o.Compression != ""):
		return fail.Argument("the output is binary, and would garble the terminal; send it to a file or a pipe")
	}
	return nil
}

func (o WriteOptions) newFile(out io.Writer, columns []records.Column, setFile bool, elements []string) *format.Output {
	return format.Create(out, format.WriteOptions{
		Format: o.Format, Compression: string(o.Compression), Codec: string(o.Codec),
		NoFormulaGuard: o.NoFormulaGuard, Terminal: o.Terminal, Table: setFile, Elements: elements,
	}, columns)
}
