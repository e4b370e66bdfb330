package sim

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// nodeLabel is the label of the move that stands for a node's own label.
const nodeLabel = 1<<32 - 1

// A containment is the whole order as a set-containment join. Moves are positions in a sorted
// list of all that occur.
type containment struct {
	*refiner
	signatures rel.Flat // by class
	closures   rel.Flat // by move: the moves that it simulates
	found      atomic.Int64
}

// joinOrder finds the whole order anew.
func (r *refiner) joinOrder(c change) (err error) {
	j := &containment{refiner: r}
	r.above = nil
	if err := j.findClosures(j.numberMoves()); err != nil {
		return err
	}
	var below [][]uint32
	if cmp.Or(r.join.Algorithm, scjoin.Auto) == scjoin.Auto && j.isDense() {
		below, err = j.byColumns()
	} else {
		below, err = j.bySets()
	}
	if err != nil {
		return err
	}
	for _, upper := range rel.Sequence(int(c.before)) {
		eachLost(r.below[upper], below[upper], func(lower uint32) { r.parted(lower, upper) })
	}
	r.below, r.pairs = below, int(j.found.Load())
	return nil
}

func (j *containment) numberMoves() (moves []digraph.Edge) {
	var all []digraph.Edge
	j.signatures.Offsets = []int{0}
	for class, signature := range j.refiner.signatures {
		all = append(append(all, signature...), digraph.NewEdge(nodeLabel, j.NodeLabels[j.members[j.starts[class]]]))
		j.signatures.Offsets = append(j.signatures.Offsets, len(all))
	}
	moves = digraph.Tidy(slices.Clone(all))
	j.signatures.Elems = make([]uint32, len(all))
	for i, move := range all {
		position, _ := slices.BinarySearch(moves, move)
		j.signatures.Elems[i] = uint32(position)
	}
	return moves
}

func (j *containment) findClosures(moves []digraph.Edge) error {
	closures := &j.closures
	position := make([]uint32, len(j.below)) // by class: of its latest move, plus one
	first := 0
	for ; first < len(moves) && moves[first].Label() != nodeLabel; first = closures.Len() {
		alike := digraph.WithLabel(moves[first:], moves[first].Label())
		for i, move := range alike {
			position[move.Target()] = uint32(first + i + 1)
		}
		for _, move := range alike {
			below, n := j.below[move.Target()], len(closures.Elems)
			elems := sys.Grow(closures.Elems, len(below))[:n+len(below)]
			for _, class := range below { // without a branch
				elems[n] = position[class] - 1
				if int(position[class]) > first {
					n++
				}
			}
			closures.Elems = elems[:n]
			closures.EndRow()
			if err := j.fits(n + j.pairs); err != nil {
				return err
			}
		}
	}
	for ; first < len(moves); first++ {
		closures.Append([]uint32{uint32(first)})
	}
	return nil
}

// add accounts for so many more pairs.
func (j *containment) add(pairs int) error {
	return j.fits(len(j.closures.Elems) + int(j.found.Add(int64(pairs))))
}

// bySets writes out the closure of each signature, and joins those with the signatures.
// They may be large, so they are made and joined in parts.
func (j *containment) bySets() (below [][]uint32, err error) {
	const mostPart = 1 << 26
	classes := uint32(j.signatures.Len())
	partSize := int(min(j.memory/64, mostPart))
	contained := rel.New(j.signatures, nil)
	seen := make([]uint32, j.closures.Len()) // by move: the last class that had it, plus one
	var part rel.Builder
	for class := range classes {
		for _, move := range j.signatures.Row(class) {
			for _, m := range j.closures.Row(move) {
				if seen[m] != class+1 {
					seen[m] = class + 1
					part.Elems = append(part.Elems, m)
				}
			}
		}
		part.EndSet()
		if len(part.Elems) < partSize && class+1 < classes && j.ctx.Err() == nil {
			continue
		}
		// Every class simulates itself, so the sorted blocks have each row once.
		var full error
		err := scjoin.Blocks(j.ctx, part.View(), contained, j.join, func() sets.Sink {
			return func(b sets.Block) bool {
				below = append(below, slices.Clone(b.S))
				full = j.add(len(b.S))
				return full == nil
			}
		})
		err = cmp.Or(err, full)
		if err != nil {
			return nil, err
		}
		part.Reset()
	}
	return below, j.ctx.Err()
}

const tileSize = simd.TileRows

// isDense reports whether looking at each class for each tile costs less than writing out the closures.
func (j *containment) isDense() bool {
	const perElement = 16 // what the join takes for one, in such looks
	elements := 0
	for _, move := range j.signatures.Elems {
		elements += j.closures.Size(move)
	}
	classes := j.signatures.Len()
	return (classes+j.closures.Len())*(classes/tileSize) <= perElement*elements
}

// byColumns is the same join as the tuned join's matrix kernel does it. For a tile of classes, each
// move has a column of those whose closures hold it. No closure is written out or sorted, and a move
// that many classes have is followed once.
func (j *containment) byColumns() ([][]uint32, error) {
	below := make([][]uint32, j.signatures.Len())
	tilers, errs := make([]tiler, j.join.Threads), make([]error, j.join.Threads)
	sys.ParallelFor(j.join.Threads, (len(below)+tileSize-1)/tileSize, func(thread, tile int) bool {
		t, lists := &tilers[thread], below[tile*tileSize:min((tile+1)*tileSize, len(below))]
		t.fill(j, tile*tileSize, len(lists))
		counts, total := t.match(&j.signatures, len(lists))
		if errs[thread] = j.add(total); errs[thread] != nil {
			return false
		}
		copy(lists, withRoomFor(counts))
		for _, m := range t.matches {
			for _, i := range simd.Expand(&t.expanded, &m.uppers, positions) {
				lists[i] = append(lists[i], m.lower)
			}
		}
		return true
	})
	return below, cmp.Or(cmp.Or(errs...), j.ctx.Err())
}

// A tiler is one thread's memory for tiles.
type tiler struct {
	columns  []simd.Column // by move
	expanded simd.RowBuffer
	uses     []uint64 // a move, and a position among the 64 classes of a word
	matches  []match
}

// fill makes the columns for so many classes from one on, a word at a time.
func (t *tiler) fill(j *containment, first, classes int) {
	t.columns = sys.Resize(t.columns, j.closures.Len())
	clear(t.columns)
	for w := range len(simd.Column{}) {
		t.uses = t.uses[:0]
		for i := 64 * w; i < min(64*w+64, classes); i++ {
			for _, move := range j.signatures.Row(uint32(first + i)) {
				t.uses = append(t.uses, uint64(move)<<32|uint64(i%64))
			}
		}
		slices.Sort(t.uses)
		for uses := t.uses; len(uses) > 0; {
			move, users := uint32(uses[0]>>32), uint64(0)
			for ; len(uses) > 0 && uint32(uses[0]>>32) == move; uses = uses[1:] {
				users |= 1 << (uses[0] % 64)
			}
			for _, m := range j.closures.Row(move) {
				t.columns[m][w] |= users
			}
		}
	}
}

type match struct {
	lower  uint32
	uppers simd.Column
}

// positions are those within a tile.
var positions = rel.Sequence(tileSize)

// match finds each class's uppers within the tile. It returns how many lowers each of those has.
func (t *tiler) match(signatures *rel.Flat, classes int) (counts []int, total int) {
	counts, t.matches = make([]int, classes), t.matches[:0]
	var all simd.Column
	all.Fill(classes)
	for lower := range uint32(signatures.Len()) {
		uppers := all
		if !simd.Tolerate(&uppers, t.columns, signatures.Row(lower), 0) {
			continue
		}
		t.matches = append(t.matches, match{lower, uppers})
		for _, i := range simd.Expand(&t.expanded, &uppers, positions) {
			counts[i]++
			total++
		}
	}
	return counts, total
}
