package pivot

import (
	"slices"

	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// A tiler is one thread's state for joining heavy groups. A tile is up to 512
// candidates: the bits of one vector register.
type tiler struct {
	*join
	verifier
	classes classes
	exact   exact

	tilesLeft  int
	active     []uint32 // the classes still to be matched
	activeSigs []uint64
	planes     []simd.Plane
	which      []uint32      // the active classes that survive the sieve,
	masks      []simd.Column // and with which of the tile's rows
	pieces     []uint32
	expanded   simd.RowBuffer
}

func newTiler(j *join, worker int) *tiler {
	return &tiler{join: j, verifier: verifier{emitter: j.newEmitter(worker)}, planes: make([]simd.Plane, j.signer.words)}
}

// do joins a task, which is the given share of the progress.
func (t *tiler) do(task task, share float64) {
	const reportEvery = 64 // tiles
	candidates := t.candidates(&t.pieces, task)
	t.classes.merge(t.join, task)
	t.activate(task.pivot, candidates)
	t.exact.reset(task.pivot)
	t.tilesLeft = (len(candidates) + t.tileRows - 1) / t.tileRows
	for tile := range slices.Chunk(candidates, t.tileRows) {
		t.dropSettled()
		if len(t.active) == 0 || t.Stopped() {
			break
		}
		if t.exact.isCheap() || !t.sieve(tile) {
			t.joinExactly(tile)
		}
		t.tilesLeft--
		if t.tilesLeft%reportEvery == reportEvery-1 {
			part := share * reportEvery / float64(t.tilesLeft+reportEvery)
			t.Advance(part)
			share -= part
		}
	}
	t.flush()
	t.release()
	t.Advance(share)
}

// activate makes all classes active, but for the pivot on its own, which matches
// every candidate.
func (t *tiler) activate(pivot uint32, candidates []uint32) {
	words := t.signer.words
	var alone [mostWords]uint64
	sign(alone[:words], pivot)
	t.active, t.activeSigs = t.active[:0], t.classes.sigs[:0]
	for i := range uint32(t.classes.len()) {
		sig := t.classes.sigs[int(i)*words:][:words]
		// The signature is at hand, and spares most classes a look at their set.
		if covers(alone[:], sig) && t.S.Size(t.classes.firsts[i]) == 1 {
			t.use(listKernel)
			t.Emit(t.worker, candidates, t.classes.class(i))
			continue
		}
		t.keep(i, sig)
	}
}

// keep appends an active class. The signature may lie further on in activeSigs.
func (t *tiler) keep(class uint32, sig []uint64) {
	t.active = append(t.active, class)
	t.activeSigs = appendSig(t.activeSigs, sig)
}

func (t *tiler) dropSettled() {
	if t.SkipS == nil {
		return
	}
	t.flush()
	active, sigs, words := t.active, t.activeSigs, t.signer.words
	t.active, t.activeSigs = active[:0], sigs[:0]
	for i, class := range active {
		if !t.Settled(t.classes.class(class)) {
			t.keep(class, sigs[i*words:][:words])
		}
	}
}

// sieve joins a tile by signatures and verifies what survives. If that would cost
// more than exact columns, it delivers nothing and returns false.
func (t *tiler) sieve(tile []uint32) bool {
	words := t.signer.words
	simd.PrefetchWide(t.sigs, words, tile)
	for w := range t.planes {
		t.planes[w].Load(t.sigs[w:], words, tile)
	}
	const batch = 256
	budget := t.exactCost(tile) * t.patience / 100 / t.verifyCost()
	t.which, t.masks = t.which[:0], t.masks[:0]
	for first := 0; first < len(t.active); first += batch {
		n, had := min(batch, len(t.active)-first), len(t.which)
		which, masks := sys.Grow(t.which, n), sys.Grow(t.masks, n)
		found := simd.Sieve(t.planes, t.activeSigs[first*words:][:n*words], which[had:had+n], masks[had:had+n])
		t.which, t.masks = which[:had+found], masks[:had+found]
		for i := had; i < had+found; i++ {
			t.which[i] += uint32(first)
			budget -= t.masks[i].Count()
		}
		if budget < 0 {
			return false
		}
	}
	t.use(sieveKernel)
	for i, active := range t.which {
		class := t.classes.class(t.active[active])
		for _, r := range simd.Expand(&t.expanded, &t.masks[i], tile) {
			t.verify(r, class)
		}
	}
	return true
}
