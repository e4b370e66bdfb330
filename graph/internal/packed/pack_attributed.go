package packed

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/internal/rel"
)

func (c *collector) pack(ctx context.Context, w io.Writer) error {
	var e k2.Encoder
	c.names.write(&e)
	c.values.write(&e)
	nodeOrder := c.nodes.group(c.names.final)
	edgeOrder := c.edges.group(c.names.final)
	c.writeNodeNames(&e)
	if err := c.writeItems(&e, &c.nodes, nodeOrder); err != nil {
		return err
	}
	if err := c.writeItems(&e, &c.edges, edgeOrder); err != nil {
		return err
	}
	if err := c.writeTopology(&e); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	_, err := write(w, WithAttributes, &e)
	return err
}

// writeNodeNames writes each node's name, and each name's node plus one.
func (c *collector) writeNodeNames(e *k2.Encoder) {
	nameOf := make([]uint32, len(c.nodeNames))
	nodeOf := make([]uint32, len(c.names.final))
	for i, n := range c.nodeNames {
		node, name := c.nodes.final[i], c.names.final[n]
		nameOf[node] = name
		nodeOf[name] = node + 1
	}
	k2.AddInts(e, nameOf)
	k2.AddInts(e, nodeOf)
}

func (l *lexicon) write(e *k2.Encoder) {
	texts := slices.Sorted(maps.Keys(l.numbers))
	l.final = make([]uint32, len(texts))
	for i, text := range texts {
		l.final[l.numbers[text]] = uint32(i)
	}
	e.AddTexts(texts)
}

// group numbers the items by type, and returns them in that order.
func (d *draft) group(finalNames []uint32) []uint32 {
	for item, name := range d.types {
		d.types[item] = finalNames[name]
	}
	order := rel.Sequence(len(d.types))
	slices.SortFunc(order, func(a, b uint32) int { return cmp.Or(cmp.Compare(d.types[a], d.types[b]), cmp.Compare(a, b)) })
	d.final = make([]uint32, len(order))
	for i, item := range order {
		d.final[item] = uint32(i)
	}
	return order
}

func (c *collector) writeItems(e *k2.Encoder, d *draft, order []uint32) error {
	var types, ends []uint32
	for i, item := range order {
		if i+1 == len(order) || d.types[item] != d.types[order[i+1]] {
			types = append(types, d.types[item])
			ends = append(ends, uint32(i+1))
		}
	}
	k2.AddInts(e, types)
	k2.AddInts(e, ends)
	e.Numbers(uint64(len(d.attributes)))
	dense := denseTable{spec: k2.Spec{Rows: uint32(len(order)), Layers: 1, Memory: c.left + leastMemory}}
	byText := func(a, b uint32) int { return cmp.Compare(c.names.final[a], c.names.final[b]) }
	for _, name := range slices.SortedFunc(maps.Keys(d.attributes), byText) {
		settings := d.attributes[name]
		for i, s := range settings {
			settings[i] = setting{d.final[s.item], c.values.final[s.value]}
		}
		if err := writeAttribute(e, c.names.final[name], settings, &dense); err != nil {
			return err
		}
	}
	return k2.Encode(e, dense.spec, k2.Sorted(dense.spec, dense.cells))
}

// A denseTable is the matrix of the dense attributes so far.
type denseTable struct {
	spec  k2.Spec
	cells []k2.Cell
}

// writeAttribute takes an attribute for dense if it has few values, each of many items.
func writeAttribute(e *k2.Encoder, name uint32, settings []setting, dense *denseTable) error {
	const leastUses, mostValues = 8, 256
	slices.SortFunc(settings, func(a, b setting) int {
		return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.item, b.item))
	})
	settings = slices.Compact(settings)
	var distinct, items []uint32
	for _, s := range settings {
		distinct = append(distinct, s.value)
		items = append(items, s.item)
	}
	distinct = slices.Compact(distinct)
	first := slices.Min(items)
	values := make([]uint32, slices.Max(items)-first+1)
	for _, s := range settings {
		if values[s.item-first] != 0 {
			return errors.New("a node is given twice, with two values for one attribute")
		}
		values[s.item-first] = s.value + 1
	}
	isDense := len(distinct) <= mostValues && len(settings) >= leastUses*len(distinct)
	if isDense {
		first = dense.spec.Columns
		values = distinct
		items = nil
		for _, s := range settings {
			column, _ := slices.BinarySearch(distinct, s.value)
			dense.cells = append(dense.cells, k2.Cell{Row: s.item, Column: first + uint32(column)})
		}
		dense.spec.Columns += uint32(len(distinct))
	}
	e.Numbers(uint64(name), uint64(len(settings)), uint64(first), flag(isDense))
	k2.AddInts(e, values)
	k2.AddInts(e, items)
	return nil
}

// A placedEdge has its cell's place in Z-order.
type placedEdge struct {
	z    uint64
	edge uint32
}

// placedEdges are sorted by their cells.
type placedEdges []placedEdge

// startsCell also holds for the end.
func (all placedEdges) startsCell(i int) bool {
	return i == 0 || i == len(all) || all[i].z != all[i-1].z
}

func (c *collector) writeTopology(e *k2.Encoder) error {
	all := make(placedEdges, len(c.links))
	for edge, link := range c.links {
		all[edge] = placedEdge{k2.Z(c.nodes.final[link[0]], c.nodes.final[link[1]]), c.edges.final[edge]}
	}
	slices.SortFunc(all, func(a, b placedEdge) int { return cmp.Or(cmp.Compare(a.z, b.z), cmp.Compare(a.edge, b.edge)) })
	nodes := uint32(len(c.nodeNames))
	spec := k2.Spec{Rows: nodes, Columns: nodes, Layers: 1, IsPlain: true}
	if err := k2.Encode(e, spec, all.eachCell); err != nil {
		return err
	}
	all.writeLists(e)
	return nil
}

func (all placedEdges) eachCell(visit func(z uint64, layer uint32)) error {
	for i, p := range all {
		if all.startsCell(i) {
			visit(p.z, 0)
		}
	}
	return nil
}

// writeLists writes the edges of each cell, and the cell of each edge.
func (all placedEdges) writeLists(e *k2.Encoder) {
	var (
		first, next []uint32
		isLast      []bool
	)
	multi, cellOf := e.Stream(), make([]uint32, len(all))
	for i, p := range all {
		isFirst, endsCell := all.startsCell(i), all.startsCell(i+1)
		switch {
		case isFirst && endsCell:
			multi.AppendBit(false)
			first = append(first, p.edge+1)
		case isFirst:
			multi.AppendBit(true)
			first = append(first, uint32(len(next)))
			fallthrough
		default:
			next = append(next, p.edge+1)
			isLast = append(isLast, endsCell)
		}
		cellOf[p.edge] = uint32(len(first) - 1)
	}
	k2.AddInts(e, first)
	k2.AddInts(e, next)
	lasts := e.Stream()
	for _, is := range isLast {
		lasts.AppendBit(is)
	}
	k2.AddInts(e, cellOf)
}
