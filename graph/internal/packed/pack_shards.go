package packed

import (
	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/internal/fail"
)

// writeShards writes the cells to the shards' files. The graph's own gets a forest without any.
func (p *packer) writeShards(spec k2.Spec, cells k2.Cells) error {
	all, err := p.inMemory(cells)
	if err != nil {
		return err
	}
	m := k2.Matrix{Side: max(spec.Rows, spec.Columns), Cells: all, Owners: uint32(len(p.Shards))}
	specOf := func(t *k2.Tile) k2.Spec {
		shardSpec := spec
		shardSpec.Rows, shardSpec.Columns = t.Rows.Len(), t.Columns.Len()
		return shardSpec
	}
	m.Bits = func(t *k2.Tile) int64 {
		if len(t.Cells) == 0 {
			return 0
		}
		return k2.New(specOf(t), t.Cells).Size()
	}
	encoders := make([]k2.Encoder, len(p.Shards))
	for _, t := range p.Layout.Split(m) {
		if len(t.Cells) == 0 {
			continue
		}
		t.Rows = t.Rows.Below(spec.Rows)
		t.Columns = t.Columns.Below(spec.Columns)
		e := &encoders[t.Owner]
		encodeAxis(e, t.Rows)
		encodeAxis(e, t.Columns)
		if err := k2.Encode(e, specOf(&t), k2.Sorted(spec, t.Cells)); err != nil {
			return err
		}
		if err := p.Ctx.Err(); err != nil {
			return err
		}
	}
	for i, w := range p.Shards {
		checksum, err := write(w, oneShard, &encoders[i])
		if err != nil {
			return err
		}
		p.checksums = append(p.checksums, checksum)
	}
	return k2.Encode(&p.e, spec, k2.Sorted(spec, nil))
}

func (p *packer) inMemory(cells k2.Cells) (all []k2.Cell, err error) {
	const perCell = 64 // bytes, until the files are written
	fits := func() bool { return perCell*int64(len(all)) <= max(p.Memory, leastMemory) }
	err = cells(func(z uint64, layer uint32) {
		if fits() {
			row, column := k2.FromZ(z)
			all = append(all, k2.Cell{Row: row, Layer: layer, Column: column})
		}
	})
	if err != nil {
		return nil, err
	}
	if !fits() {
		return nil, fail.Limit("shards are laid out in memory, and this graph does not fit; raise {Memory}")
	}
	return all, nil
}
