package arrow

import (
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
)

// A layout is how an Arrow type lies in its buffers.
type layout int

const (
	unsupported layout = iota
	allNull
	integers
	floats
	booleans
	spelled // values of a fixed width that have a column.Type
	structs
	offsetText
	viewText
	offsetList
	viewList
	fixedList
)

// arrowTypes describes the members of the union Type, by their tag.
var arrowTypes = [...]struct {
	plural  string
	layout  layout
	buffers int
	width   int // of an offset
}{
	1:  {"nulls", allNull, 0, 0},
	2:  {"integers", integers, 2, 0},
	3:  {"floating-point numbers of an odd width", floats, 2, 0},
	4:  {"bytes", offsetText, 3, 4},
	5:  {"text", offsetText, 3, 4},
	6:  {"booleans", booleans, 2, 0},
	7:  {"decimals", unsupported, 2, 0},
	8:  {"dates", unsupported, 2, 0},
	9:  {"times", unsupported, 2, 0},
	10: {"timestamps", unsupported, 2, 0},
	11: {"intervals", unsupported, 2, 0},
	12: {"lists", offsetList, 2, 4},
	13: {"structs", structs, 1, 0},
	14: {"unions", unsupported, 1, 0},
	15: {"fixed-size bytes", unsupported, 2, 0},
	16: {"lists", fixedList, 1, 0},
	17: {"maps", offsetList, 2, 4},
	18: {"durations", unsupported, 2, 0},
	19: {"bytes", offsetText, 3, 8},
	20: {"text", offsetText, 3, 8},
	21: {"lists", offsetList, 2, 8},
	22: {"run-end encoded values", unsupported, 0, 0},
	23: {"bytes", viewText, 2, 0},
	24: {"text", viewText, 2, 0},
	25: {"lists", viewList, 3, 4},
	26: {"lists", viewList, 3, 8},
}

// A field is a node of an Arrow schema.
type field struct {
	name, plural  string
	layout        layout
	buffers       int
	width         int // of a number or an offset, or the length of a fixed-size list
	signed, isMap bool
	children      []*field
	typ           column.Type

	// A dictionary-coded field is integers that stand for the values of another.
	values     *field
	dictionary int64
}

// A schemaParser bounds its work, because tables in a damaged buffer may form a cycle.
type schemaParser struct {
	budget       int
	oldUnions    bool // before version 5, a union has a validity buffer
	dictionaries map[int64]*field
	leaves       []*field
}

func (p *schemaParser) fields(tables []flatTable, depth int) (fields []*field) {
	const mostDepth = 256
	p.budget -= len(tables)
	column.Need(p.budget >= 0 && depth < mostDepth, "the schema has no end")
	for _, t := range tables {
		fields = append(fields, p.field(t, depth))
	}
	return fields
}

func (p *schemaParser) field(t flatTable, depth int) *field {
	tag, detail := t.number(2, 1), t.table(3)
	if tag < 1 || tag >= int64(len(arrowTypes)) {
		column.Must(fail.Errorf("a column has the unknown Arrow type %d; the file is damaged, or newer than this reader", tag))
	}
	kind, name := arrowTypes[tag], t.vector(0, 1)
	p.budget -= len(name) / 64
	f := &field{
		name:    string(name),
		plural:  kind.plural,
		layout:  kind.layout,
		buffers: kind.buffers,
		width:   kind.width,
		isMap:   tag == mapTag,
	}
	f.children = p.fields(t.tables(5), depth+1)
	switch {
	case f.layout == integers:
		f.setInteger(detail)
		if metadataOf(t.tables(6))["ARROW:extension:name"] == "pandas.period" {
			f.layout, f.plural, f.typ.Meaning = unsupported, column.Periods, column.Period
		}
	case f.layout == floats:
		f.setFloat(detail)
	case f.layout == fixedList:
		f.width = int(detail.number(0, 4))
	case tag == unionTag:
		f.buffers += int(detail.number(0, 2) & 1)
		if p.oldUnions {
			f.buffers++
		}
	case f.layout == unsupported:
		f.setType(tag, detail, metadataOf(t.tables(6)))
	}
	column.Need(!f.isList() || len(f.children) == 1 && f.width >= 0, "a list has no type of item")
	column.Need(!f.isMap || f.children[0].layout == structs && len(f.children[0].children) == 2, "a map has no keys and values")
	coding := t.table(4)
	if coding.buf == nil {
		return f
	}
	f.typ.IsOrdered = coding.number(2, 1) != 0
	coded := &field{
		name:       f.name,
		layout:     integers,
		buffers:    2,
		width:      4,
		signed:     true,
		values:     f,
		dictionary: coding.number(0, 8),
	}
	if index := coding.table(1); index.buf != nil {
		coded.setInteger(index)
		column.Need(coded.layout == integers, "the indexes of a dictionary have an odd width")
	}
	if other := p.dictionaries[coded.dictionary]; other != nil {
		areScalars := len(f.children) == 0 && len(other.children) == 0
		column.Need(areScalars && other.layout == f.layout && other.form() == f.form() && other.typ == f.typ,
			"two types share a dictionary")
	}
	p.dictionaries[coded.dictionary] = f
	return coded
}

func (f *field) isList() bool { return f.layout >= offsetList }

func (f *field) decoded() *field {
	if f.values != nil {
		return f.values
	}
	return f
}

// form returns the form of vector that a scalar field is read into.
func (f *field) form() column.Form {
	f = f.decoded()
	switch {
	case f.layout != integers:
		return column.Texts
	case f.width == 8:
		return column.Ints
	}
	return column.Smalls
}

// nodes describes fields, and adds the scalars among them to the parser's leaves.
func (p *schemaParser) nodes(fields []*field) (nodes []*column.Node) {
	for _, f := range fields {
		f = f.decoded()
		n := &column.Node{Name: f.name}
		switch {
		case f.isMap:
			n.Shape = column.Map
		case f.isList():
			n.Shape = column.List
		case f.layout == structs:
			n.Shape = column.Struct
		case f.layout == unsupported:
			n.Unsupported = f.plural
		default:
			n.Leaf, p.leaves = len(p.leaves), append(p.leaves, f)
			n.Type = f.typ.InResult(f.plainKind())
			if f.layout != allNull {
				n.Holds = column.HoldingOf(f.form(), f.width, !f.signed)
			}
		}
		if n.Shape != column.Scalar {
			n.Children = p.nodes(f.children)
		}
		nodes = append(nodes, n)
	}
	return nodes
}
