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
)

// BenchmarkBalance joins the two files in the list $SCJOIN_FILES one partition at a time,
// without a runner. It reports each side's replication, and the heaviest partition's
// bytes and time (the best of three passes) as multiples of the mean.
func BenchmarkBalance(b *testing.B) {
	paths := filepath.SplitList(os.Getenv("SCJOIN_FILES"))
	if len(paths) != 2 {
		b.Skip("set SCJOIN_FILES to a list of two set files")
	}
	var blocks [2][]Block
	for i, path := range paths {
		require.NoError(b, (&readFn{}).ProcessElement(b.Context(), piece{Path: path}, func(block Block) { blocks[i] = append(blocks[i], block) }, nil, nil, nil))
	}
	size := func(blocks []Block) (bytes float64) {
		for _, block := range blocks {
			bytes += float64(len(block.arrow))
		}
		return bytes
	}
	planner := plannerOf(b, blocks[0], blocks[1])
	for _, partitions := range []int{64, 1024} {
		b.Run(fmt.Sprint("partitions=", partitions), func(b *testing.B) {
			for b.Loop() {
				p := planner.best(partitions, 1<<30)
				r, s := route(b, p, blocks[0], true), route(b, p, blocks[1], false)
				var rBytes, sBytes, bytes []float64
				for i := range p.partitions() {
					rBytes, sBytes = append(rBytes, size(r[i])), append(sBytes, size(s[i]))
					bytes = append(bytes, rBytes[i]+sBytes[i])
				}
				seconds := slices.Repeat([]float64{math.Inf(1)}, len(bytes))
				for range 3 {
					for i := range seconds {
						start := time.Now()
						_, err := (&countFn{}).ProcessElement(b.Context(), i, both(r, s, i))
						require.NoError(b, err)
						seconds[i] = min(seconds[i], time.Since(start).Seconds())
					}
				}
				b.ReportMetric(sum(rBytes)/size(blocks[0]), "r-copies")
				b.ReportMetric(sum(sBytes)/size(blocks[1]), "s-copies")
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
