package scjoin

import (
	"io"
	"iter"
	"sync"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/index"
	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A KeyedIndex is an Index whose rows go by the caller's IDs. The zero value is empty.
type KeyedIndex[E Element] struct{ x Index[E] }

// IndexOptions say how a KeyedIndex compares elements. They are saved with it.
type IndexOptions struct {
	// IgnoreCase compares text without regard to letter case.
	IgnoreCase bool
	// LooseSpelling takes variants for one element, as sets.NewLooseDict does.
	LooseSpelling bool
}

func (o IndexOptions) folding() rel.Folding {
	switch {
	case o.LooseSpelling:
		return rel.Loose
	case o.IgnoreCase:
		return rel.AnyCase
	}
	return rel.AsWritten
}

// NewKeyedIndex returns an index of some IDs with their sets, which may be nil. It keeps no reference
// to the sets. It is an error if an ID comes twice.
func NewKeyedIndex[E Element](rows iter.Seq2[string, []E], opts IndexOptions) (*KeyedIndex[E], error) {
	k := new(KeyedIndex[E])
	x := &k.x
	x.folding, x.slots = opts.folding(), map[string]int{}
	if rows == nil {
		return k, nil
	}
	for id, set := range rows {
		if _, isThere := x.slots[id]; isThere {
			return nil, fail.Argument("two rows have the ID %s", message.Excerpt(id))
		}
		x.storeAs(id, set)
	}
	x.rows.File()
	return k, nil
}

func (x *Index[E]) storeAs(id string, set []E) {
	x.slotsByID()[id] = x.rows.Store(x.encode(set))
	x.ids = append(x.ids, id)
}

// slotsByID makes its table only when a change needs it, so that an index loads quickly.
func (x *Index[E]) slotsByID() map[string]int {
	if x.slots == nil {
		x.slots = make(map[string]int, len(x.ids))
		for slot, id := range x.ids {
			x.slots[id] = slot
		}
	}
	return x.slots
}

func (x *Index[E]) removeID(id string) bool {
	slot, isThere := x.slotsByID()[id]
	delete(x.slots, id)
	return isThere && x.remove(slot)
}

// Add gives an ID a set, in place of any that it has.
func (k *KeyedIndex[E]) Add(id string, set []E) {
	k.x.change(len(set), func() {
		k.x.removeID(id)
		k.x.storeAs(id, set)
		k.x.rows.File()
	})
}

// Remove removes an ID, and reports whether it was there.
func (k *KeyedIndex[E]) Remove(id string) (wasThere bool) {
	k.x.change(0, func() { wasThere = k.x.removeID(id) })
	return wasThere
}

// Get returns the elements of an ID, in no set order.
func (k *KeyedIndex[E]) Get(id string) (set []E, isThere bool) {
	k.x.writing.Lock()
	defer k.x.writing.Unlock()
	if slot, isThere := k.x.slotsByID()[id]; isThere {
		return k.x.decode(slot), true
	}
	return nil, false
}

// IDs appends all IDs, in the order in which they got their sets.
func (k *KeyedIndex[E]) IDs(dst []string) []string {
	k.x.writing.Lock()
	defer k.x.writing.Unlock()
	for slot, id := range k.x.ids {
		if k.x.rows.Has(slot) {
			dst = append(dst, id)
		}
	}
	return dst
}

// Metadata returns the text that SetMetadata was given.
func (k *KeyedIndex[E]) Metadata() string {
	k.x.writing.Lock()
	defer k.x.writing.Unlock()
	return k.x.metadata
}

// SetMetadata keeps a text of the caller's, which is saved with the index.
func (k *KeyedIndex[E]) SetMetadata(text string) {
	k.x.writing.Lock()
	defer k.x.writing.Unlock()
	k.x.metadata = text
}

// Len returns the number of rows.
func (k *KeyedIndex[E]) Len() int { return k.x.Len() }

// Options returns how the index compares elements.
func (k *KeyedIndex[E]) Options() IndexOptions {
	return IndexOptions{IgnoreCase: k.x.folding >= rel.AnyCase, LooseSpelling: k.x.folding == rel.Loose}
}

// IgnoresCase reports whether the index takes texts that differ only in letter case for one.
func (k *KeyedIndex[E]) IgnoresCase() bool { return k.Options().IgnoreCase }

var slotLists = sync.Pool{New: func() any { return new([]int) }}

func (k *KeyedIndex[E]) list(question index.Question, dst []string, set []E) []string {
	slots := slotLists.Get().(*[]int)
	defer slotLists.Put(slots)
	answer, names := k.x.ask(question, set, index.Answer{List: true, Rows: (*slots)[:0]})
	*slots = answer.Rows
	for _, slot := range answer.Rows {
		dst = append(dst, names.ids[slot])
	}
	return dst
}

// Subsets appends the IDs of the subsets of set.
func (k *KeyedIndex[E]) Subsets(dst []string, set []E) []string {
	return k.list(index.Subsets, dst, set)
}

// Supersets appends the IDs of the supersets of set.
func (k *KeyedIndex[E]) Supersets(dst []string, set []E) []string {
	return k.list(index.Supersets, dst, set)
}

// Equals appends the IDs of the rows that equal set.
func (k *KeyedIndex[E]) Equals(dst []string, set []E) []string { return k.list(index.Equals, dst, set) }

// CountSubsets returns the number of rows that are subsets of set.
func (k *KeyedIndex[E]) CountSubsets(set []E) int { return k.x.CountSubsets(set) }

// CountSupersets returns the number of rows that are supersets of set.
func (k *KeyedIndex[E]) CountSupersets(set []E) int { return k.x.CountSupersets(set) }

// CountEquals returns the number of rows that equal set.
func (k *KeyedIndex[E]) CountEquals(set []E) int { return k.x.CountEquals(set) }

// A KeyedMatch is a Match of a KeyedIndex.
type KeyedMatch struct {
	ID     string
	Shared int
	Score  float64
}

// NearSubsets is that of an Index. Of two rows, the earlier is the one that was added first.
func (k *KeyedIndex[E]) NearSubsets(set []E, t Tolerance) ([]KeyedMatch, error) {
	return keyedMatches(k.x.askNear(Within, set, t))
}

// NearSupersets is NearSubsets for the rows that are supersets of set.
func (k *KeyedIndex[E]) NearSupersets(set []E, t Tolerance) ([]KeyedMatch, error) {
	return keyedMatches(k.x.askNear(Contains, set, t))
}

// Overlap is that of an Index.
func (k *KeyedIndex[E]) Overlap(set []E, t Tolerance) ([]KeyedMatch, error) {
	return keyedMatches(k.x.askNear(Overlap, set, t))
}

// Jaccard is that of an Index.
func (k *KeyedIndex[E]) Jaccard(set []E, t Tolerance) ([]KeyedMatch, error) {
	return keyedMatches(k.x.askNear(Jaccard, set, t))
}

func keyedMatches(found []near.Match, names rowNames, err error) ([]KeyedMatch, error) {
	if err != nil {
		return nil, err
	}
	matches := make([]KeyedMatch, len(found))
	for i, m := range found {
		matches[i] = KeyedMatch{ID: names.ids[m.Row], Shared: int(m.Shared), Score: m.Score()}
	}
	return matches, nil
}

// Save writes the index, for LoadKeyedIndex in this release or any later one.
func (k *KeyedIndex[E]) Save(w io.Writer) error {
	if k == nil || w == nil {
		return fail.Nil("index or the writer")
	}
	return k.x.snapshot(true).Write(w)
}

// LoadKeyedIndex reads what Save wrote, and no further. The rows of an Index get their numbers as IDs,
// and integers may be loaded as text.
func LoadKeyedIndex[E Element](r io.Reader) (*KeyedIndex[E], error) {
	k := new(KeyedIndex[E])
	s, err := k.x.load(r, true)
	if err != nil {
		return nil, err
	}
	k.x.ids = s.IDs
	for row := range s.Numbers {
		k.x.ids = append(k.x.ids, s.ID(row))
	}
	return k, nil
}
