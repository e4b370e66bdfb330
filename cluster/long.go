package cluster

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/internal/file/rowfile"
	"github.com/scjoin/scjoin/internal/spill/extsort"
	"github.com/scjoin/scjoin/internal/spill/scratch"
)

func init() { beam.RegisterDoFn(groupLong) }

// The rows of a long table go to so many groups by their IDs, and each group is sorted within so much memory.
const longGroups, longMemory = 64, 32 << 20

func spreadByID(rows *rowfile.Rows, like Block, emit func(int, Block)) error {
	var (
		groups [longGroups]rowfile.Rows
		digits [20]byte
	)
	for i := range rows.Len() {
		groups[xxh3.Hash(rows.IDs.Text(digits[:0], i))%longGroups].Append(rows, i)
	}
	for i := range groups {
		if groups[i].Len() == 0 {
			continue
		}
		block, err := like.with(&groups[i])
		if err != nil {
			return err
		}
		emit(i, block)
	}
	return nil
}

// groupLong makes one set of the rows that have one ID.
func groupLong(ctx context.Context, _ int, next func(*Block) bool, emit func(Block)) error {
	dir, err := scratch.Temporary("")
	if err != nil {
		return err
	}
	defer dir.Close()
	var block Block
	grouper := rowfile.Grouper{Sorter: extsort.New(ctx, dir, longMemory)}
	for next(&block) {
		grouper.HasKeys = block.hasMarks
		if err := block.scan(grouper.Add); err != nil {
			return err
		}
	}
	return grouper.Each(blockBytes, func(rows *rowfile.Rows) error {
		grouped, err := block.with(rows)
		if err == nil {
			emit(grouped)
		}
		return err
	})
}
