package store

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"os"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/kv"
	"github.com/scjoin/scjoin/internal/fail"
)

// The tables. Numbers are four bytes, big-endian. docs/stored-files.md has the details.
const (
	namesTable      = "names"       // a node's key → the node
	nodesTable      = "nodes"       // a node → its key
	labelsTable     = "labels"      // a label's text → the label, from 1
	labelTextsTable = "label texts" // a label → its text
	outTable        = "out"         // source, label, target → nothing
	inTable         = "in"          // target, label, source → nothing

	historiesTable = "histories" // a node → its history
	keptTable      = "kept"      // a class, the complement of a level → the list that keeps a node in it, from there on
	splitsTable    = "splits"    // a level, a chunk → its number
)

var graphTables = []string{namesTable, nodesTable, labelsTable, labelTextsTable, outTable, inTable}

type meta struct {
	Depth     int             `json:"depth"`  // as asked for
	Levels    int             `json:"levels"` // the highest
	Direction graph.Direction `json:"direction"`
	Nodes     int64           `json:"nodes"`
	Edges     int64           `json:"edges"`
	NextNode  uint32          `json:"next_node"`
	NextLabel uint32          `json:"next_label"` // above every label
	Next      uint32          `json:"next"`       // above every label, class and number of a chunk
	BuiltSize int64           `json:"built_size"` // of the file, before any update

	IsAsBuilt  bool `json:"as_built,omitempty"` // and has not been updated; earlier releases did not say
	Undirected bool `json:"undirected,omitempty"`
	TypeLabels bool `json:"type_labels,omitempty"`
}

// mayEndEarly reports whether a fixed point makes further levels needless. The first few are kept
// all the same, so that an update which moves the fixed point among them can work in place.
func (m *meta) mayEndEarly() bool {
	const alwaysKept = 16
	return m.Depth == graph.Full || m.Levels >= alwaysKept
}

func key(numbers ...uint32) []byte { return appendKey(make([]byte, 0, 4*len(numbers)), numbers...) }

func appendKey(dst []byte, numbers ...uint32) []byte {
	for _, n := range numbers {
		dst = binary.BigEndian.AppendUint32(dst, n)
	}
	return dst
}

func number(b []byte) uint32 { return binary.BigEndian.Uint32(b) }

func edgeOf(k []byte) disk.Row { return disk.Row{number(k), number(k[4:]), number(k[8:])} }

func reversed(edge disk.Row) disk.Row { return disk.Row{edge[2], edge[1], edge[0]} }

func damaged(why string) error { return fail.Errorf("%w: %s", fault.ErrDamaged, why) }

// A database is an open file of a store.
type database struct {
	disk.Env
	meta
	*kv.File
}

// fileMemory returns the part of the memory that an open file gets.
func fileMemory(env disk.Env) int64 {
	const share, most = 8, 128 << 20
	return min(env.Memory/share, most)
}

func newDatabase(env disk.Env, file *kv.File) *database {
	file.BeforeWrite = func() error {
		return cmp.Or(env.Dir.AskFault(), env.Ctx.Err())
	}
	return &database{Env: env, File: file}
}

// openDatabase opens a finished file with a flag of os.OpenFile.
func openDatabase(env disk.Env, path string, flag int) (*database, error) {
	file, err := kv.Open(path, flag, fileMemory(env))
	if errors.Is(err, os.ErrNotExist) {
		return nil, errNoStore
	} else if err != nil {
		return nil, err
	}
	d := newDatabase(env, file)
	if err := json.Unmarshal(file.Meta, &d.meta); err != nil {
		file.Close()
		return nil, damaged("its description is wrong")
	}
	return d, nil
}

// commit makes all that was written count.
func (d *database) commit() (err error) {
	if d.Meta, err = json.Marshal(d.meta); err != nil {
		return err
	}
	return d.Commit()
}

// each calls f with a table's entries in order, until f fails.
func (d *database) each(table string, f func(key, value []byte) error) error {
	const checkEvery = 1 << 12
	entries := 0
	for key, value := range d.Table(table).From(nil) {
		entries++
		if entries%checkEvery == 0 && d.Ctx.Err() != nil {
			return d.Ctx.Err()
		}
		if err := f(key, value); err != nil {
			return err
		}
	}
	return d.Err()
}

// classes yields each node's class at a level. A node that has been removed is settled.
func classes(from source, nodes uint32, level int) disk.Rows {
	return func(yield func(disk.Row) error) error {
		next := uint32(0)
		fill := func(to uint32) (err error) {
			for ; next < to && err == nil; next++ {
				err = yield(disk.Row{disk.Settled})
			}
			return err
		}
		err := from.each(historiesTable, func(node, h []byte) error {
			if err := fill(number(node)); err != nil {
				return err
			}
			next++
			return yield(disk.Row{history(h).at(level)})
		})
		if err != nil {
			return err
		}
		return fill(nodes)
	}
}

// countDistinct returns the number of distinct rows among some.
func countDistinct(env disk.Env, width int, rows disk.Rows) (count int64, err error) {
	sorter := env.NewRowSorter(width, 2)
	if err := rows(sorter.Add); err != nil {
		return 0, err
	}
	err = sorter.Each(func(disk.Row) error {
		count++
		return nil
	})
	return count, err
}
