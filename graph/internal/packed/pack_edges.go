package packed

import (
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/k2"
)

// sorted returns distinct rows in order, each made of an edge's cell. They can be gone through again.
func (p *packer) sorted(rowOf func(k2.Cell) disk.Row) (disk.Rows, error) {
	sorter := p.NewRowSorter(3, 2)
	err := p.Edges(func(e disk.Row) error {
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
	const vocabularyShare = 4
	spec := k2.Spec{
		Rows: p.sizes[shared] + p.sizes[subjects], Columns: p.sizes[shared] + p.sizes[objects], Layers: p.layers,
		IsInterleaved: p.Structure == Interleaved, IsPlain: p.IsPlain, Memory: p.Memory / vocabularyShare,
	}
	rows, err := p.sorted(func(c k2.Cell) disk.Row {
		z := k2.Z(c.Row, c.Column)
		if spec.IsInterleaved {
			return disk.Row{uint32(z >> 32), uint32(z), c.Layer}
		}
		return disk.Row{c.Layer, uint32(z >> 32), uint32(z)}
	})
	if err != nil {
		return err
	}
	extents := make([]uint64, extentFields*p.layers)
	err = p.writeForest(spec, func(visit func(z uint64, layer uint32)) error {
		clear(extents)
		return rows(func(row disk.Row) error {
			if spec.IsInterleaved {
				row = disk.Row{row[2], row[0], row[1]}
			}
			extents[extentFields*row[0]]++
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
	for at := 0; at < len(extents); at += extentFields { // without the lists, only bounds are known
		extents[at+1] = min(extents[at], uint64(spec.Rows))
		extents[at+2] = min(extents[at], uint64(spec.Columns))
	}
	k2.AddInts(&p.e, extents)
	return nil
}

func (p *packer) writeForest(spec k2.Spec, cells k2.Cells) error {
	if p.Shards != nil {
		return p.writeShards(spec, cells)
	}
	return k2.Encode(&p.e, spec, cells)
}
