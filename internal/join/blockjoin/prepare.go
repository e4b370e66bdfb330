package blockjoin

import (
	"github.com/scjoin/scjoin/internal/join/blocks"
	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/sets"
)

// prepared is what all runs of a join share.
type prepared struct {
	r, s    *rel.Relation               // aligned, so that their codes mean the same
	filters []func(sets.Sink) sets.Sink // that drop the pairs which the question leaves out

	// A row's key is one more of its elements, and that is all an exact join needs. Where
	// elements may differ, the keys are set apart here, and each is joined alone.
	rKeys, sKeys []uint32
	hasKeysLeft  bool // in the sets
}

func (j *Join) prepare() (*prepared, error) {
	if j.ready != nil {
		return j.ready, nil
	}
	p, r, s := new(prepared), j.R.Sets, j.S.Sets
	rKeys, sKeys, err := j.keys()
	if err != nil {
		return nil, err
	}
	p.hasKeysLeft = rKeys != nil && sKeys != nil
	if p.hasKeysLeft && !j.Question.IsExact() {
		r, s = j.withoutKeys(rKeys, sKeys)
		p.rKeys, p.sKeys, p.hasKeysLeft = rKeys, sKeys, false
	}
	pair, err := rel.Align(r, s, j.Threads())
	if err != nil {
		return nil, err
	}
	p.r, p.s = pair.Relations()
	if pair.NullR != nil {
		p.filters = append(p.filters, blocks.WithoutRows(pair.NullR, pair.NullS))
	}
	if j.Question.Proper {
		p.filters = append(p.filters, blocks.WithoutEqual(equal.Labels(pair, j.Threads())))
	}
	if j.Question.Self {
		p.filters = append(p.filters, blocks.WithoutSameKey(j.R.Numbers, j.S.Numbers))
	}
	j.ready = p
	return p, nil
}

// keys returns those of each row, or nil for a side that has none.
func (j *Join) keys() (r, s []uint32, err error) {
	if !j.Question.Keyed {
		return nil, nil, nil
	}
	if r, err = j.R.Sets.Keys(); err != nil {
		return nil, nil, err
	}
	if j.S.Sets == j.R.Sets {
		return r, r, nil
	}
	if s, err = j.S.Sets.Keys(); err != nil {
		return nil, nil, err
	}
	if r == nil && s != nil && hasSets(j.R.Sets) || s == nil && r != nil && hasSets(j.S.Sets) {
		return nil, nil, fail.Argument("only one of the relations has keys; read both with `On`, or neither")
	}
	return r, s, nil
}

// hasSets reports whether any row is not NULL.
func hasSets(r *rel.Relation) bool {
	for row := range uint32(r.Flat().Len()) {
		if !rel.IsNull(r.Flat().Row(row)) {
			return true
		}
	}
	return false
}

func (j *Join) withoutKeys(rKeys, sKeys []uint32) (r, s *rel.Relation) {
	r = j.R.Sets.WithoutKeys(rKeys)
	if j.S.Sets == j.R.Sets {
		return r, r
	}
	return r, j.S.Sets.WithoutKeys(sKeys)
}

// Sets returns the sets as they count for a score: without keys, and in codes that mean the same.
func (j *Join) Sets() (r, s *rel.Flat, err error) {
	p, err := j.prepare()
	if err != nil {
		return nil, nil, err
	}
	if !p.hasKeysLeft {
		return p.r.Flat(), p.s.Flat(), nil
	}
	rKeys, sKeys, _ := j.keys() // prepare has checked them
	plainR, plainS := j.withoutKeys(rKeys, sKeys)
	pair, err := rel.Align(plainR, plainS, j.Threads())
	return pair.R, pair.S, err
}
