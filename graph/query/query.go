// Package query answers SPARQL and the relation algebra on a packed graph, and XPath on a document.
//
//	q, err := query.SPARQL(`SELECT ?who WHERE { ?who <knows>+ <ann> }`)
//	...
//	err = q.Run(ctx, file, query.Options{}, func(terms []string) bool {
//		fmt.Println(terms[0])
//		return true
//	})
//
// Results are terms as N-Triples writes them. In a graph that is not RDF, a node or a label named x
// is written <x>. For XPath, see Path and package pathindex.
package query

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/internal/fail"
)

// A Strategy is a way to join a pattern with those before it.
type Strategy string

// The strategies of Álvarez García's thesis.
const (
	Auto        Strategy = "auto"        // for each pattern, by the sizes; the default
	Chain       Strategy = "chain"       // put each solution so far into the pattern
	Independent Strategy = "independent" // solve the pattern alone, sort that, and look solutions up in it
	Interactive Strategy = "interactive" // descend the trees of two patterns together; the others are chained
)

// Options adjust the answering of a query. None changes the answer.
type Options struct {
	// The way to join the patterns.
	Join Strategy `flag:"join STRATEGY" group:"Algorithms" default:"auto"`
	// Search an interleaved tree eagerly, and never lazily.
	Eager bool `flag:"eager" group:"Algorithms"`
	// Memory bounds, in bytes, the sorted patterns and the rows that DISTINCT has seen. Zero is three
	// quarters of what the machine has free.
	Memory int64
}

// A Query is parsed, and never changes. It may be run on any number of files at once.
type Query struct {
	patterns   []pattern
	columns    []string // with their question marks
	isAsk      bool
	isDistinct bool
	limit      int64 // or -1
}

// A pattern's terms are as SPARQL writes them, or else variables: "?x", or "_:x" if it is not shown.
type pattern struct {
	terms [3]string
	path  *expr // in place of the predicate
}

// Columns returns the names of the results' variables, without question marks.
func (q *Query) Columns() (names []string) {
	for _, column := range q.columns {
		names = append(names, column[1:])
	}
	return names
}

// IsAsk reports whether the query only asks if there is a solution. It then has one row without
// columns, or none.
func (q *Query) IsAsk() bool { return q.isAsk }

// Run calls yield with each row, as it is found, until yield returns false. The list is valid until
// then. A variable that is in no pattern has an empty term.
func (q *Query) Run(ctx context.Context, file *k2tree.File, opts Options, yield func(terms []string) bool) error {
	if yield == nil {
		return fail.Nil("callback")
	}
	r, err := q.prepare(ctx, file, opts)
	if err != nil {
		return err
	}
	terms := make([]string, len(q.columns))
	return r.solve(func(row []uint32) bool {
		for i, term := range row {
			terms[i] = r.text(term)
		}
		return yield(terms)
	})
}

// Count returns the number of rows.
func (q *Query) Count(ctx context.Context, file *k2tree.File, opts Options) (rows int64, err error) {
	r, err := q.prepare(ctx, file, opts)
	if err != nil {
		return 0, err
	}
	err = r.solve(func([]uint32) bool {
		rows++
		return true
	})
	return rows, err
}

// Explain returns the plan, for people: a line for each pattern, in order. The wording may change.
func (q *Query) Explain(ctx context.Context, file *k2tree.File, opts Options) (string, error) {
	r, err := q.prepare(ctx, file, opts)
	if err != nil {
		return "", err
	}
	return r.explain(), nil
}

func isOpen(file *k2tree.File) bool {
	return file != nil && (*packed.File)(file).Parts().Release != nil
}

func (q *Query) prepare(ctx context.Context, file *k2tree.File, opts Options) (*run, error) {
	switch {
	case q == nil || !isOpen(file):
		return nil, fail.Argument("the query is nil, or the file is nil or closed")
	case !slices.Contains([]Strategy{"", Auto, Chain, Independent, Interactive}, opts.Join):
		return nil, fail.Option("Join", "unknown strategy %q", opts.Join)
	case opts.Memory < 0:
		return nil, fail.Negative("Memory")
	}
	if err := fail.Context(ctx); err != nil {
		return nil, err
	}
	r := &run{Query: q, Options: opts, ctx: ctx, store: (*packed.File)(file).Parts().Store}
	if triples, ok := r.store.(*packed.Triples); ok && opts.Eager {
		eager := *triples
		eager.Eager = true
		r.store = &eager
	}
	r.plan()
	return r, nil
}
