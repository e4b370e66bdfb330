package cluster

import (
	"maps"
	"math"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/scjoin/scjoin/internal/fail"
)

func init() {
	beam.RegisterDoFn(endOfOrigin)
	beam.RegisterDoFn(&offsetFn{})
}

// numbered returns the blocks with numbers that no two rows share, in the order of the rows.
func numbered(scope beam.Scope, blocks beam.PCollection) beam.PCollection {
	scope = scope.Scope("number")
	return beam.ParDo(scope, &offsetFn{}, blocks, beam.SideInput{Input: beam.ParDo(scope, endOfOrigin, blocks)})
}

func endOfOrigin(b Block) (string, int64) { return b.Origin, int64(b.End) }

type offsetFn struct{ offsets map[string]uint32 }

func (f *offsetFn) ProcessElement(b Block, nextEnd func(*string, *int64) bool) (_ Block, err error) {
	if f.offsets == nil {
		f.offsets, err = offsetsOf(nextEnd)
	}
	b.Offset = f.offsets[b.Origin]
	return b, err
}

// offsetsOf puts the origins one after the other.
func offsetsOf(nextEnd func(*string, *int64) bool) (map[string]uint32, error) {
	var (
		origin     string
		end, total int64
	)
	ends := map[string]int64{}
	for nextEnd(&origin, &end) {
		ends[origin] = max(ends[origin], end)
	}
	offsets := map[string]uint32{}
	for _, origin := range slices.Sorted(maps.Keys(ends)) {
		offsets[origin] = uint32(total)
		total += ends[origin]
	}
	if total > math.MaxUint32 {
		return nil, fail.Limit("a side has more than %d rows, which is the limit for a long table and for this result",
			uint32(math.MaxUint32))
	}
	return offsets, nil
}
