package query

import (
	"slices"

	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/graph/internal/rdf"
	"github.com/scjoin/scjoin/graph/k2tree"
)

// MissingLabels returns the query's predicates and types that nothing in a file has. A misspelt one
// makes a query find nothing. For a nil or closed file, there are none.
func (q *Query) MissingLabels(file *k2tree.File) (missing []string) {
	if q == nil || !isOpen(file) {
		return nil
	}
	store := (*packed.File)(file).Parts().Store
	check := func(term string, position int) bool {
		pattern := packed.Triple{packed.Free, packed.Free, packed.Free}
		var isFound bool
		pattern[position], isFound = store.Find(term)
		isUsed := isFound && !store.Match(pattern, func(packed.Triple) bool { return false })
		if !isUsed && !slices.Contains(missing, term) {
			missing = append(missing, term)
		}
		return isUsed
	}
	for _, p := range q.patterns {
		for _, predicate := range p.predicates() {
			if check(predicate, 1) && p.terms[1] == rdf.Type && !isVariable(p.terms[2]) {
				check(p.terms[2], 2)
			}
		}
	}
	return missing
}

// predicates returns those of a pattern that are no variables.
func (p pattern) predicates() []string {
	switch {
	case p.path != nil:
		return p.path.labels()
	case isVariable(p.terms[1]):
		return nil
	}
	return p.terms[1:2]
}

func (e *expr) labels() (labels []string) {
	if e.op == label {
		return []string{e.term}
	}
	for _, part := range e.parts {
		labels = append(labels, part.labels()...)
	}
	return labels
}
