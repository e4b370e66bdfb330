package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/bench"
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
)

// The peers of --min-containment. Both merge equal sets, and use the prefix and length filters.

// fractionSQL takes the percentage as an integer, so that it is exact. Signatures bound what
// is missing before any list is fetched.
func fractionSQL(percent int) string {
	return strings.ReplaceAll(`
CREATE MACRO signature(a) AS list_bit_or(list_transform(a, e -> 1::UBIGINT << (hash(e) % 64)));
CREATE TABLE r1 AS SELECT a, count(*) AS n, len(a) AS size, signature(a) AS sig FROM r GROUP BY a;
CREATE TABLE s1 AS SELECT a, count(*) AS n, len(a) AS size, signature(a) AS sig,
	len(a) * (100 - PERCENT) // 100 AS slack FROM s GROUP BY a;
CREATE TABLE postings AS SELECT rowid AS id, size, sig, unnest(a) AS e FROM r1;
WITH counts AS (SELECT e, count(*) AS n FROM postings GROUP BY e),
pivots AS (
  SELECT id, size, slack, sig, e
  FROM (SELECT rowid AS id, size, slack, sig, unnest(a) AS e FROM s1) LEFT JOIN counts USING (e)
  QUALIFY row_number() OVER (PARTITION BY id ORDER BY coalesce(n, 0), e) <= slack + 1),
candidates AS MATERIALIZED (
  SELECT DISTINCT p.id AS r, v.id AS s FROM postings p JOIN pivots v ON p.e = v.e
  WHERE p.size >= v.size - v.slack AND bit_count(v.sig & ~p.sig) <= v.slack)
SELECT (SELECT coalesce(sum(r1.n * s1.n) FILTER (len(list_intersect(r1.a, s1.a)) >= s1.size - s1.slack), 0)
        FROM candidates c JOIN r1 ON r1.rowid = c.r JOIN s1 ON s1.rowid = c.s)
  + (SELECT count(*) FROM r) * (SELECT count(*) FROM s WHERE len(a) = 0)`, "PERCENT", fmt.Sprint(percent))
}

func openFractionDuck(ctx context.Context, s settings, dir string) (peer, error) {
	return duckDB(fractionSQL(s.percent))(ctx, s, dir)
}

// A prefixIndex is inverted lists of the distinct sets of R, each from the longest set on.
type prefixIndex struct {
	sets    rel.Flat
	weights []int64 // by set: its rows
	lists   rel.Flat
	rows    int
}

func merged(rows [][]uint32) (classes *engine.Classes, domain int) {
	var flat rel.Flat
	for _, set := range rows {
		if flat.Append(set); len(set) > 0 {
			domain = max(domain, int(set[len(set)-1])+1)
		}
	}
	return engine.MergeEqual(&flat, 1), domain
}

func newPrefixIndex(r *engine.Classes, domain int) *prefixIndex {
	x, order := new(prefixIndex), rel.Sequence(r.Len())
	slices.SortFunc(order, func(a, b uint32) int { return len(r.Set(b)) - len(r.Set(a)) })
	for _, class := range order {
		x.sets.Append(r.Set(class))
		x.weights, x.rows = append(x.weights, int64(len(r.Rows(class)))), x.rows+len(r.Rows(class))
	}
	x.lists = x.sets.Invert(domain)
	return x
}

// count returns the rows that lack at most slack elements of a set. It leaves stamp in seen
// for each candidate.
func (x *prefixIndex) count(set []uint32, slack int, seen []uint32, stamp uint32) (rows int64) {
	if len(set) == 0 {
		return int64(x.rows)
	}
	byRarity := slices.SortedFunc(slices.Values(set), func(a, b uint32) int {
		return cmp.Compare(x.lists.Size(a), x.lists.Size(b))
	})
	for i, e := range byRarity[:slack+1] {
		for _, r := range x.lists.Row(e) {
			if x.sets.Size(r) < len(set)-slack {
				break
			}
			if seen[r] != stamp && (i == len(set)-1 || rel.Lacks(x.sets.Row(r), set, slack)) {
				rows += x.weights[r]
			}
			seen[r] = stamp
		}
	}
	return rows
}

func openPrefix(_ context.Context, s settings, _ string) (peer, error) {
	return peer{load: func(_ context.Context, w *workload) (bench.Trial, error) {
		return timed(func(ctx context.Context) (int64, error) {
			r, rDomain := merged(w.r)
			queries, sDomain := merged(w.s)
			var (
				index   = newPrefixIndex(r, max(rDomain, sDomain))
				pairs   atomic.Int64
				threads sync.WaitGroup
			)
			for first := range s.threads {
				threads.Go(func() {
					seen := make([]uint32, r.Len())
					for class := uint32(first); int(class) < queries.Len() && ctx.Err() == nil; class += uint32(s.threads) {
						set := queries.Set(class)
						pairs.Add(int64(len(queries.Rows(class))) * index.count(set, len(set)*(100-s.percent)/100, seen, class+1))
					}
				})
			}
			threads.Wait()
			return pairs.Load(), ctx.Err()
		}), nil
	}}, nil
}
