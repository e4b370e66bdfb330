package disk

import (
	"cmp"
	"context"
	"errors"
	"runtime/metrics"
	"strings"
	"sync"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// arePlainlySmall reports whether the sources are worth reading at once. That is the fastest way,
// but its watch on the heap is too coarse for a small budget, and a stream could not be read again.
func (r *Loader) arePlainlySmall() bool {
	const largeRoom = 1 << 30
	var total int64
	for _, source := range r.Sources {
		size, isFile := SizeOf(source)
		if !isFile {
			return false
		}
		total += size
	}
	return r.Room >= largeRoom && total <= r.Room
}

var errTooLarge = errors.New("the input does not fit in memory")

// readAtOnce returns a table for each source, or none if they prove too large.
func (r *Loader) readAtOnce() ([]*rel.Table, error) {
	ctx, cancel := context.WithCancelCause(r.Space.Ctx)
	defer cancel(nil)
	// Reading may need three times what it holds: an array grows by doubling.
	ceiling, dict := heapSize()+r.Room/3, r.Space.NewDict()
	tables, err := r.readAll(ctx, dict, func() {
		if heapSize() > ceiling {
			cancel(errTooLarge)
		}
	})
	isTooLarge := errors.Is(context.Cause(ctx), errTooLarge)
	if err != nil && !isTooLarge {
		return nil, err
	}
	if isTooLarge || r.weigh(dict, []spill.Size{sizeOf(tables[0]), sizeOf(tables[len(tables)-1])}) > r.Room {
		sys.CollectGarbage()
		return nil, nil
	}
	return tables, nil
}

// readAll reads the sources at the same time, and calls watch now and then. If both have a
// fault, it returns that of the first.
func (r *Loader) readAll(ctx context.Context, dict *rel.Dict, watch func()) ([]*rel.Table, error) {
	var (
		mu        sync.Mutex
		fractions [2]float64
		errs      [2]error
		paths     []string
	)
	for _, source := range r.Sources {
		paths = append(paths, source.Path)
	}
	report := r.Space.Phase("reading " + strings.Join(paths, " and "))
	tables := make([]*rel.Table, len(r.Sources))
	ctxOfSecond, stopSecond := context.WithCancel(ctx)
	defer stopSecond()
	workers := min(r.Space.Threads, len(tables))
	sys.ParallelFor(workers, len(tables), func(_, i int) bool {
		source := r.source(i, r.IsStrict)
		source.Threads = sys.ThreadsEach(r.Space.Threads, workers)
		source.Progress = func(fraction float64) {
			mu.Lock()
			defer mu.Unlock()
			fractions[i] = fraction
			report((fractions[0] + fractions[1]) / float64(len(tables)))
			watch()
		}
		read, err := source.Read([]context.Context{ctx, ctxOfSecond}[i], dict)
		tables[i], errs[i] = read, err
		if err != nil {
			stopSecond()
		}
		return err == nil
	})
	return tables, cmp.Or(errs[:]...)
}

func heapSize() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
