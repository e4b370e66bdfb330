package setio

import "github.com/scjoin/scjoin/internal/file/textio"

// A Format is a kind of file.
type Format string

// The formats. Lines, SPMF and Basket hold only sets; the others hold results too.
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

var formats = []Format{Lines, SPMF, Basket, CSV, TSV, JSON, JSONLines, Arrow, ArrowStream, Parquet}

func (f Format) holdsOnlySets() bool { return f == Lines || f == SPMF || f == Basket }

func (f Format) isColumnar() bool { return f == Arrow || f == ArrowStream || f == Parquet }

// A Compression is a way to compress output. On input it is told by content.
type Compression string

// The compressions.
const (
	Gzip Compression = "gzip"
	Zstd Compression = "zstd"
)

var (
	formatOf = map[string]Format{
		".spmf": SPMF, ".basket": Basket, ".csv": CSV, ".tsv": TSV, ".tab": TSV, ".json": JSON, ".jsonl": JSONLines, ".ndjson": JSONLines,
		".arrow": Arrow, ".feather": Arrow, ".ipc": Arrow, ".arrows": ArrowStream, ".parquet": Parquet, ".pq": Parquet,
	}
)

// ByExtension returns what a file's name says of it, as in "pairs.csv.gz". Either
// result is empty if the name does not say.
func ByExtension(path string) (Format, Compression) {
	return formatOf[textio.Extension(path)], Compression(textio.CompressionOf(path))
}
