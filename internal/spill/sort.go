package spill

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// This file sorts more records than fit in memory. A record is bytes, and
// the order is that of bytes.Compare, so numbers go in big-endian.

// A Sorter takes records, and then gives them back in order, once.
type Sorter struct {
	Threads int // that sort; zero is one

	ctx    context.Context
	dir    *Dir
	memory int

	data    []byte // the records that are in memory, as in a file
	entries []entry
	spare   []entry
	runs    []File
	longest int // of the records
}

// An entry is a record in memory. Its first 12 bytes settle nearly all comparisons.
type entry struct {
	head     uint64
	tail, at uint32
}

func entryOf(record []byte, at int) entry {
	var padded [12]byte
	if len(record) < len(padded) {
		copy(padded[:], record)
		record = padded[:]
	}
	return entry{binary.BigEndian.Uint64(record), binary.BigEndian.Uint32(record[8:]), uint32(at)}
}

const (
	mostMemory    = 1 << 30   // bytes that a Sorter uses
	mostBuffer    = 128 << 10 // bytes that are read or written at a time
	mostFanIn     = 96
	mostToCompare = 24 // entries that are sorted by comparison, not by radix
)

// NewSorter returns a Sorter that uses about so many bytes of memory. Without a folder, the records must fit.
func NewSorter(ctx context.Context, dir *Dir, memory int64) *Sorter {
	return &Sorter{ctx: ctx, dir: dir, memory: int(min(memory, mostMemory))}
}

// Add adds a copy of a record.
func (s *Sorter) Add(record []byte) error {
	// Half of the memory is for the records, and half for the two lists of entries.
	if len(s.entries) > 0 && (len(s.data)+len(record) > s.memory/2 || len(s.entries) >= s.memory/64) {
		if err := s.spill(); err != nil {
			return err
		}
	}
	s.longest = max(s.longest, len(record))
	s.entries = append(grow(s.entries, 1, s.memory/64), entryOf(record, len(s.data)))
	s.data = AppendRecord(grow(s.data, len(record)+5, s.memory/2+5), record)
	return nil
}

// grow starts small, for the many small sorts, and then goes straight to the full size.
func grow[T any](s []T, n, full int) []T {
	if len(s)+n <= cap(s) || len(s) < full/16 {
		return s
	}
	return append(sys.Unset[T](max(full, len(s)+n))[:0], s...)
}

func (s *Sorter) record(e entry) []byte {
	size, n := binary.Uvarint(s.data[e.at:])
	return s.data[int(e.at)+n:][:size]
}

// sort is a radix sort from the most significant byte in which entries differ.
func (s *Sorter) sort(entries, spare []entry) {
	var differ entry
	for _, e := range entries {
		differ.head |= e.head ^ entries[0].head
		differ.tail |= e.tail ^ entries[0].tail
	}
	if len(entries) <= mostToCompare || differ == (entry{}) {
		slices.SortFunc(entries, func(a, b entry) int {
			if a.head != b.head || a.tail != b.tail {
				return cmp.Or(cmp.Compare(a.head, b.head), cmp.Compare(a.tail, b.tail))
			}
			return bytes.Compare(s.record(a), s.record(b))
		})
		return
	}
	headMask, tailMask := uint64(0xff), uint32(0)
	shift := max(bits.Len64(differ.head)-8, 0)
	if differ.head == 0 {
		headMask, tailMask = 0, 0xff
		shift = max(bits.Len32(differ.tail)-8, 0)
	}
	digit := func(e entry) byte { return byte(e.head>>shift&headMask) | byte(e.tail>>shift&tailMask) }
	var ends [256]int
	for _, e := range entries {
		ends[digit(e)]++
	}
	total := 0
	for d, n := range ends {
		ends[d], total = total, total+n
	}
	for _, e := range entries {
		spare[ends[digit(e)]] = e
		ends[digit(e)]++
	}
	copy(entries, spare)
	const worthThreads = 1 << 16
	if s.Threads > 1 && len(entries) >= worthThreads && len(entries) > len(s.entries)/2 {
		bounds := append([]int{0}, ends[:]...)
		sys.ParallelFor(s.Threads, len(bounds)-1, func(_, d int) bool {
			s.sort(entries[bounds[d]:bounds[d+1]], spare[bounds[d]:bounds[d+1]])
			return true
		})
		return
	}
	from := 0
	for _, to := range ends {
		if to-from > 1 {
			s.sort(entries[from:to], spare[from:to])
		}
		from = to
	}
}

// inMemory calls f with the records that are in memory, in order, and forgets them.
func (s *Sorter) inMemory(f func([]byte) error) error {
	s.spare = sys.Resize(s.spare, len(s.entries))
	s.sort(s.entries, s.spare)
	for i, e := range s.entries {
		if err := s.pass(i, s.record(e), f); err != nil {
			return err
		}
	}
	s.data, s.entries = s.data[:0], s.entries[:0]
	return nil
}

// pass hands on record i, and looks at the context now and then.
func (s *Sorter) pass(i int, record []byte, f func([]byte) error) error {
	if i%4096 == 0 && s.ctx.Err() != nil {
		return s.ctx.Err()
	}
	return f(record)
}

func (s *Sorter) spill() error {
	if s.dir == nil {
		return fail.Limit("what has to be sorted does not fit in memory")
	}
	return s.writeRun(s.inMemory)
}

func (s *Sorter) writeRun(records func(func([]byte) error) error) error {
	run, err := WriteRun(s.dir, "sort-*.run", s.bufferSize(), records)
	s.runs = append(s.runs, run)
	return err
}

// mostOpen is how many runs may be open at a time. Three merges may be under way.
var mostOpen = min(max(sys.MostOpenFiles()/4, 2), mostFanIn)

// fanIn returns how many runs are merged at a time. The reader of each may hold two records.
func (s *Sorter) fanIn() int { return min(max(s.memory/(2*s.longest+1), 2), mostOpen) }

func (s *Sorter) bufferSize() int { return min(s.memory/2/mostOpen, mostBuffer) + 1 }

// Each calls f with every record in order, until f fails. A record is valid until f returns.
func (s *Sorter) Each(f func(record []byte) error) error {
	defer func() { *s = Sorter{} }()
	if len(s.runs) == 0 {
		return s.inMemory(f)
	}
	if err := s.spill(); err != nil {
		return err
	}
	s.data, s.entries, s.spare = nil, nil, nil
	for fanIn := s.fanIn(); len(s.runs) > fanIn; {
		some := s.runs[:fanIn]
		s.runs = s.runs[fanIn:]
		if err := s.writeRun(func(f func([]byte) error) error { return s.merge(some, f) }); err != nil {
			return err
		}
	}
	return s.merge(s.runs, f)
}

// merge merges runs through a heap of their next records, and removes them.
func (s *Sorter) merge(runs []File, f func([]byte) error) (err error) {
	defer s.dir.Remove(runs...)
	var (
		readers []*RunReader
		heap    []entry // at is the reader
	)
	defer func() {
		for _, r := range readers {
			err = cmp.Or(err, r.Close())
		}
	}()
	for i, run := range runs {
		r, err := OpenRun(s.dir, run, s.bufferSize())
		if err != nil {
			return err
		}
		readers = append(readers, r)
		if r.Next() {
			heap = append(heap, entryOf(r.Record, i))
		}
	}
	less := func(a, b entry) bool {
		if a.head != b.head {
			return a.head < b.head
		}
		return a.tail < b.tail || a.tail == b.tail && bytes.Compare(readers[a.at].Record, readers[b.at].Record) < 0
	}
	sink := func(i int) {
		for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
			if child+1 < len(heap) && less(heap[child+1], heap[child]) {
				child++
			}
			if !less(heap[child], heap[i]) {
				return
			}
			heap[i], heap[child] = heap[child], heap[i]
		}
	}
	for i := len(heap) / 2; i >= 0; i-- {
		sink(i)
	}
	for i := 0; len(heap) > 0; i++ {
		r := readers[heap[0].at]
		if err := s.pass(i, r.Record, f); err != nil {
			return err
		}
		if r.Next() {
			heap[0] = entryOf(r.Record, int(heap[0].at))
		} else {
			heap[0], heap = heap[len(heap)-1], heap[:len(heap)-1]
		}
		sink(0)
	}
	return nil
}
