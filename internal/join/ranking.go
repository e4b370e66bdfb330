package join

import (
	"context"

	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// ranking returns the keys by which the question's Top goes. It leaves out those that are the same
// for all pairs of a row.
func (j *BlockJoin) ranking(ctx context.Context) ([]rankKey, error) {
	p, err := j.prepare(ctx)
	if err != nil {
		return nil, err
	}
	wanted := p.RankKeys
	if wanted == nil {
		wanted = []question.RankKey{{Kind: question.ByScore}, {Kind: question.ByShared}}
	}
	var keys []rankKey
	for _, key := range wanted {
		if ranked := p.keyOf(key, j.Question.IsExact()); ranked.Of != nil && ranked.Side != j.Question.Per {
			keys = append(keys, ranked)
		}
	}
	return keys, nil
}

func (c *conditions) keyOf(key question.RankKey, isExact bool) rankKey {
	switch {
	case key.Kind == question.ByScore && isExact:
		return rankKey{}
	case key.Kind == question.ByScore:
		return c.matchKey(near.ByScore, Match.Missing)
	case key.Kind == question.ByShared && isExact:
		contained := c.meeting.Asked[0]
		return rowKey(c.inner, func(row uint32) uint64 { return ^uint64(contained.Size(row)) })
	case key.Kind == question.ByShared:
		return c.matchKey(near.ByShared, func(m Match) uint64 { return ^uint64(m.Shared) })
	case key.Kind == question.ByNarrow && c.Rules == nil:
		containers := c.meeting.Containers
		return rowKey(c.inner.Other(), func(row uint32) uint64 { return uint64(len(rel.WithoutNulls(containers.Row(row)))) })
	case key.Kind == question.ByNarrow:
		met := c.meeting.MetByEach(c.known)
		return rowKey(c.inner.Other(), func(row uint32) uint64 { return uint64(met[row]) })
	case key.Kind == question.ByHas:
		liked := c.lists[key.Column.Text]
		return rankKey{Of: func(r, s uint32) uint64 {
			outer, inner := c.roles(r, s)
			return ^uint64(c.meeting.Met(outer, liked.Row(inner)))
		}}
	}
	keyer, _ := c.RankKeyer(key.Column) // the executor has checked it
	values, side := c.valuesOf(key.Column, keyer), key.Column.Side
	places := rel.Places(sys.Threads(c.Threads), values)[0]
	byPlace := rowKey(side, func(row uint32) uint64 { // NULL, which is 0, comes last either way
		if key.IsLargerFirst {
			return uint64(^places[row])
		}
		return uint64(places[row] - 1)
	})
	byPlace.Append = func(dst []byte, r, s uint32) []byte {
		return values.AppendRank(dst, question.Pick(side, r, s), key.IsLargerFirst)
	}
	return byPlace
}

// matchKey returns a key that depends on what a pair's sets share.
func (c *conditions) matchKey(lead near.Lead, of func(Match) uint64) rankKey {
	return rankKey{Lead: lead, OfMatch: of, Of: func(r, s uint32) uint64 { return of(c.match(r, s)) }}
}

// rowKey returns a key that depends on one side's row alone.
func rowKey(side question.Side, of func(row uint32) uint64) rankKey {
	if side == question.S {
		return rankKey{Side: side, Of: func(_, s uint32) uint64 { return of(s) }}
	}
	return rankKey{Side: side, Of: func(r, _ uint32) uint64 { return of(r) }}
}
