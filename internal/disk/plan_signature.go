package disk

import (
	"context"
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/rel"
)

// partialBits is the length of a partial signature.
const partialBits = 12

// BySignature is the routing of section 9.5 of Luo's thesis. A set's home goes by the
// first bits of its signature. Those partial signatures are put in a trie, and a
// container goes to the homes of the subsets of its own.
type BySignature struct {
	rule    Rule
	length  int
	weights [1 << partialBits]int64
	homes   []uint16
	targets [1 << partialBits][]int
}

// newBySignature returns a router for sets of about this size. It must Learn every
// contained set, and then be sealed. From a sample, it only serves for an estimate.
func newBySignature(rule Rule, meanSize int) *BySignature {
	// At this length, about half of the bits are set.
	return &BySignature{rule: rule, length: max(partialBits, meanSize*3/2)}
}

func (b *BySignature) partial(set []uint32) uint64 {
	var sig uint64
	for _, code := range rel.WithoutNulls(set) {
		sig |= 1 << 63 >> slot(mix(code), b.length)
	}
	return sig >> (64 - partialBits)
}

// Learn notes a contained set of some weight.
func (b *BySignature) Learn(set []uint32, weight int64) { b.weights[b.partial(set)] += weight }

// Seal cuts the partial signatures, in their order, into partitions of equal weight.
// It returns the weight of each.
func (b *BySignature) Seal(ctx context.Context, partitions int) ([]int64, error) {
	var weights []int64
	b.homes, weights = cutEvenly(b.weights[:], partitions)
	present := enum.Strings{Length: partialBits}
	for sig, w := range b.weights {
		if w > 0 {
			present.Words = append(present.Words, uint64(sig)<<(64-partialBits))
		}
	}
	trie, err := enum.NewPatricia(ctx, present)
	if err != nil {
		return nil, err
	}
	// There are few partial signatures, so every query is answered now.
	var found []uint32
	for sig := range b.targets {
		query := enum.Bits{uint64(sig) << (64 - partialBits)}
		switch {
		case b.rule.Symmetric:
			found, _ = trie.Near(found[:0], query, b.rule.Slack)
		case b.rule.Slack == 0:
			found, _ = trie.Subsets(found[:0], query)
		default:
			found, _ = trie.Near(found[:0], query, partialBits)
			found = slices.DeleteFunc(found, func(i uint32) bool {
				return bits.OnesCount64(present.Words[i]&^query[0]) > b.rule.Slack
			})
		}
		wanted := make([]bool, partitions)
		for _, i := range found {
			if home := b.homes[present.Words[i]>>(64-partialBits)]; !wanted[home] {
				wanted[home] = true
				b.targets[sig] = append(b.targets[sig], int(home))
			}
		}
	}
	return weights, nil
}

// Home implements Router.
func (b *BySignature) Home(set []uint32) int { return int(b.homes[b.partial(set)]) }

// Targets implements Router.
func (b *BySignature) Targets(dst []int, set []uint32) []int {
	return append(dst, b.targets[b.partial(set)]...)
}

// TakesAll implements Router.
func (b *BySignature) TakesAll(int) bool { return false }

// slot maps a hash to a number below n.
func slot(hash uint64, n int) int {
	high, _ := bits.Mul64(hash, uint64(n))
	return int(high)
}
