package packed

import (
	"encoding/binary"

	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/internal/fail"
)

// writeLists writes the extents, which it completes, and the SP and OP indexes.
func (p *packer) writeLists(spec k2.Spec, extents []uint64) error {
	const listsShare = 3
	var (
		lists    [2]layerLists
		rankings [2]k2.Ranking[string]
	)
	left := max(p.Memory/listsShare, leastMemory)
	for side, count := range []uint32{spec.Rows, spec.Columns} {
		rows, err := p.sorted(func(c k2.Cell) disk.Row { return disk.Row{[]uint32{c.Row, c.Column}[side], c.Layer} })
		if err != nil {
			return err
		}
		lists[side] = listsOf(rows, count)
		counts, err := countLists(lists[side], side, extents, &left)
		if err != nil {
			return err
		}
		rankings[side] = k2.Rank(counts)
	}
	k2.AddInts(&p.e, extents)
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

// layerLists goes through the layers of each row, or of each column, as bytes.
type layerLists func(each func(list []byte) error) error

// layerBytes is the size of a layer in such a list.
const layerBytes = 4

// countLists returns how often each list comes, within the bytes that are left. It adds to the extents
// their subjects for side 0, or their objects for side 1.
func countLists(lists layerLists, side int, extents []uint64, left *int64) (map[string]uint64, error) {
	const perList = 96 // bytes in memory, besides its items
	counts := map[string]uint64{}
	err := lists(func(list []byte) error {
		for at := 0; at < len(list); at += layerBytes {
			layer := int(binary.BigEndian.Uint32(list[at:]))
			extents[extentFields*layer+1+side]++
		}
		counts[string(list)]++
		if counts[string(list)] == 1 {
			*left -= int64(perList + len(list))
		}
		if *left < 0 {
			return errManyLists
		}
		return nil
	})
	return counts, err
}

var errManyLists = fail.Limit("the nodes' lists of labels do not fit in memory; " +
	"raise {Memory}, or use {Structure=interleaved}, which has none")

// listsOf returns those of so many rows or columns.
func listsOf(rows disk.Rows, count uint32) layerLists {
	return func(each func(list []byte) error) error {
		var (
			list []byte
			next uint32
		)
		endBefore := func(owner uint32) (err error) {
			for ; next < owner && err == nil; next++ {
				err = each(list)
				list = list[:0]
			}
			return err
		}
		err := rows(func(row disk.Row) error {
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
func (p *packer) startLists(ranking k2.Ranking[string]) *k2.DACWriter {
	var ends, items []uint32
	for _, list := range ranking.Items {
		for at := 0; at < len(list); at += layerBytes {
			items = append(items, binary.BigEndian.Uint32([]byte(list[at:at+layerBytes])))
		}
		ends = append(ends, uint32(len(items)))
	}
	k2.AddInts(&p.e, ends)
	k2.AddInts(&p.e, items)
	return p.e.DAC(ranking.Widths)
}
