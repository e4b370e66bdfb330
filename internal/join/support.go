package join

import (
	"math/bits"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// This file counts the supersets of each set where most sets go on from a prefix of the
// one before, as frequent itemsets do in the order in which they are mined.
//
// Each element has a bitmap of the rows that hold it. The rows that hold a prefix are kept
// as the words of their bitmap that are not zero, so a set costs one pass over those.

func sharedPrefix(a, b []uint32) (n int) {
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

func wordsFor(rows int) int { return (rows + 63) / 64 }

// suitsSupport reports whether a sample of S shares enough, and the bitmaps take no more memory than
// the sets do.
func suitsSupport(p rel.Pair) bool {
	const samples, mostNewPerSet, leastSharedPerNew = 256, 2, 2
	if p.Domain*wordsFor(p.R.Len()) > (len(p.R.Elems)+len(p.S.Elems))/2 {
		return false
	}
	var sets, shared, fresh int
	for row := 1; row < p.S.Len(); row += 1 + p.S.Len()/samples {
		set := p.S.Row(uint32(row))
		n := sharedPrefix(set, p.S.Row(uint32(row-1)))
		sets++
		shared += n
		fresh += len(set) - n
	}
	return fresh <= mostNewPerSet*sets && shared > leastSharedPerNew*fresh
}

// A word is 64 rows of a bitmap.
type word struct {
	rows   uint64
	number int
}

// A prefix is the rows that hold the first few elements of a set.
type prefix struct {
	words []word
	count int
}

// narrow makes p the rows of a shorter prefix that are in a bitmap too.
func (p *prefix) narrow(shorter *prefix, bitmap []uint64) {
	words := sys.Resize(p.words, len(shorter.words))
	n, count := 0, 0
	for _, w := range shorter.words {
		w.rows &= bitmap[w.number]
		words[n] = w
		n += int((w.rows | -w.rows) >> 63) // one unless it is zero
		count += bits.OnesCount64(w.rows)
	}
	p.words, p.count = words[:n], count
}

// countSupport returns, for each row of S, the number of rows of R that contain it.
func countSupport(run *engine.Run) []int64 {
	width := wordsFor(run.R.Len())
	bitmaps, all := sys.Make[uint64](run.Domain*width), prefix{make([]word, width), run.R.Len()}
	for r := range run.R.Len() {
		bit := uint64(1) << (r % 64)
		all.words[r/64] = word{all.words[r/64].rows | bit, r / 64}
		for _, e := range run.R.Row(uint32(r)) {
			bitmaps[int(e)*width+r/64] |= bit
		}
	}
	counts, stacks := sys.Make[int64](run.S.Len()), make([][]prefix, run.Threads)
	run.Ranges(run.S.Len(), 1, func(worker int, from, to uint32) {
		stack := stacks[worker] // by length
		if stack == nil {
			stack = []prefix{all}
		}
		var previous []uint32
		for s := from; s < to; s++ {
			set := run.S.Row(s)
			for len(stack) <= len(set) {
				stack = append(stack, prefix{})
			}
			for i := sharedPrefix(set, previous); i < len(set); i++ {
				stack[i+1].narrow(&stack[i], bitmaps[int(set[i])*width:][:width])
			}
			counts[s], previous = int64(stack[len(set)].count), set
		}
		stacks[worker] = stack
	})
	return counts
}
