package extmem

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime/metrics"
	"slices"
	"strings"
	"sync"

	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

var errTooLarge = errors.New("the input does not fit in memory")

// tryInMemory answers in memory, unless the inputs prove too large. It then leaves
// the sources ready to be read again, until release is called.
func (j *job) tryInMemory(loaded func()) (release func(), done bool, err error) {
	var replays [2]replay
	release = func() {
		for side := range replays {
			replays[side].close()
		}
	}
	if !j.worthTrying() {
		return release, false, nil
	}
	// Reading may need three times what it holds: an array grows by doubling.
	ctx, cancel := context.WithCancelCause(j.ctx)
	defer cancel(nil)
	ceiling := heapSize() + j.Working/3
	tables, err := j.readBoth(ctx, &replays, func() {
		if heapSize() > ceiling {
			cancel(errTooLarge)
		}
	})
	if j.same {
		tables[sideS] = tables[sideR]
	}
	if errors.Is(context.Cause(ctx), errTooLarge) || err == nil && j.weigh(tables) > j.Working {
		budget.Collect()
		return release, false, nil
	}
	if err != nil {
		return release, false, err
	}
	release()
	j.noteInputs(tables)
	loaded()
	opts := j.Join
	opts.Progress, opts.Stats = j.progress("joining"), &j.stats.Join
	j.stats.RRows, j.stats.SRows = int64(tables[sideR].Relation().Len()), int64(tables[sideS].Relation().Len())
	return release, true, j.inMemory(j, tables[sideR], tables[sideS], opts)
}

// readBoth reads the inputs at the same time, and calls watch now and then. If both
// have a fault, it returns R's.
func (j *job) readBoth(ctx context.Context, replays *[2]replay, watch func()) (tables [2]*setio.Table, err error) {
	var (
		mu        sync.Mutex
		fractions [2]float64
		errs      [2]error
	)
	sides, dict := j.sides(), j.newDict()
	phase := "reading " + j.sources[sideR].Path
	if !j.same {
		phase += " and " + j.sources[sideS].Path
	}
	ctxOfS, stopS := context.WithCancel(ctx)
	defer stopS()
	workers := min(j.Threads, len(sides))
	if _, isFile := sizeOf(j.sources[sideS]); !isFile {
		workers = 1 // its writer may wait for R to be read, and a read of it cannot be stopped
	}
	par.Each(workers, len(sides), func(_, side int) bool {
		var source setio.Source
		if source, errs[side] = j.replayed(side, &replays[side]); errs[side] != nil {
			return false
		}
		source.Threads = par.Share(j.Threads, workers)
		source.Progress = func(fraction float64) {
			mu.Lock()
			defer mu.Unlock()
			fractions[side] = fraction
			j.progress(phase)((fractions[sideR] + fractions[sideS]) / float64(len(sides)))
			watch()
		}
		tables[side], errs[side] = source.Read([]context.Context{ctx, ctxOfS}[side], dict)
		if errs[side] != nil {
			stopS()
		}
		return errs[side] == nil
	})
	return tables, cmp.Or(errs[sideR], errs[sideS])
}

// replayed returns a side's source for a first reading. A stream is then remembered in r.
func (j *job) replayed(side int, r *replay) (source setio.Source, err error) {
	source = j.sources[side]
	if _, isFile := sizeOf(source); isFile {
		return source, nil
	}
	*r = replay{source: source.Reader, dir: j.TempDir}
	if source.Reader == nil { // a named pipe
		if r.opened, err = os.Open(source.Path); err != nil {
			return source, err
		}
		r.source = r.opened
	}
	source.Reader, j.sources[side].Reader = r, &rereader{r: r}
	return source, nil
}

// worthTrying reports whether to start reading into memory. The watch on the heap is
// too coarse for a small budget: there, the inputs must be plainly smaller.
func (j *job) worthTrying() bool {
	switch {
	case j.Resume != "" || j.Strategy != "" && j.Strategy != Auto:
		return false
	case j.Join.Covers: // which have no other way
		return true
	case j.Join.Sort && j.Working < 192<<20:
		return false
	}
	var total int64
	for _, side := range j.sides() {
		size, isFile := sizeOf(j.sources[side])
		if total += size; (!isFile || size == 0) && j.Working < 1<<30 {
			return false
		}
	}
	return total <= j.Working/64 || total <= j.Working && j.Working >= 1<<30
}

// sizeOf returns a source's size if it is known, and whether it can be read twice.
func sizeOf(source setio.Source) (size int64, isFile bool) {
	if source.Reader != nil {
		return 0, false
	}
	info, err := os.Stat(source.Path)
	switch {
	case input.IsGlob(source.Path):
		return 0, true
	case err != nil: // reading will report it
		return 1, true
	case info.IsDir():
		return 0, true
	}
	return info.Size(), info.Mode().IsRegular()
}

func heapSize() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

func (j *job) weigh(tables [2]*setio.Table) (weight int64) {
	for _, t := range tables {
		flat := (*table.Table)(t).Relation().Flat()
		weight += j.weights.Of(flat.Len(), len(flat.Elems), 0, 2*(*table.Table)(t).IDs().TextBytes())
	}
	return weight + j.weights.Of(0, 0, len((*table.Table)(tables[sideR]).Relation().Dict().Texts()), 0)
}

func (j *job) noteInputs(tables [2]*setio.Table) {
	for _, side := range j.sides() {
		j.note(side, tables[side].Notes())
	}
	r, s := tables[sideR].Relation(), tables[sideS].Relation()
	if j.Note != nil && r != s && rel.Disjoint((*rel.Relation)(r), (*rel.Relation)(s)) {
		j.Note("R and S have no element in common; check how each is read with 'scjoin stats'\n" +
			j.sources[sideR].Path + " has " + someElements(r) + "\n" + j.sources[sideS].Path + " has " + someElements(s))
	}
}

func someElements(r *sets.Relation) string {
	const few = 4
	var some []string
	for row := 0; row < min(r.Len(), 10_000) && len(some) <= few; row++ {
		some = slices.Compact(slices.Sorted(slices.Values(append(some, r.Elements(row)...))))
	}
	return strings.Join(message.Excerpts(some, few), " ")
}
