package ptsj

import (
	"context"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// joinInBatches is the join of Algorithm 27, with many signatures of R going down the trie together.
func (j *join) joinInBatches(ctx context.Context) {
	order := j.bySignature()
	words := len(enum.NewBits(j.bits))
	signatures := make([][]uint64, j.Threads)
	batches := (len(order) + simd.TileRows - 1) / simd.TileRows
	j.Rows(batches, 1, func(worker int, batch uint32) {
		classes := order[int(batch)*simd.TileRows:]
		classes = classes[:min(len(classes), simd.TileRows)]
		batchSignatures := sys.Resize(signatures[worker], len(classes)*words)
		for i, class := range classes {
			engine.Sign(batchSignatures[i*words:][:words], j.bits, j.r.Set(class))
		}
		signatures[worker] = batchSignatures
		// The signatures have the right length, and the run reports the end of ctx.
		_ = j.trie.SubsetsOfEach(ctx, enum.Strings{Length: j.bits, Words: batchSignatures},
			func(queries, candidates []uint32) bool {
				for _, query := range queries {
					j.verify(worker, classes[query], candidates)
				}
				return !j.Stopped()
			})
	})
}

// bySignature returns the classes of R in the order of their signatures' first bits. Those of one
// batch then take the same branches near the root. Long sets cost more to sign twice than that saves.
func (j *join) bySignature() []uint32 {
	const sortedBits, longSet = 16, 100
	if j.R.MeanSize() > longSet || j.r.Len() <= simd.TileRows {
		return rel.Sequence(j.r.Len())
	}
	places := sys.Unset[uint32](j.r.Len())
	j.Ranges(len(places), 0, func(_ int, from, to uint32) {
		sig := enum.NewBits(j.bits)
		for class := from; class < to; class++ {
			engine.Sign(sig, j.bits, j.r.Set(class))
			places[class] = uint32(sig[0] >> (64 - sortedBits))
		}
	})
	if j.Stopped() {
		return nil
	}
	sys.Bucket(j.Threads, places, 1<<sortedBits)
	order := sys.Unset[uint32](len(places))
	for class, place := range places {
		order[place] = uint32(class)
	}
	return order
}
