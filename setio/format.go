package setio

import (
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/question"
)

// A Format is a kind of file.
type Format = question.Format

// The formats that hold sets and results, and before them Lines, SPMF and Basket, which hold only sets.
const (
	Lines       Format = "lines"   // a set a line, with white space between the elements
	SPMF        Format = "spmf"    // the same, with @ lines, -1 and -2
	Basket      Format = "basket"  // a set a record, with an element in each field
	CSV         Format = "csv"     // delimited text: a table, or baskets if it looks so
	TSV         Format = "tsv"     // CSV with tabs
	JSON        Format = "json"    // one array or object
	JSONLines   Format = "jsonl"   // a value for each row
	Arrow       Format = "arrow"   // an IPC file, also called Feather
	ArrowStream Format = "arrows"  // an IPC stream
	Parquet     Format = "parquet" // a Parquet file
)

// Further formats of sets. Only the first two can be written.
const (
	Matrix       Format = "matrix" // a table with a column for each element
	GMT          Format = "gmt"    // gene sets
	ARFF         Format = "arff"   // Weka's, dense or sparse
	FPS          Format = "fps"    // chemfp's fingerprints
	LIBSVM       Format = "libsvm" // a label and then index:value
	MatrixMarket Format = "mtx"    // a row's set is its columns that are not zero
	CXT          Format = "cxt"    // Burmeister's formal contexts
	CNF          Format = "cnf"    // DIMACS: a clause is a set of literals
	YAML         Format = "yaml"   // read as JSON is; each document of a stream is a record
	TOML         Format = "toml"   // read as JSON is
	Excel        Format = "xlsx"   // a sheet of a workbook
)

func unknownFormat(f Format, known []string) error {
	return fail.Option("Format", "unknown format %q; it must be %s", f, message.OneOf(known))
}

func holdsOnlySets(f Format) bool {
	return format.Sets.Named(f) != nil && format.Results.Named(f) == nil
}

func isColumnar(f Format) bool { return format.Sets.Named(f).IsBinary() }

// A Compression is a way to compress output. On input it is told by content.
type Compression string

// The compressions.
const (
	Gzip Compression = "gzip"
	Zstd Compression = "zstd"
)

// ByExtension returns what a file's name says of it, as in "pairs.csv.gz". Either
// result is empty if the name does not say.
func ByExtension(path string) (Format, Compression) {
	return format.Sets.ByExtension(path), Compression(input.CompressionOf(path))
}
