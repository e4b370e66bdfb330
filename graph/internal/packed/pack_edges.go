package packed

import (
	"encoding/binary"

	"github.com/scjoin/scjoin/graph/internal/diskgraph"
	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/graph/internal/succinct"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// sorted returns distinct rows in order, each made of an edge's cell. They can be gone through again.
func (p *packer) sorted(rowOf func(k2.Cell) diskgraph.Row) (diskgraph.Rows, error) {
	sorter := p.NewRowSorter(3, 2)
	err := p.Edges(func(e diskgraph.Row) error {
		_, row := p.place(e[0])
		_, column := p.place(e[2])
		layer, _ := p.edgeLabels.Find(e[1])
		return sorter.Add(rowOf(k2.Cell{Row: row, Layer: layer, Column: column}))
	})
	if err != nil {
		return nil, err
	}
	return p.Keep(sorter.Each)
}

func (p *packer) writeEdges() error {
	spec := k2.Spec{
		Rows: p.sizes[shared] + p.sizes[subjects], Columns: p.sizes[shared] + p.sizes[objects], Layers: p.layers,
		IsInterleaved: p.Structure == Interleaved, IsPlain: p.IsPlain, Memory: p.Memory / 4,
	}
	rows, err := p.sorted(func(c k2.Cell) diskgraph.Row {
		z := k2.Z(c.Row, c.Column)
		if spec.IsInterleaved {
			return diskgraph.Row{uint32(z >> 32), uint32(z), c.Layer}
		}
		return diskgraph.Row{c.Layer, uint32(z >> 32), uint32(z)}
	})
	if err != nil {
		return err
	}
	extents := make([]uint64, 3*p.layers)
	err = p.writeForest(spec, func(visit func(z uint64, layer uint32)) error {
		clear(extents)
		return rows(func(row diskgraph.Row) error {
			if spec.IsInterleaved {
				row = diskgraph.Row{row[2], row[0], row[1]}
			}
			extents[3*row[0]]++
			visit(uint64(row[1])<<32|uint64(row[2]), row[0])
			return nil
		})
	})
	if err != nil {
		return err
	}
	if p.Structure == TreePerLabel {
		return p.writeLists(spec, extents)
	}
	for at := 0; at < len(extents); at += 3 { // without the lists, only bounds are known
		extents[at+1], extents[at+2] = min(extents[at], uint64(spec.Rows)), min(extents[at], uint64(spec.Columns))
	}
	succinct.AddInts(&p.e, extents)
	return nil
}

func (p *packer) writeForest(spec k2.Spec, cells k2.Cells) error {
	if p.Shards != nil {
		return p.writeShards(spec, cells)
	}
	return k2.Encode(&p.e, spec, cells)
}

// writeLists writes the extents, which it completes, and the SP and OP indexes.
func (p *packer) writeLists(spec k2.Spec, extents []uint64) error {
	const perList = 96 // bytes in memory, besides its items
	var (
		lists    [2]func(each func(list []byte) error) error
		rankings [2]succinct.Ranking[string]
	)
	left := max(p.Memory/3, 1<<20)
	for side, count := range []uint32{spec.Rows, spec.Columns} {
		rows, err := p.sorted(func(c k2.Cell) diskgraph.Row { return diskgraph.Row{[]uint32{c.Row, c.Column}[side], c.Layer} })
		if err != nil {
			return err
		}
		lists[side] = listsOf(rows, count)
		counts := map[string]uint64{}
		err = lists[side](func(list []byte) error {
			for at := 0; at < len(list); at += 4 {
				extents[3*int(binary.BigEndian.Uint32(list[at:]))+1+side]++
			}
			if counts[string(list)]++; counts[string(list)] == 1 {
				left -= int64(perList + len(list))
			}
			if left < 0 {
				return errManyLists
			}
			return nil
		})
		if err != nil {
			return err
		}
		rankings[side] = succinct.Rank(counts)
	}
	succinct.AddInts(&p.e, extents)
	for side, ranking := range rankings {
		ranks := p.startLists(ranking)
		err := lists[side](func(list []byte) error {
			ranks.Add(ranking.Of(string(list)))
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

var errManyLists = fail.Limit("the nodes' lists of labels do not fit in memory; raise --memory, or use --structure interleaved, which has none")

// listsOf returns what goes through the layers of each of so many rows or columns, as bytes.
func listsOf(rows diskgraph.Rows, count uint32) func(each func(list []byte) error) error {
	return func(each func(list []byte) error) error {
		var (
			list []byte
			next uint32
		)
		endBefore := func(owner uint32) (err error) {
			for ; next < owner && err == nil; next++ {
				err, list = each(list), list[:0]
			}
			return err
		}
		err := rows(func(row diskgraph.Row) error {
			err := endBefore(row[0])
			list = binary.BigEndian.AppendUint32(list, row[1])
			return err
		})
		if err != nil {
			return err
		}
		return endBefore(count)
	}
}

// startLists writes a vocabulary of lists, and starts their ranks.
func (p *packer) startLists(ranking succinct.Ranking[string]) *succinct.DACWriter {
	var ends, items []uint32
	for _, list := range ranking.Items {
		for at := 0; at < len(list); at += 4 {
			items = append(items, binary.BigEndian.Uint32([]byte(list[at:at+4])))
		}
		ends = append(ends, uint32(len(items)))
	}
	succinct.AddInts(&p.e, ends)
	succinct.AddInts(&p.e, items)
	return p.e.DAC(ranking.Widths)
}
