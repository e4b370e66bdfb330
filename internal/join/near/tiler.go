package near

import (
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// A tiler is one thread's state for joining groups. It takes a group's candidates a tile at
// a time, as bit columns: first of signatures and, if too many pairs survive those, of the
// elements themselves.
type tiler struct {
	*missingJoin
	worker  int
	members []member
	sig     []uint64 // of the member at hand
	wanted  []uint32 // the candidates that are not skipped
	found   []uint32
	rows    simd.RowBuffer

	planes    []simd.Column
	bitPaths  rel.Flat // by member: the columns of its signature
	survivors []survivors
	exact     exact
}

// survivors are the rows of a tile that a member's signature does not rule out.
type survivors struct {
	member int
	rows   simd.Column
}

func newTiler(j *missingJoin, worker int) *tiler {
	words := j.sigs.words
	return &tiler{
		missingJoin: j,
		worker:      worker,
		sig:         make([]uint64, words),
		planes:      make([]simd.Column, words*len(simd.Plane{})),
	}
}

func (t *tiler) do(task task) {
	candidates := t.candidates.Row(task.pivot)
	if t.SkipR != nil {
		t.wanted = slices.DeleteFunc(append(t.wanted[:0], candidates...), t.SkipR)
		candidates = t.wanted
	}
	t.members = t.members[:0]
	t.pivots.Prefetch(task.classes)
	simd.PrefetchWide(t.tails.all, t.tails.words, task.classes)
	for _, class := range task.classes {
		m := t.memberOf(class, task.pivot)
		if tookWholeList := m.isLoose && len(m.before) == 0; !tookWholeList && !t.isSettled(&m) {
			t.members = append(t.members, m)
		}
	}
	if len(t.members) == 0 {
		return
	}
	t.bitPaths.Reset()
	t.exact.reset()
	for tile := range slices.Chunk(candidates, t.tileRows) {
		if t.Stopped() {
			return
		}
		t.joinTile(tile)
	}
	for i := range t.members {
		if m := &t.members[i]; len(m.held) > 0 {
			t.release(m)
		}
	}
}

func (t *tiler) isSettled(m *member) bool {
	return t.SkipS != nil && t.Settled(t.classes.Rows(m.class))
}

func (t *tiler) joinTile(tile []uint32) {
	simd.PrefetchWide(t.sigs.all, t.sigs.words, tile)
	if len(tile) <= t.lightCandidates || len(t.members) <= t.lightMembers {
		t.probe(tile)
		return
	}
	for w := range t.sigs.words {
		(*simd.Plane)(t.planes[w*len(simd.Plane{}):]).Load(t.sigs.all[w:], t.sigs.words, tile)
	}
	if t.sigs.isExact || !t.sieve(tile) {
		t.joinExactly(tile)
	}
}

// planeColumn returns where a signature's bit is among the planes.
func planeColumn(bit uint32) uint32 { return bit + bit/64 }

// signRest puts into sig the signature of what a candidate must still mostly have. It may
// lack as many of those bits as the member has later pivots.
func (t *tiler) signRest(m *member) {
	const mostPivots = 64 // leaving out the others only lets more candidates through
	copy(t.sig, t.tails.of(m.class))
	t.sigs.sign(t.sig, m.after[:min(len(m.after), mostPivots)])
}

// probe compares each member with each row.
func (t *tiler) probe(tile []uint32) {
	for i := range t.members {
		m := &t.members[i]
		t.signRest(m)
		t.found = t.found[:0]
		for _, r := range tile {
			if lacking(t.sigs.of(r), t.sig) <= len(m.after) {
				t.found = append(t.found, r)
			}
		}
		t.verify(m, t.found)
	}
}

func (t *tiler) compileSignatures() {
	for i := range t.members {
		t.signRest(&t.members[i])
		for w, word := range t.sig {
			for ; word != 0; word &= word - 1 {
				t.bitPaths.Elems = append(t.bitPaths.Elems, planeColumn(uint32(64*w+bits.TrailingZeros64(word))))
			}
		}
		t.bitPaths.EndRow()
	}
}

// sieve joins a tile by signatures and verifies what survives. If that would cost
// more than exact columns, it delivers nothing and returns false.
func (t *tiler) sieve(tile []uint32) bool {
	if t.bitPaths.Len() == 0 {
		t.compileSignatures()
	}
	var all simd.Column
	all.Fill(len(tile))
	// The exact cost takes a look at every row, so a few survivors are verified without it.
	const rowsPerFreeSurvivor = 4
	most := len(tile) / rowsPerFreeSurvivor * t.patience / 100
	count, isWeighed := 0, false
	t.survivors = t.survivors[:0]
	for i := range t.members {
		m, alive := &t.members[i], all
		if t.isSettled(m) || !simd.Tolerate(&alive, t.planes, t.bitPaths.Row(uint32(i)), len(m.after)) {
			continue
		}
		t.survivors = append(t.survivors, survivors{i, alive})
		count += alive.Count()
		if count > most && !isWeighed {
			most, isWeighed = t.exactCost(tile)*t.patience/100/t.verifyCost(), true
		}
		if count > most {
			return false
		}
	}
	for i := range t.survivors {
		s := &t.survivors[i]
		t.verify(&t.members[s.member], simd.Expand(&t.rows, &s.rows, tile))
	}
	return true
}

// verifyCost returns about how many nanoseconds it takes to compare two sets.
func (t *tiler) verifyCost() int { return 30 + 2*t.R.MeanSize() }

// verify delivers those of some candidates that match. It changes their list.
func (t *tiler) verify(m *member, candidates []uint32) {
	if len(candidates) > 1 {
		t.R.Prefetch(candidates)
	}
	matches := candidates[:0]
	for _, r := range candidates {
		if t.takes(m, r) {
			matches = append(matches, r)
		}
	}
	t.emit(m, matches)
}

// emit delivers a member's matches. A consumer may spend time on each row of a block, so
// those of a large class wait until they are as many as its rows.
func (t *tiler) emit(m *member, matches []uint32) {
	if len(matches) == 0 {
		return
	}
	rows := t.classes.Rows(m.class)
	if len(rows) < t.largeClass {
		t.Emit(t.worker, matches, rows)
		return
	}
	m.held = append(sys.Grow(m.held, len(matches)), matches...)
	if len(m.held) >= len(rows) {
		t.release(m)
	}
}

func (t *tiler) release(m *member) {
	t.Emit(t.worker, m.held, t.classes.Rows(m.class))
	m.held = m.held[:0]
}
