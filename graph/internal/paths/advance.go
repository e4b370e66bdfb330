package paths

import "slices"

// A method is how a hop is taken.
type method string

const (
	byWalk       method = "walk"
	byIndex      method = "index"    // alone
	byJoin       method = "join"     // of its blocks with the nodes so far
	byValidation method = "validate" // of its candidates against the tree
)

// walkCost is what it takes to try a node's children, in candidates that are joined or validated.
const walkCost = 8

func (e *Evaluation) testOf(step Step) uint32 {
	switch step.Name {
	case AnyElement:
		return anyElement
	case AnyNode:
		return anyNode
	}
	if label, isKnown := e.Tree.numbers[step.Name]; isKnown {
		return label
	}
	return absent
}

// advance takes the first of some steps, and with it as many more as the index allows.
func (e *Evaluation) advance(from *Set, steps []Step) (to *Set, taken int, how method) {
	axis, test := steps[0].Axis, e.testOf(steps[0])
	isDocument := from.test == document
	switch {
	case e.Kind == None || axis != Child && axis != Descendant:
		return e.walk(from, steps[0]), 1, byWalk
	case from.classes != nil:
		return e.inSummary(from.classes, axis, test), 1, byIndex
	case axis == Descendant && !isDocument:
		candidates := e.Nodes(&Set{blocks: e.find([]uint32{test})})
		return setOf(e.Tree.within(candidates, e.Nodes(from), false), test), 1, byJoin
	}
	run := e.runOf(steps)
	before := from.ending
	if axis == Descendant {
		before = []uint32{}
	}
	covered := min(len(run), e.K+1-len(before))
	if before != nil && covered > 0 {
		ending := slices.Concat(before, run[:covered])
		return &Set{blocks: e.find(ending), ending: ending, test: run[covered-1]}, covered, byIndex
	}
	return e.beyondIndex(from, steps[0], run)
}

func (e *Evaluation) walk(from *Set, step Step) *Set {
	test := e.testOf(step)
	return setOf(e.Tree.walk(e.Nodes(from), step.Axis, test), test)
}

// runOf returns the tests of a downward step and of the child steps after it, up to the first predicate.
func (e *Evaluation) runOf(steps []Step) (tests []uint32) {
	for i, step := range steps {
		if i > 0 && (step.Axis != Child || steps[i-1].Predicates != nil) {
			break
		}
		tests = append(tests, e.testOf(step))
	}
	return tests
}

// inSummary takes a step in the 1-index, where it is exact.
func (e *Evaluation) inSummary(classes []uint32, axis Axis, test uint32) *Set {
	if axis == Child {
		classes = successors(&e.summary.quotient, classes, anything)
	} else {
		classes = e.summary.below(classes)
	}
	classes = having(&e.summary.quotient, classes, testFor(test))
	return &Set{blocks: e.summary.blocksOf(classes), test: test, classes: classes}
}

// beyondIndex takes child steps for which the index has only candidates, or walks if that is less work.
func (e *Evaluation) beyondIndex(from *Set, first Step, run []uint32) (to *Set, taken int, how method) {
	canJoin := e.Kind == P && e.K > 0
	if canJoin {
		run = run[:min(len(run), e.K)]
	}
	candidates := e.find(append([]uint32{from.test}, run...))
	if walkCost*from.Len() < sizeOf(candidates) {
		return e.walk(from, first), 1, byWalk
	}
	isStart := newBitset(e.Tree.size())
	for _, b := range from.blocks {
		isStart.addAll(b.nodes)
	}
	to = &Set{test: run[len(run)-1]}
	for _, b := range candidates {
		kept := make([]uint32, 0, len(b.nodes))
		for i, node := range b.nodes {
			if canJoin && isStart.has(b.ancestors[i]) || !canJoin && e.Tree.isEnd(node, run, isStart) {
				kept = append(kept, node)
			}
		}
		to.blocks = append(to.blocks, block{nodes: kept})
	}
	if canJoin {
		return to, len(run), byJoin
	}
	return to, len(run), byValidation
}

// isEnd reports whether child steps with some tests lead to a node from any start.
func (t *Tree) isEnd(node uint32, tests []uint32, isStart bitset) bool {
	for i := len(tests) - 1; i >= 0; i-- {
		if !passes(t.labels[node], tests[i]) {
			return false
		}
		node = t.parents[node]
	}
	return isStart.has(node)
}
