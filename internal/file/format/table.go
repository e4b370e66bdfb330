// Package format has the table of file formats, and for each a file that scans it into
// batches. A new format is one such file and one row of the table.
//
// A Source opens a path's files one by one and sniffs each. A File then scans its rows on
// all threads, and delivers them in order.
package format

import (
	"maps"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/arrow"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/parquet"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/question"
)

// A Format is a kind of file.
type Format struct {
	Name       question.Format
	Extensions string // with spaces between them

	// Magic recognizes a binary format. It outweighs even the flag.
	Magic func(head []byte) bool
	// Signature recognizes a text that says what it is. It outweighs the file's name.
	Signature func(head sniff.Head) bool
	// Looks recognizes a text whose name does not tell. It may raise a doubt instead.
	Looks func(l *sniff.Layout, head sniff.Head) bool
	// Open sniffs the rest of a file's layout, and says how it is scanned.
	Open func(f *File) error

	nests bool   // a row may have others inside it
	write writer // starts a file of records
}

// A Catalog is the formats that something can be read from, in the order of the help and of the tests by content.
type Catalog struct {
	Formats []*Format
	// Refused says, by extensions with spaces between them, what to do with files that would be misread as text.
	Refused map[string]string
}

// onlySets are the formats of text that hold nothing but sets.
var onlySets = []*Format{
	{Name: sniff.Lines, Open: openLines, write: writeLines},
	{Name: "spmf", Extensions: ".spmf", Looks: looksSPMF, Open: openSPMF, write: writeLines},
	{Name: sniff.Basket, Extensions: ".basket", Open: OpenDelimited, write: writeBaskets},
	{Name: sniff.Matrix, Open: openMatrix, write: writeMatrix},
	{Name: "gmt", Extensions: ".gmt", Looks: looksGMT, Open: openGMT, write: writeGMT},
	{Name: "arff", Extensions: ".arff", Signature: isARFF, Open: openARFF},
	{Name: "fps", Extensions: ".fps", Signature: isFPS, Open: openFPS},
	{Name: "libsvm", Extensions: ".libsvm .svm .svmlight", Looks: looksLIBSVM, Open: openLIBSVM},
	{Name: "cxt", Extensions: ".cxt", Signature: isContext, Open: openContext},
	{Name: "cnf", Extensions: ".cnf .dimacs", Signature: isCNF, Open: openCNF},
	{Name: "mtx", Extensions: ".mtx", Signature: IsMatrixMarket, Open: openMatrixMarket},
	{Name: "index", Magic: isSavedIndex, Open: openSavedIndex},
}

var tables = []*Format{
	{Name: sniff.TSV, Extensions: ".tsv .tab", Open: OpenDelimited, write: writeTSV},
	{Name: sniff.CSV, Extensions: ".csv", Open: OpenDelimited, write: writeCSV},
	{Name: "arrow", Extensions: ".arrow .feather .ipc", Magic: arrow.Is, nests: true, Open: openArrow, write: writeArrow},
	{Name: "arrows", Extensions: ".arrows", Magic: arrow.Is, nests: true, Open: openArrow, write: writeArrowStream},
	{Name: "parquet", Extensions: ".parquet .pq", Magic: parquet.Is, nests: true, Open: openParquet, write: writeParquet},
	{Name: "xlsx", Extensions: ".xlsx .xlsm", Magic: isWorkbook, Open: openWorkbook},
}

var documents = []*Format{
	{Name: jsonLines, Extensions: ".jsonl .ndjson", nests: true, Open: openJSON, write: writeJSONLines},
	{Name: "json", Extensions: ".json", Looks: looksJSON, nests: true, Open: openJSON, write: writeJSON},
	{Name: tomlFormat, Extensions: ".toml", Looks: looksTOML, nests: true, Open: openTOML},
	{Name: yamlFormat, Extensions: ".yaml .yml", Signature: isYAML, Looks: looksYAML, nests: true, Open: openYAML},
}

// Tables are the formats that hold rows of any kind.
var Tables = Catalog{tables, map[string]string{
	".xls .xlsb .ods": "this kind of spreadsheet; save it as .xlsx or CSV",
	".orc":            "ORC; export it as Parquet",
}}

// Sets are the formats that hold sets, and Results those that hold the answer to a question.
var (
	Sets = Catalog{Formats: onlySets}.With(Tables).With(Catalog{documents, map[string]string{
		".gmx":                   "GMX, which has a set a column; transpose it into GMT",
		".xml .graphml .ttl .nq": "sets in such a file, which the commands for graphs read",
	}})
	Results = Catalog{Formats: slices.Concat(tables, documents)}
)

// With returns the formats of two catalogs.
func (c Catalog) With(other Catalog) Catalog {
	refused := map[string]string{}
	maps.Copy(refused, c.Refused)
	maps.Copy(refused, other.Refused)
	return Catalog{slices.Concat(c.Formats, other.Formats), refused}
}

func (c Catalog) first(is func(*Format) bool) *Format {
	if i := slices.IndexFunc(c.Formats, is); i >= 0 {
		return c.Formats[i]
	}
	return nil
}

// Named returns a format, or nil.
func (c Catalog) Named(name question.Format) *Format {
	return c.first(func(f *Format) bool { return f.Name == name })
}

// ByMagic returns the binary format with which a file starts, or nil.
func (c Catalog) ByMagic(head []byte) *Format {
	return c.first(func(f *Format) bool { return f.IsBinary() && f.Magic(head) })
}

// ByExtension returns the name of the format that a path's name says, or "".
func (c Catalog) ByExtension(path string) question.Format {
	if f := c.first(func(f *Format) bool { return hasWord(f.Extensions, input.Extension(path)) }); f != nil {
		return f.Name
	}
	return ""
}

func hasWord(words, word string) bool { return slices.Contains(strings.Fields(words), word) }

func (c Catalog) names(is func(*Format) bool) (list []string) {
	for _, f := range c.Formats {
		if is(f) {
			list = append(list, string(f.Name))
		}
	}
	return list
}

// Readable lists the formats that can be read.
func (c Catalog) Readable() []string { return c.names(func(f *Format) bool { return f.Open != nil }) }

// Writable lists the formats that records can be written in.
func (c Catalog) Writable() []string { return c.names(func(f *Format) bool { return f.write != nil }) }

// IsBinary reports whether a format, which may be nil, is no text.
func (f *Format) IsBinary() bool { return f != nil && f.Magic != nil }
