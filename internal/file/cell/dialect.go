package cell

import (
	"regexp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/column"
)

// A Dialect is one program's way to print a list.
type Dialect struct {
	Name     string
	wrappers wrapper
	quotes   string
	nulls    []string // when they are not quoted
	// constants are the only words, besides numbers, that may go without quotes. If it is
	// nil, any may.
	constants []string
	spaced    bool // white space separates the items
	verbatim  bool // a backslash only protects the next character
}

var pythonNulls = []string{"None", "nan", "NaN", "<NA>", "NaT", "null"}

var pythonConstants = []string{"True", "False", "true", "false", "inf", "-inf"}

var (
	// ["a", 1, null]
	json = &Dialect{
		Name:      "json",
		wrappers:  brackets | braces,
		quotes:    `"`,
		nulls:     []string{"null"},
		constants: []string{"true", "false"},
	}
	// ['a', "b'c", None], {'a'}, ('a',), set(), frozenset({1}), array(['a'], dtype=object)
	python = &Dialect{
		Name:      "python",
		wrappers:  brackets | braces | parentheses | numPyArray,
		quotes:    `'"`,
		nulls:     pythonNulls,
		constants: pythonConstants,
	}
	// ['a' 'b'], [1. 2.]
	numPy = &Dialect{
		Name:      "numpy",
		wrappers:  brackets,
		quotes:    `'"`,
		nulls:     pythonNulls,
		constants: pythonConstants,
		spaced:    true,
	}
	// [a, b c, 'd,e', NULL]
	duckDB = &Dialect{Name: "duckdb", wrappers: brackets | braces, quotes: `'"`, nulls: []string{"NULL"}}
	// {a,"b c",NULL}, [0:1]={a,b}
	postgres = &Dialect{Name: "postgres", wrappers: braces, quotes: `"`, nulls: []string{"NULL", "null", "Null"}, verbatim: true}
	// c("a", NA), character(0), "a", 1:3
	rLanguage = &Dialect{
		Name:     "r",
		wrappers: rVector | none,
		quotes:   `"`,
		nulls:    []string{"NA", "NA_character_", "NA_integer_", "NA_real_"},
	}
	// (a, b), as pandas shows a frozenset, and WrappedArray(a, b), as Spark shows an array
	shown = &Dialect{Name: "plain", wrappers: parentheses | scalaList, nulls: []string{"null"}}
	// <a><b>
	tags = &Dialect{Name: "tags", wrappers: angles}
)

// dialects go from the strictest, which wins among those that can read a whole column.
var dialects = []*Dialect{json, python, numPy, postgres, duckDB, shown, tags, rLanguage}

// DialectNames are the dialects that a flag can name.
var DialectNames = []string{postgres.Name, duckDB.Name, python.Name, numPy.Name, json.Name, rLanguage.Name}

// AreLists reports whether a column's cells are all printed lists, or NULL. Some, such
// as (a) and R's "a", look like lists only beside others that plainly are.
func AreLists(cells []string) bool {
	var seen, plain wrapper
	count, filled := 0, 0
	for _, c := range cells {
		if isNull(c) {
			continue
		}
		w, inner := unwrap([]byte(c))
		seen |= w
		filled++
		if IsList([]byte(c)) || w == parentheses && strings.Contains(string(inner.Of([]byte(c))), ", ") {
			plain |= w
			count++
		}
	}
	switch {
	case plain == rVector:
		return true
	case seen == parentheses && plain != 0: // which remarks such as (see a, b) are too
		return minorShare*count >= filled
	}
	return plain != 0 && seen == plain
}

// minorShare is one over the least share of a column that is more than an accident.
const minorShare = 10

// fewCells is the size of a column that is too small to tell between dialects that both fit.
const fewCells = 10

// ChooseDialects settles, from a sample of a column, how its lists are read. A name
// chooses a dialect. Otherwise those come first that read the most cells, and a later one
// serves only for a cell that the first cannot read at all. The rival, if there is one,
// fits as well as the first and gives other elements.
func (s *Style) ChooseDialects(cells []string, name string) (rival string) {
	if i := slices.IndexFunc(dialects, func(d *Dialect) bool { return d.Name == name }); i >= 0 {
		s.Dialects = dialects[i : i+1]
		return ""
	}
	cells = slices.DeleteFunc(slices.Clone(cells), isNull)
	for i, c := range cells {
		if plain, was := UncopyArray(nil, []byte(c)); was && s.MayBeCopy {
			cells[i] = string(plain)
		}
	}
	trials := map[*Dialect]trial{}
	for _, d := range dialects {
		// R's lone elements would fit anything.
		if d != rLanguage || slices.ContainsFunc(cells, isRVector) {
			s.Dialects, trials[d] = append(s.Dialects, d), s.try(d, cells)
		}
	}
	slices.SortStableFunc(s.Dialects, func(a, b *Dialect) int { return trials[b].read - trials[a].read })
	best := trials[s.Dialects[0]]
	isTelling := slices.ContainsFunc(cells, tellsItsDialect.MatchString)
	if isTelling || s.Dialects[0] == json || len(cells) >= fewCells && best.hasValues {
		return ""
	}
	for _, d := range s.Dialects[1:] {
		if t := trials[d]; t.read == len(cells) && t.items != best.items && slices.Contains(DialectNames, d.Name) {
			return d.Name
		}
	}
	return ""
}

// tellsItsDialect matches quotes, and numbers as only NumPy prints them.
var tellsItsDialect = regexp.MustCompile(`['"]|\d\.[ \]]|\de[+-]\d\d|\[ +\d|\d  +\d`)

func isRVector(cell string) bool {
	w, _ := unwrap([]byte(cell))
	return w == rVector
}

// A trial is how a dialect fares on a sample.
type trial struct {
	read      int    // cells
	items     string // of the first few, as their number and which are null
	hasValues bool
}

func (s *Style) try(d *Dialect, cells []string) (t trial) {
	parser := s.NewSplitter().list
	var items column.Vector
	for _, c := range cells {
		items.Reset(column.Texts)
		items.AddData([]byte(c))
		err := parser.parse(d, &items, column.Span{To: uint32(len(c))})
		if err != nil && !isFinal(err) {
			continue
		}
		t.read++
		for i := range items.Len {
			t.hasValues = t.hasValues || !items.IsNull(i)
			if t.read < fewCells {
				t.items += map[bool]string{true: "∅", false: "•"}[items.IsNull(i)]
			}
		}
	}
	return t
}
