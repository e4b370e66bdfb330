package intake

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime/metrics"
	"strings"
	"sync"

	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// MayFit reports whether InMemory is worth a try. Its watch on the heap is too coarse for a
// small budget: there, the inputs must be plainly smaller.
func (r *Reader) MayFit() bool {
	const (
		largeBudget = 1 << 30
		mostGrowth  = 64 // from a compressed file to its sets and their index
	)
	var total int64
	for _, source := range r.Sources {
		size, _ := SizeOf(source)
		if size == 0 && r.Working < largeBudget {
			return false
		}
		total += size
	}
	return total <= r.Working/mostGrowth || total <= r.Working && r.Working >= largeBudget
}

var errTooLarge = errors.New("the input does not fit in memory")

// InMemory returns a table for each source. If they prove too large it returns none, and
// the sources can be read again.
func (r *Reader) InMemory() ([]*setio.Table, error) {
	ctx, cancel := context.WithCancelCause(r.ctx)
	defer cancel(nil)
	// Reading may need three times what it holds: an array grows by doubling.
	ceiling := heapSize() + r.Working/3
	tables, err := r.readAll(ctx, func() {
		if heapSize() > ceiling {
			cancel(errTooLarge)
		}
	})
	if errors.Is(context.Cause(ctx), errTooLarge) || err == nil && r.weigh(tables) > r.Working {
		budget.Collect()
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	r.Close()
	return tables, nil
}

// readAll reads the sources at the same time, and calls watch now and then. If both have a
// fault, it returns that of the first.
func (r *Reader) readAll(ctx context.Context, watch func()) ([]*setio.Table, error) {
	var (
		mu        sync.Mutex
		fractions [2]float64
		errs      [2]error
		paths     []string
	)
	for _, source := range r.Sources {
		paths = append(paths, source.Path)
	}
	report := r.Phase("reading " + strings.Join(paths, " and "))
	tables, dict := make([]*setio.Table, len(r.Sources)), (*sets.Dict)(r.NewDict())
	ctxOfSecond, stopSecond := context.WithCancel(ctx)
	defer stopSecond()
	workers := min(r.Threads, len(tables))
	if _, isFile := SizeOf(r.Sources[len(tables)-1]); !isFile {
		workers = 1 // its writer may wait for the first to be read, and a read of it cannot be stopped
	}
	par.Each(workers, len(tables), func(_, i int) bool {
		var source setio.Source
		if source, errs[i] = r.replayed(i); errs[i] != nil {
			return false
		}
		source.Threads = par.Share(r.Threads, workers)
		source.Progress = func(fraction float64) {
			mu.Lock()
			defer mu.Unlock()
			fractions[i] = fraction
			report((fractions[0] + fractions[1]) / float64(len(tables)))
			watch()
		}
		tables[i], errs[i] = source.Read([]context.Context{ctx, ctxOfSecond}[i], dict)
		if errs[i] != nil {
			stopSecond()
		}
		return errs[i] == nil
	})
	return tables, cmp.Or(errs[:]...)
}

// replayed returns a source for a first reading. A stream is then remembered.
func (r *Reader) replayed(i int) (source setio.Source, err error) {
	source = r.Sources[i]
	if _, isFile := SizeOf(source); isFile {
		return source, nil
	}
	kept := &r.replays[i]
	*kept = replay{source: source.Reader, dir: r.TempDir}
	if source.Reader == nil { // a named pipe
		if kept.opened, err = os.Open(source.Path); err != nil {
			return source, err
		}
		kept.source = kept.opened
	}
	source.Reader, r.Sources[i].Reader = kept, &rereader{r: kept}
	return source, nil
}

func heapSize() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// weigh takes a single table for both sides of a join.
func (r *Reader) weigh(tables []*setio.Table) int64 {
	first, last := (*table.Table)(tables[0]), (*table.Table)(tables[len(tables)-1])
	weight := first.Relation().Dict().Size(0)
	for _, t := range []*table.Table{first, last} {
		flat := t.Relation().Flat()
		weight += r.Weights.Of(spool.Size{Rows: int64(flat.Len()), Elements: int64(len(flat.Elems)), IDBytes: int64(t.IDs().TextBytes())})
	}
	return weight
}
