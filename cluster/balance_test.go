package cluster

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/question"
)

// BenchmarkBalance joins the two files in the list $SCJOIN_FILES one partition at a time,
// without a runner. It reports each side's replication, and the heaviest partition's
// bytes and time (the best of three passes) as multiples of the mean.
func BenchmarkBalance(b *testing.B) {
	paths := filepath.SplitList(os.Getenv("SCJOIN_FILES"))
	if len(paths) != 2 {
		b.Skip("set SCJOIN_FILES to a list of two set files")
	}
	var sides [2][]Block
	for i, path := range paths {
		read := func(block Block) { sides[i] = append(sides[i], block) }
		require.NoError(b, new(readFn).ProcessElement(b.Context(), piece{Path: path}, read, nil, nil, nil))
	}
	size := func(blocks []Block, side question.Side) (bytes float64) {
		for _, block := range blocks {
			if block.Side == side {
				bytes += float64(len(block.Parcel.Rows) + len(block.Parcel.Vocabulary))
			}
		}
		return bytes
	}
	for _, partitions := range []int{64, 1024} {
		b.Run(fmt.Sprint("partitions=", partitions), func(b *testing.B) {
			for b.Loop() {
				var rBytes, sBytes, bytes, seconds []float64
				stage := stageFn{Job: Options{Partitions: partitions}.job(question.Count, "")}
				for key, blocks := range routedHere(b, stage.Job, sides[0], sides[1]) {
					r, s, best := size(blocks, question.R), size(blocks, question.S), math.Inf(1)
					for range 3 {
						start := time.Now()
						require.NoError(b, stage.ProcessElement(b.Context(), key, iterOf(blocks), true, encode(allColumns{}),
							nil, nil, func(shard) {}))
						best = min(best, time.Since(start).Seconds())
					}
					rBytes = append(rBytes, r)
					sBytes = append(sBytes, s)
					bytes = append(bytes, r+s)
					seconds = append(seconds, best)
				}
				b.ReportMetric(sum(rBytes)/size(sides[0], ""), "r-copies")
				b.ReportMetric(sum(sBytes)/size(sides[1], ""), "s-copies")
				b.ReportMetric(slices.Max(bytes)*float64(len(bytes))/sum(bytes), "most-bytes")
				b.ReportMetric(slices.Max(seconds)*float64(len(seconds))/sum(seconds), "most-time")
				b.ReportMetric(sum(seconds), "join-seconds")
				b.ReportMetric(sum(bytes)/1e9, "GB")
			}
		})
	}
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}
