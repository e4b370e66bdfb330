package join

import (
	"context"
	"encoding/binary"
	"errors"
	"math"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// This file turns the pairs of a join into its result. Each kind of result has one Reducer,
// in a file of its own, which serves every executor.
//
// If all rows are in memory, one call of Answer gives the result. Otherwise Reduce is called for
// each join of two blocks, and stores a partial result as records. Those start with a row's
// number, in four bytes, big-endian. So a sort, or a shuffle, brings together the records that
// must be merged, and the executor need not know what else they hold.

// A Reducer makes one result. It may remember what earlier parts have settled.
type Reducer interface {
	// Needs says what the executor must provide.
	Needs() Needs

	// Answer gives the result of a part that has all rows. It returns the number of pairs.
	Answer(ctx context.Context, whole Part) (pairs int64, err error)

	// Reduce stores a partial result, and returns the number of its pairs. With ErrEnough it says
	// that no other part is needed.
	Reduce(ctx context.Context, part Part, store Store) (pairs int64, err error)

	// AddCopies stores the partial result among equal rows, of which the first will stand for all.
	// It is for a reducer that needs not each row. isOwn says that they are of the question's side.
	AddCopies(rows []uint32, isOwn bool, put Put) (pairs int64)

	// Rounds returns the passes that the sorted records go through before Finish.
	Rounds(hasCopies bool) []Round

	// Finish gives the result of all that has been stored. It returns the number of pairs.
	Finish(ctx context.Context, stored Stored) (pairs int64, err error)

	// recordOf returns what Finish needs for one pair, or nil, given the pair's own record.
	recordOf(pair []byte) []byte
}

// ReducerFor returns the reducer of a checked question.
func ReducerFor(q question.Question, s Setting) Reducer {
	b := base{q, s}
	var r Reducer
	switch q.Result {
	case question.Pairs:
		r = &pairs{base: b, lastNeeded: math.MaxUint32}
	case question.Count:
		r = count{b}
	case question.CountBy:
		r = counts{byRow{b}}
	case question.Matched, question.Unmatched:
		r = &matched{byRow: byRow{b}}
	case question.Maximal, question.Minimal:
		r = &extremal{matched{byRow: byRow{b}}}
	}
	if q.Top > 0 {
		r = best{r, b}
	}
	if q.Covers {
		r = covers{r}
	}
	return r
}

// A Setting is where a result goes, and what it may take.
type Setting struct {
	Output
	Memory    int64 // the executor's working memory; zero is no limit
	NeedSets  bool  // stored pairs keep their sets, not only their IDs
	IsDurable bool  // pairs must be stored even if they could be delivered at once
}

// An Output takes a result, in parts that have tables of their own. Only the field that the
// question's kind of result needs is called, and that at least once. A count needs none.
type Output struct {
	Pairs  func(r, s *rel.Table) (newSink func() sets.Sink)
	Counts func(part *rel.Table, counts []int64) error
	Rows   func(part *rel.Table, rows []int) error
}

// Needs is what a reducer needs of an executor.
type Needs struct {
	EachRow  bool // equal rows may not be merged
	Numbers  bool // the rows must have their numbers in the whole relation
	PairIDs  bool // the tables of each part must have the rows' IDs
	OwnRows  bool // Finish reads the rows of the question's side
	Finishes bool // Finish has more to do than to return the number of pairs
}

// A Part is a join of two blocks, with what is known around it.
type Part struct {
	*BlockJoin
	Tables  func() (r, s *rel.Table)
	Found   int64 // the pairs of the parts before
	OwnRows int64 // of the question's side, in all; zero if that is not known
}

// A Store takes a partial result. It is called once for each thread, on the caller's goroutine.
type Store func() Put

// A Put stores a copy of a record, and reports whether all is well. The executor has the error.
type Put func(record []byte) bool

// Records calls each with some records, until that fails.
type Records func(each func(record []byte) error) error

// A Round merges sorted records into others. It takes and returns the number of pairs.
type Round func(pairs int64, sorted Records, put Put) (int64, error)

// Stored is the partial results of all parts, or those about a range of rows.
type Stored struct {
	Pairs   int64
	Records func(isSorted bool) Records

	// OwnRows calls each, at least once, with the next rows of the question's side.
	OwnRows func(each func(part *rel.Table, numbers []uint32) error) error

	Reports [2]rel.Report // by side: the types of its IDs and its other columns
	NewDict func() *rel.Dict
}

var (
	// ErrEnough ends a join early: the answer needs no more.
	ErrEnough = errors.New("no more results are needed")

	// ErrStopped says that the output asked for no more.
	ErrStopped = errors.New("the consumer stopped")

	// ErrNoCallback is the error for an output that is nil.
	ErrNoCallback = fail.Nil("callback")
)

// base has what all reducers share.
type base struct {
	question.Question
	Setting
}

func (base) Rounds(bool) []Round { return nil }

// AddCopies counts the pairs of the copies with each other. The joins leave those out along with
// the first row's pair with itself.
func (b base) AddCopies(rows []uint32, _ bool, _ Put) int64 {
	if !b.Self || b.Proper || b.IsExtremal() {
		return 0
	}
	return int64(len(rows)) * int64(len(rows)-1)
}

// appendNumbers appends each in four bytes, big-endian, so that records sort by them.
func appendNumbers(dst []byte, numbers ...uint32) []byte {
	for _, n := range numbers {
		dst = binary.BigEndian.AppendUint32(dst, n)
	}
	return dst
}

// numberAt returns one of those numbers, counted from zero.
func numberAt(record []byte, i int) uint32 { return binary.BigEndian.Uint32(record[4*i:]) }

// RowOf returns the number of the row that a record is about.
func RowOf(record []byte) uint32 { return numberAt(record, 0) }
