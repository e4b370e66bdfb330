package kv

import (
	"bytes"
	"iter"
	"maps"
	"slices"

	"github.com/tidwall/btree"
)

// A Table is keys with values, in the order of their bytes.
type Table struct {
	file    *File
	runs    []run                     // the newest first
	changes btree.Map[string, []byte] // that are in no run; nil deletes
	probe   runCursor
}

// Table returns the table of a name. It is empty if it is new.
func (f *File) Table(name string) *Table {
	if f.tables[name] == nil {
		f.tables[name] = &Table{file: f, probe: runCursor{file: f}}
	}
	return f.tables[name]
}

// Get returns a key's value, which must not be changed, or nil if it has none.
func (t *Table) Get(key []byte) []byte {
	if value, isChanged := t.changes.Get(string(key)); isChanged {
		return value
	}
	for _, r := range t.runs {
		if !t.probe.seek(r, key) {
			continue
		}
		if found, value := t.probe.entry(); bytes.Equal(found, key) {
			return value
		}
	}
	return nil
}

// Put gives a key a copy of a value.
func (t *Table) Put(key, value []byte) { t.change(key, append([]byte{}, value...)) }

// Delete removes a key.
func (t *Table) Delete(key []byte) { t.change(key, nil) }

func (t *Table) change(key, value []byte) {
	const perChange = 96 // bytes in the tree
	t.changes.Set(string(key), value)
	t.file.held += int64(perChange + len(key) + len(value))
	if t.file.held > t.file.memory/2 {
		t.file.flush()
	}
}

// flush makes a run of each table's changes. It takes in the newest runs while they are not
// much larger, so that a table has a logarithmic number of them.
func (f *File) flush() {
	for _, name := range slices.Sorted(maps.Keys(f.tables)) {
		t := f.tables[name]
		entries, merged := int64(t.changes.Len()), 0
		for ; merged < len(t.runs) && t.runs[merged].Entries <= 2*entries; merged++ {
			entries += t.runs[merged].Entries
		}
		w := runWriter{file: f}
		for key, value := range t.merge(nil, t.runs[:merged]) {
			w.add(key, value)
		}
		if w.entries > 0 {
			t.runs = append([]run{w.finish()}, t.runs[merged:]...)
		}
		t.changes.Clear()
	}
	f.held = 0
}

// Fill gives an empty table the entries that produce adds, in order.
func (t *Table) Fill(produce func(add func(key, value []byte) error) error) error {
	w := runWriter{file: t.file}
	err := produce(func(key, value []byte) error {
		if value == nil {
			value = []byte{}
		}
		w.add(key, value)
		return t.file.err
	})
	if w.entries > 0 {
		t.runs = []run{w.finish()}
	}
	return err
}

// From yields the entries from a key on. A key is valid until the next. Meanwhile the file
// must not change.
func (t *Table) From(first []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		for key, value := range t.merge(first, t.runs) {
			if value != nil && !yield(key, value) {
				return
			}
		}
	}
}

// A cursor is at one entry of a sorted list.
type cursor interface {
	entry() (key, value []byte)
	next() bool
}

type changeCursor struct {
	btree.MapIter[string, []byte]
	key []byte
}

func (c *changeCursor) next() bool { return c.Next() }

func (c *changeCursor) entry() (key, value []byte) {
	c.key = append(c.key[:0], c.Key()...)
	return c.key, c.Value()
}

// merge yields the newest entry for each key from one on, among the changes and some runs.
func (t *Table) merge(first []byte, runs []run) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		var cursors []cursor // the newest first
		if c := (&changeCursor{MapIter: t.changes.Iter()}); c.Seek(string(first)) {
			cursors = append(cursors, c)
		}
		for _, r := range runs {
			if c := (&runCursor{file: t.file}); c.seek(r, first) {
				cursors = append(cursors, c)
			}
		}
		var least []byte
		isDone := func(c cursor) bool {
			key, _ := c.entry()
			return bytes.Equal(key, least) && !c.next()
		}
		for len(cursors) > 0 && t.file.err == nil {
			key, value := cursors[0].entry()
			for _, c := range cursors[1:] {
				if other, otherValue := c.entry(); bytes.Compare(other, key) < 0 {
					key, value = other, otherValue
				}
			}
			least = append(least[:0], key...)
			if !yield(least, value) {
				return
			}
			cursors = slices.DeleteFunc(cursors, isDone)
		}
	}
}
