package store

import (
	"bytes"
	"cmp"

	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/internal/spill"
)

// A levelLog collects the entries of the levels' three tables, which come in no order, and
// sorts them in the end. It is the disk.Keeper of each round.
type levelLog struct {
	disk.Env
	out       *spill.Writer
	record    []byte
	level     uint32
	nextChunk uint32

	// Each round compares its kept lists with those of the one before. Both are records of
	// a class and a list, in order.
	keptBefore *spill.RunReader
	hasBefore  bool
	addKept    func(record []byte) error
	kept       spill.File
}

// levelBuffer is the bytes that are read or written at a time in a file of levels.
const levelBuffer = 64 << 10

// The kinds of record, each with what follows its first byte.
const (
	moveRecord  = iota // a node, a level, the class
	keptRecord         // a key of 8 bytes, and its value
	splitRecord        // a key, and its value of 4 bytes
)

func newLevelLog(env disk.Env) (*levelLog, error) {
	out, err := env.Dir.Create("levels-*.run", levelBuffer)
	return &levelLog{Env: env, out: out}, err
}

func (l *levelLog) start(kind byte, numbers ...uint32) {
	l.record = appendKey(append(l.record[:0], kind), numbers...)
}

func (l *levelLog) write() error {
	_, err := l.out.Write(spill.AppendRecord(l.out.AvailableBuffer(), l.record))
	return err
}

// copyLevels takes a source's levels up to one.
func (l *levelLog) copyLevels(from source, highest int) error {
	err := from.each(historiesTable, func(node, h []byte) error {
		for level, class := range history(h).moves() {
			if level > highest {
				break
			}
			l.start(moveRecord, number(node), uint32(level), class)
			if err := l.write(); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil || highest == 0 {
		return err
	}
	copyTable := func(table string, kind byte, levelOf func(key []byte) uint32) error {
		return from.each(table, func(key, value []byte) error {
			if int(levelOf(key)) > highest {
				return nil
			}
			l.start(kind)
			l.record = append(append(l.record, key...), value...)
			return l.write()
		})
	}
	if err := copyTable(keptTable, keptRecord, func(key []byte) uint32 { return ^number(key[4:]) }); err != nil {
		return err
	}
	return copyTable(splitsTable, splitRecord, number)
}

// round computes a level.
func (l *levelLog) round(r *disk.Refiner, level int) (err error) {
	l.level = uint32(level)
	before := l.kept
	if before.Name != "" {
		if l.keptBefore, err = spill.OpenRun(l.Dir, before, levelBuffer); err != nil {
			return err
		}
		l.hasBefore = l.keptBefore.Next()
		defer func() {
			err = cmp.Or(err, l.keptBefore.Close())
			l.Dir.Remove(before)
		}()
	}
	l.kept, err = l.WriteRecords("kept", func(add func([]byte) error) error {
		l.addKept = add
		return r.Round(l)
	})
	return err
}

func (l *levelLog) Numbered(chunk []byte, n uint32) error {
	l.nextChunk = max(l.nextChunk, n+1)
	l.start(splitRecord, l.level)
	l.record = appendKey(append(l.record, chunk...), n)
	return l.write()
}

func (l *levelLog) Moved(node, class uint32) error {
	l.start(moveRecord, node, l.level, class)
	return l.write()
}

func (l *levelLog) Kept(class uint32, list []byte) error {
	l.record = keptList(appendKey(l.record[:0], class), int(l.level), list)
	if err := l.addKept(l.record); err != nil {
		return err
	}
	for l.hasBefore && number(l.keptBefore.Record) < class {
		l.hasBefore = l.keptBefore.Next()
	}
	if l.hasBefore && bytes.Equal(l.keptBefore.Record, l.record) {
		return nil
	}
	l.start(keptRecord, class, ^l.level)
	l.record = keptList(l.record, int(l.level), list)
	return l.write()
}

// writeTables fills the three tables.
func (l *levelLog) writeTables(d *database) error {
	file, err := l.out.Finish()
	if err != nil {
		return err
	}
	defer l.Dir.Remove(file)
	fill := func(table string, kind byte, produce func(sorted *spill.Sorter, add func(key, value []byte) error) error) error {
		sorter := spill.NewSorter(l.Ctx, l.Dir, l.Memory*3/4)
		err := spill.EachRecord(l.Dir, file, func(record []byte) error {
			if record[0] != kind {
				return nil
			}
			return sorter.Add(record[1:])
		})
		if err != nil {
			return err
		}
		return d.Table(table).Fill(func(add func(key, value []byte) error) error { return produce(sorter, add) })
	}
	if err := fill(historiesTable, moveRecord, addHistories); err != nil {
		return err
	}
	err = fill(keptTable, keptRecord, func(sorted *spill.Sorter, add func(key, value []byte) error) error {
		return sorted.Each(func(record []byte) error { return add(record[:8], record[8:]) })
	})
	if err != nil {
		return err
	}
	return fill(splitsTable, splitRecord, func(sorted *spill.Sorter, add func(key, value []byte) error) error {
		return sorted.Each(func(record []byte) error { return add(record[:len(record)-4], record[len(record)-4:]) })
	})
}

// addHistories adds an entry for each node's moves.
func addHistories(moves *spill.Sorter, add func(key, value []byte) error) error {
	var (
		node []byte
		h    history
	)
	end := func() error {
		if node == nil {
			return nil
		}
		return add(node, h)
	}
	err := moves.Each(func(record []byte) error {
		if !bytes.Equal(record[:4], node) {
			if err := end(); err != nil {
				return err
			}
			node, h = append(node[:0], record[:4]...), h[:0]
		}
		h = h.with(int(number(record[4:])), number(record[8:]))
		return nil
	})
	if err != nil {
		return err
	}
	return end()
}
