package parquet

import (
	"slices"

	"github.com/scjoin/scjoin/internal/file/column"
)

// A leaf is a column as Parquet stores it. Each of its entries has a repetition level,
// which is 0 where a row starts, and a definition level, which says how many of the
// optional and repeated fields above it are there.
type leaf struct {
	physical int64
	width    int // of a value, or 0 for bytes of any length
	unsigned bool
	typ      column.Type
	node     *column.Node
	levels
}

type levels struct {
	defined uint32   // the definition level of a value that is not null
	lists   []uint32 // for each repeated field above it, the level at which that has an item
}

func (l *leaf) isBytes() bool { return l.physical == typeBytes || l.physical == typeFixedBytes }

func (l *leaf) isInteger() bool { return l.physical == typeInt32 || l.physical == typeInt64 }

// form returns the form of vector that the leaf is read into.
func (l *leaf) form() column.Form {
	switch {
	case !l.isInteger() || l.typ.Meaning != column.Plain:
		return column.Texts
	case l.physical == typeInt32:
		return column.Smalls
	}
	return column.Ints
}

// A schemaParser makes a tree of the footer's list of elements.
type schemaParser struct {
	elements []thrift // those that are left
	leaves   []leaf
}

// mostNesting is far beyond any real schema.
const mostNesting = 100

func (p *schemaParser) next() thrift {
	column.Need(len(p.elements) > 0, "the schema is incomplete")
	e := p.elements[0]
	p.elements = p.elements[1:]
	return e
}

func parseSchema(list thrift) (columns []*column.Node, leaves []leaf) {
	p := schemaParser{elements: slices.Collect(list.items())}
	for range p.next().field(elementChildren).int() {
		columns = append(columns, p.node(levels{}, 0))
	}
	column.Need(len(p.elements) == 0, "the schema has elements to spare")
	return columns, p.leaves
}

// node parses a field. One that is repeated is a list of what it would otherwise be.
func (p *schemaParser) node(above levels, depth int) *column.Node {
	column.Need(depth < mostNesting, "the schema has no end")
	e := p.next()
	repetition := e.field(elementRepetition).int()
	column.Need(repetition >= required && repetition <= repeated, "a column is neither required, optional nor repeated")
	if repetition != required {
		above.defined++
	}
	if repetition == repeated {
		above.lists = append(slices.Clip(above.lists), above.defined)
	}
	n := &column.Node{Name: e.field(elementName).text()}
	if children := e.field(elementChildren).int(); children > 0 || !e.field(elementType).isSet() {
		n.Shape = column.Struct
		for range children {
			n.Children = append(n.Children, p.node(above, depth+1))
		}
		n = annotate(n, e)
	} else {
		l := newLeaf(e, above)
		l.node = n
		n.Leaf, n.Unsupported = len(p.leaves), l.unsupported(e)
		if logical, _ := e.field(elementLogical).member(); logical != logicalNull {
			n.Holds = column.HoldingOf(l.form(), l.width, l.unsigned)
		}
		p.leaves = append(p.leaves, l)
	}
	if repetition == repeated {
		return &column.Node{Name: n.Name, Shape: column.List, Children: []*column.Node{n}}
	}
	return n
}

// converted returns an element's ConvertedType, or -1. A LogicalType overrules it, but for the one that says nothing.
func converted(e thrift) int64 {
	logical, _ := e.field(elementLogical).member()
	if c := e.field(elementConverted); c.isSet() && (logical == 0 || logical == logicalNull) {
		return c.int()
	}
	return -1
}

// annotate turns a group into the list or the map that it stands for, by the format's
// rules for all the layouts that those have had.
func annotate(group *column.Node, e thrift) *column.Node {
	logical, _ := e.field(elementLogical).member()
	if logical == logicalVariant {
		return &column.Node{Name: group.Name, Unsupported: "variants"}
	}
	if len(group.Children) != 1 || group.Children[0].Shape != column.List {
		return group
	}
	item := group.Children[0].Children[0]
	isGroup := item.Shape == column.Struct
	switch old := converted(e); {
	case logical == logicalList || old == convertedList:
		if isGroup && len(item.Children) == 1 && item.Name != "array" && item.Name != group.Name+"_tuple" {
			item = item.Children[0]
		}
		return &column.Node{Name: group.Name, Shape: column.List, Children: []*column.Node{item}}
	case (logical == logicalMap || old == convertedMap || old == convertedKeyValue) && isGroup && len(item.Children) > 0:
		return &column.Node{Name: group.Name, Shape: column.Map, Children: []*column.Node{item}}
	}
	return group
}

func newLeaf(e thrift, above levels) leaf {
	l := leaf{physical: e.field(elementType).int(), levels: above, typ: typeOf(e)}
	// A boolean is unpacked into a byte.
	l.width = map[int64]int{typeBoolean: 1, typeInt32: 4, typeInt64: 8, typeFloat: 4, typeDouble: 8, typeInt96: 12}[l.physical]
	if l.physical == typeFixedBytes {
		l.width = int(e.field(elementLength).int())
	}
	logical, detail := e.field(elementLogical).member()
	old := converted(e)
	l.unsigned = logical == logicalInteger && detail.field(integerIsSigned).kind == thriftFalse ||
		old >= convertedUint8 && old <= convertedUint64
	return l
}
