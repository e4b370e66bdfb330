package disk

import (
	"cmp"
	"context"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Result is a partition on disk. It owns its Env's folder.
type Result struct{ parts ResultParts }

// ResultParts are the fields of a Result.
type ResultParts struct {
	Env
	Nodes, Edges, Classes int64
	Numeric               bool
	Rounds                []graph.Round
	NodeKeys              spill.File

	classes Table
	bound   uint32 // above every class
}

// NewResult keeps the classes, which it is given in the order of the nodes, under any
// numbers. It counts them if parts has no count.
func NewResult(parts ResultParts, classes Rows) (_ *Result, err error) {
	parts.classes, err = parts.WriteTable(func(yield func(Row) error) error {
		return classes(func(class Row) error {
			class[0] &^= Settled
			parts.bound = max(parts.bound, class[0]+1)
			return yield(class)
		})
	}, "classes", 1)
	if err == nil && parts.Classes == 0 {
		err = parts.numbered(func(class Row) error { parts.Classes = max(parts.Classes, int64(class[0])+1); return nil })
	}
	return &Result{parts}, err
}

// Parts returns the fields.
func (r *Result) Parts() *ResultParts { return &r.parts }

// numbered yields each node's class, renumbered in the order of the classes' first nodes.
func (p *ResultParts) numbered(yield func(Row) error) error {
	classes := p.ScanTable(p.classes, nil)
	var count, node, first uint32
	if 4*int64(p.bound) <= p.Memory/2 {
		numbers := sys.Make[uint32](int(p.bound)) // plus one
		return classes(func(class Row) error {
			if numbers[class[0]] == 0 {
				count++
				numbers[class[0]] = count
			}
			return yield(Row{numbers[class[0]] - 1})
		})
	}
	byClass, byFirst, byNode := p.NewRowSorter(2, 3), p.NewRowSorter(2, 3), p.NewRowSorter(2, 3)
	err := classes(func(class Row) error { node++; return byClass.Add(Row{class[0], node - 1}) })
	if last := p.bound; err == nil {
		err = byClass.Each(func(row Row) error {
			if row[0] != last {
				last, first = row[0], row[1]
			}
			return byFirst.Add(Row{first, row[1]})
		})
	}
	if err == nil {
		err = byFirst.Each(func(row Row) error {
			if row[0] == row[1] {
				count++
			}
			return byNode.Add(Row{row[1], count - 1})
		})
	}
	if err != nil {
		return err
	}
	return byNode.Each(func(row Row) error { return yield(Row{row[1]}) })
}

// Each calls yield with each node's name and class, until yield fails.
func (r *Result) Each(ctx context.Context, yield func(name []byte, class int) error) error {
	p := r.parts
	p.Ctx = ctx
	keys, err := p.OpenRecords(p.NodeKeys)
	if err != nil {
		return err
	}
	var name []byte
	err = p.numbered(func(class Row) error {
		if !keys.Next() {
			return spill.ErrDamaged
		}
		name = AppendName(name[:0], keys.Record)
		return yield(name, int(class[0]))
	})
	return cmp.Or(keys.Close(), err)
}
