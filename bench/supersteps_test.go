package main

import (
	"context"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp"
	"github.com/scjoin/scjoin/graph/bsp/programs"
)

type generated datagen.GraphSpec

func (spec generated) Scan(_ context.Context, sink graph.Sink) error {
	edges, err := datagen.Graph(datagen.GraphSpec(spec))
	if err != nil {
		return err
	}
	var source, target []byte
	for e := range edges {
		source, target = strconv.AppendInt(source[:0], int64(e.Source), 10), strconv.AppendInt(target[:0], int64(e.Target), 10)
		if err := sink.Edge(source, nil, target); err != nil {
			return err
		}
	}
	return nil
}

const pageRankRounds = 10

// plainPageRank returns the seconds that a loop over adjacency arrays takes, on one thread.
func plainPageRank(g *graph.Graph) float64 {
	offsets, targets := []int{0}, []uint32{}
	for u := range g.NumNodes() {
		for _, v := range g.Edges(u) {
			targets = append(targets, uint32(v))
		}
		offsets = append(offsets, len(targets))
	}
	began, nodes := time.Now(), float64(g.NumNodes())
	ranks, received, lost := make([]float64, g.NumNodes()), make([]float64, g.NumNodes()), 1.0
	for range pageRankRounds {
		for u := range ranks {
			ranks[u], received[u] = 0.15/nodes+0.85*(received[u]+lost/nodes), 0
		}
		lost = 0
		for u, rank := range ranks {
			own := targets[offsets[u]:offsets[u+1]]
			if len(own) == 0 {
				lost += rank
			}
			share := rank / float64(len(own))
			for _, v := range own {
				received[v] += share
			}
		}
	}
	return time.Since(began).Seconds()
}

// BenchmarkPageRank gives the seconds of ten rounds. The larger graph takes ten times the budget in memory.
func BenchmarkPageRank(b *testing.B) {
	const budget = 48 << 20
	for _, edges := range []int{6_000_000, 60_000_000} {
		b.Run("edges="+strconv.Itoa(edges), func(b *testing.B) {
			stream, program := generated{Nodes: edges / 10, Edges: edges, Seed: 1}, programs.PageRank{Rounds: pageRankRounds}
			began := time.Now()
			g, err := graph.Load(b.Context(), stream)
			require.NoError(b, err)
			b.ReportMetric(time.Since(began).Seconds(), "load-s")
			b.ReportMetric(plainPageRank(g), "loop-s")
			for name, threads := range map[string]int{"memory-1-thread-s": 1, "memory-s": 0} {
				runtime.GC()
				began = time.Now()
				_, _, err = bsp.Run(b.Context(), g, program, bsp.Options{Options: graph.Options{Threads: threads}})
				require.NoError(b, err)
				b.ReportMetric(time.Since(began).Seconds(), name)
			}
			var ends []time.Time
			began = time.Now()
			opts := graph.Options{Memory: budget, Progress: func(int) { ends = append(ends, time.Now()) }}
			_, err = bsp.RunOnDisk(b.Context(), stream, program, bsp.Options{Options: opts}, func(string, int64) error {
				return nil
			})
			require.NoError(b, err)
			b.ReportMetric(ends[pageRankRounds].Sub(ends[0]).Seconds(), "disk-s")
			b.ReportMetric(time.Since(began).Seconds(), "disk-with-load-s")
		})
	}
}
