package ask

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
)

// drawer returns what draws sets of 4 to 12 words, a few of which are common.
func drawer(stem string) func() []string {
	rng := rand.New(rand.NewPCG(1, 2))
	zipf := rand.NewZipf(rng, 1.1, 8, 50_000)
	return func() []string {
		set := make([]string, 4+rng.IntN(9))
		for i := range set {
			set[i] = stem + strconv.FormatUint(zipf.Uint64(), 10)
		}
		return set
	}
}

func filled(rows int, draw func() []string) *scjoin.KeyedIndex[string] {
	x, _ := scjoin.NewKeyedIndex(func(yield func(string, []string) bool) {
		for i := range rows {
			if !yield(strconv.Itoa(i), draw()) {
				return
			}
		}
	}, scjoin.IndexOptions{})
	return x
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

const steadyRows = 200_000

// BenchmarkChurn reports the most memory under churn, over that of a fresh index.
func BenchmarkChurn(b *testing.B) {
	for b.Loop() {
		draw, before := drawer("w"), liveHeap()
		x := filled(steadyRows, draw)
		fresh, most := liveHeap()-before, 0.0
		for i := range 3 * steadyRows {
			x.Remove(strconv.Itoa(i))
			x.Add(strconv.Itoa(steadyRows+i), draw())
			if i%20_000 == 0 {
				most = max(most, liveHeap()-before)
			}
		}
		b.ReportMetric(most/fresh, "×fresh")
	}
}

func pantry(draw func() []string) []string { return slices.Concat(draw(), draw(), draw()) }

func BenchmarkNearAmongUnrelatedRows(b *testing.B) {
	for _, others := range []int{0, 1000} {
		b.Run(fmt.Sprint(others, "×"), func(b *testing.B) {
			const related = 500
			draw, unrelated := drawer("w"), drawer("other")
			x := filled(related, draw)
			for i := range others * related {
				x.Add(fmt.Sprint("u", i), append(unrelated(), "one", "two"))
			}
			query := pantry(draw)
			for b.Loop() {
				_, _ = x.NearSubsets(query, scjoin.Tolerance{Missing: 1})
			}
		})
	}
}

// BenchmarkBesideNear reports the 99th percentile of an addition and a query.
func BenchmarkBesideNear(b *testing.B) {
	for _, isBusy := range []bool{false, true} {
		b.Run(fmt.Sprint("busy=", isBusy), func(b *testing.B) {
			draw := drawer("w")
			x := filled(steadyRows, draw)
			var isOver atomic.Bool
			defer isOver.Store(true)
			go func(query []string) {
				for isBusy && !isOver.Load() {
					_, _ = x.NearSubsets(query, scjoin.Tolerance{MinContainment: 0.5})
				}
			}(pantry(draw))
			var times []time.Duration
			for b.Loop() {
				set, began := draw(), time.Now()
				x.Add("one", set)
				x.CountSubsets(set)
				times = append(times, time.Since(began))
			}
			slices.Sort(times)
			b.ReportMetric(float64(times[len(times)*99/100]), "ns-p99")
		})
	}
}

// BenchmarkRequest compares a request through two pipes with the call, and with an empty request.
func BenchmarkRequest(b *testing.B) {
	draw := drawer("w")
	s, query := &Server{Index: filled(steadyRows, draw)}, pantry(draw)
	b.Run("call", func(b *testing.B) {
		for ids := []string(nil); b.Loop(); {
			ids = s.Index.Subsets(ids[:0], query)
		}
	})
	request := []byte(`{"subsets":["` + strings.Join(query, `","`) + "\"]}\n")
	for name, serve := range map[string]func(io.Reader, io.Writer){
		"pipes": func(in io.Reader, out io.Writer) { _, _ = io.Copy(struct{ io.Writer }{out}, struct{ io.Reader }{in}) },
		"ask":   func(in io.Reader, out io.Writer) { _ = s.Serve(b.Context(), in, out, 1) },
	} {
		b.Run(name, func(b *testing.B) {
			in, requests, err := os.Pipe()
			require.NoError(b, err)
			defer requests.Close()
			replies, out, err := os.Pipe()
			require.NoError(b, err)
			go serve(in, out)
			for lines := bufio.NewReaderSize(replies, 1<<20); b.Loop(); {
				_, _ = requests.Write(request)
				_, _ = lines.ReadSlice('\n')
			}
		})
	}
}

// BenchmarkBesideUpdates reports how long queries take while each row is replaced, and when nothing changes.
func BenchmarkBesideUpdates(b *testing.B) {
	const rows = 500_000
	draw, drawQuery := drawer("w"), drawer("w")
	x := filled(rows, draw)
	timeQueries := func(isOver func(done int) bool) (times []time.Duration) {
		for !isOver(len(times)) {
			query, began := pantry(drawQuery), time.Now()
			x.CountSubsets(query)
			times = append(times, time.Since(began))
			time.Sleep(50 * time.Microsecond)
		}
		slices.Sort(times)
		return times
	}
	for b.Loop() {
		quiet := timeQueries(func(done int) bool { return done == 5000 })
		var isOver atomic.Bool
		go func() {
			for i := range rows {
				x.Add(strconv.Itoa(i), draw())
			}
			isOver.Store(true)
		}()
		busy := timeQueries(func(int) bool { return isOver.Load() })
		b.ReportMetric(float64(quiet[len(quiet)*99/100]), "ns-quiet-p99")
		b.ReportMetric(float64(quiet[len(quiet)-1]), "ns-quiet-longest")
		b.ReportMetric(float64(busy[len(busy)*99/100]), "ns-busy-p99")
		b.ReportMetric(float64(busy[len(busy)-1]), "ns-busy-longest")
	}
}
