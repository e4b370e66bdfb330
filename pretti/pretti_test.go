package pretti

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/sets"
)

func TestJoins(t *testing.T) {
	for name, join := range map[string]func(context.Context, sets.Job, Options) error{"pretti": Join, "pretti+": JoinPlus} {
		for _, order := range []Order{RareFirst, FrequentFirst, Natural} {
			t.Run(name+"/"+string(order), func(t *testing.T) {
				testkit.Suite(t, func(ctx context.Context, job sets.Job) error { return join(ctx, job, Options{order}) },
					testkit.Contains)
			})
		}
	}
}

// The user preferences of Table 7.1, as in Figures 9.1 and 9.2, below an element that all have.
func TestShapeOfTheTries(t *testing.T) {
	var preferences rel.Flat
	for _, set := range [][]uint32{{0, 'b', 'd'}, {0, 'b', 'f', 'g'}, {0, 'a', 'c', 'h'}} {
		preferences.Append(set)
	}
	prefixes := func(insert func(*trie, uint32)) (all []string) {
		var tree trie
		tree.build(&preferences, rel.Sequence(3), insert, func() bool { return false })
		for n := 1; n < len(tree.nodes); n++ {
			text := ""
			for _, e := range tree.prefix(uint32(n)) {
				text += string(rune(e))
			}
			all = append(all, text)
		}
		return all
	}
	assert.ElementsMatch(t, []string{"a", "b", "c", "d", "f", "g", "h"}, prefixes((*trie).insertPlain))
	assert.ElementsMatch(t, []string{"ach", "b", "d", "fg"}, prefixes((*trie).insertPatricia))
}
