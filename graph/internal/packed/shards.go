package packed

import (
	"fmt"
	"os"

	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/internal/fail"
)

// MostShards keeps the tiles of a Latin square few.
const MostShards = 256

// ShardPath returns the file of one of a graph's shards.
func ShardPath(path string, shard, shards int) string {
	return fmt.Sprintf("%s.%03d-of-%03d", path, shard, shards)
}

// A Shard is the tiles of one processor.
type Shard []tile

type tile struct {
	rows, columns k2.Axis
	forest        *k2.Forest
}

// A Line is a row or a column of the whole matrix, or with Free all of them.
type Line struct{ Row, Column uint32 }

// window returns the part of a line that a tile has, if any.
func (t *tile) window(l Line) (w k2.Window, isThere bool) {
	w, isThere = k2.All, true
	if l.Row != Free {
		w.Top, isThere = t.rows.Local(l.Row)
		w.Bottom = w.Top
	}
	if l.Column != Free && isThere {
		w.Left, isThere = t.columns.Local(l.Column)
		w.Right = w.Left
	}
	return w, isThere
}

// Has reports whether a shard has a part of a line.
func (s Shard) Has(l Line) bool {
	for i := range s {
		if _, isThere := s[i].window(l); isThere {
			return true
		}
	}
	return false
}

// visit visits the cells of some layers on a line. If work is not nil, it gets the nodes of trees that this takes.
func (s Shard) visit(l Line, layers []uint32, work *int64, visit k2.Visitor) bool {
	for i := range s {
		t := &s[i]
		w, isThere := t.window(l)
		if !isThere {
			continue
		}
		for _, layer := range layers {
			goesOn, nodes := t.forest.CountedWindow(layer, w, func(row, layer, column uint32) bool {
				return visit(t.rows.Global(row), layer, t.columns.Global(column))
			})
			if work != nil {
				*work += nodes
			}
			if !goesOn {
				return false
			}
		}
	}
	return true
}

// Size returns the bits that a shard takes in memory.
func (s Shard) Size() (size int64) {
	for _, t := range s {
		size += t.forest.Size() + 32*sectionWords*int64(len(t.rows)+len(t.columns))
	}
	return size
}

const sectionWords = 5

func encodeAxis(e *k2.Encoder, axis k2.Axis) {
	var numbers []uint32
	for _, s := range axis {
		numbers = append(numbers, s.First, s.Count, s.Origin, s.Run, s.Stride)
	}
	k2.AddInts(e, numbers)
}

func decodeAxis(d *k2.Decoder, side uint32) (axis k2.Axis) {
	numbers := d.Ints()
	d.Need(numbers.Len() <= 2*sectionWords*MostShards)
	for i := uint64(0); i < numbers.Len() && !d.Failed; i += sectionWords {
		at := func(k uint64) uint32 { return uint32(numbers.At(i + k)) }
		axis = append(axis, k2.Section{First: at(0), Count: at(1), Origin: at(2), Run: at(3), Stride: at(4)})
	}
	d.Need(axis.Fits(side))
	return axis
}

func decodeShard(d *k2.Decoder, whole *k2.Forest) (s Shard) {
	for len(d.Words) > 0 && !d.Failed {
		t := tile{decodeAxis(d, whole.Rows), decodeAxis(d, whole.Columns), k2.Decode(d)}
		d.Need(t.forest.Rows == t.rows.Len() && t.forest.Columns == t.columns.Len() &&
			t.forest.Layers == whole.Layers && !t.forest.IsInterleaved)
		s = append(s, t)
	}
	return s
}

// loadShards opens the files beside a graph's own, which must have the checksums that it gives.
func (p *FileParts) loadShards(path string, checksums k2.Ints) error {
	t := p.Store.(*Triples)
	for i := range int(checksums.Len()) {
		shardPath := ShardPath(path, i, int(checksums.Len()))
		words, err := p.openShard(shardPath)
		if err != nil {
			return fail.Errorf("its shard %s: %w", shardPath, fail.WithoutPath(err))
		}
		if Structure(words[2]) != oneShard || words[len(words)-1] != checksums.At(uint64(i)) {
			return fail.Damage("its shard %s is of another graph, or of another packing", shardPath)
		}
		d := &k2.Decoder{Words: words[headerWords : len(words)-1]}
		t.Shards = append(t.Shards, decodeShard(d, t.Forest))
		if d.Failed {
			return errDamaged
		}
	}
	return nil
}

func (p *FileParts) openShard(path string) ([]uint64, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return p.checkedWords(file, info.Size())
}

// lineOf returns a window that is one row, one column, one cell or all.
func lineOf(w k2.Window) Line {
	l := Line{Free, Free}
	if w.Top == w.Bottom {
		l.Row = w.Top
	}
	if w.Left == w.Right {
		l.Column = w.Left
	}
	return l
}

// Serves reports whether a shard may have triples that fit a pattern.
func (t *Triples) Serves(shard int, pattern Triple) bool {
	side := t.side(pattern, nil)
	return len(side.Layers) > 0 && t.Shards[shard].Has(lineOf(side.Window))
}

// MatchIn is Match for one shard. It adds to work the nodes of trees that it visits.
func (t *Triples) MatchIn(shard int, pattern Triple, work *int64, visit func(Triple) bool) bool {
	return t.matchIn(t.Shards[shard:shard+1], pattern, work, visit)
}

func (t *Triples) matchIn(shards []Shard, pattern Triple, work *int64, visit func(Triple) bool) bool {
	side, predicates := t.side(pattern, nil), t.terms().byLayer
	for _, s := range shards {
		goesOn := s.visit(lineOf(side.Window), side.Layers, work, func(row, layer, column uint32) bool {
			return visit(t.tripleOf(k2.Cell{Row: row, Layer: layer, Column: column}, predicates))
		})
		if !goesOn {
			return false
		}
	}
	return true
}
