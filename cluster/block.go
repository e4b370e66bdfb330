package cluster

import (
	"context"
	"crypto/rand"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/sets"
)

// The generic register.DoFn functions would take minutes to compile, and gain nothing on blocks.
func init() {
	beam.RegisterCoder(reflect.TypeFor[Block](), encodeBlock, decodeBlock)
	beam.RegisterDoFn(&blocksFn{})
	register.Emitter1[Block]()
	register.Emitter2[int, Block]()
	register.Iter1[Block]()
}

// blockBytes is about the size of a Block. Runners are slow on many small elements.
const blockBytes = 1 << 20

// A Block is about a megabyte of sets with their IDs. It needs no dictionary.
type Block struct{ content }

type content struct {
	Parcel  spill.Parcel
	Records []byte // of a partial result, in place of rows

	HasKeys, IsMultiset bool
	Side                question.Side // once it has been routed

	// The rows are numbered within their origin, such as a piece of a file, and below End. Origins
	// sort in the order of their rows. The offset makes the numbers those of the whole relation.
	Origin      string
	End, Offset uint32
}

func encodeBlock(b Block) []byte    { return encode(b.content) }
func decodeBlock(data []byte) Block { return Block{decode[content](data)} }

// with returns a block like this one that has other rows, which are not empty.
func (b Block) with(rows *spill.Rows, entries rel.Entries) Block {
	b.Parcel = spill.Pack(rows, entries, b.Parcel.Schema)
	b.End, b.Offset = slices.Max(rows.Numbers)+1, 0
	return b
}

// unpack returns the rows, and the entries that their codes stand for.
func (b Block) unpack() (*spill.Rows, rel.Entries, error) {
	rows, entries, err := b.Parcel.Unpack()
	if err != nil {
		return nil, entries, err
	}
	for i := range rows.Numbers {
		rows.Numbers[i] += b.Offset
	}
	return rows, entries, nil
}

// collections counts the collections of blocks that have been made, to tell their origins apart.
var collections atomic.Int64

func newOrigin() string { return fmt.Sprintf("%09d", collections.Add(1)) }

// A Set is a row of a relation. Its elements are compared as package sets says.
type Set struct {
	ID       string
	Elements []string
}

// Blocks turns a PCollection<Set> into a PCollection<Block>. Its rows have no order, so where the
// earlier row would win a tie, any one does.
func Blocks(scope beam.Scope, rows beam.PCollection) beam.PCollection {
	scope = scope.Scope("scjoin.Blocks")
	return beam.Reshuffle(scope, beam.ParDo(scope, &blocksFn{Origin: newOrigin()}, rows))
}

type blocksFn struct {
	Origin string

	ids   rel.IDs
	rows  [][]string
	bytes int
}

func (f *blocksFn) StartBundle(context.Context, func(Block)) { *f = blocksFn{Origin: f.Origin} }

func (f *blocksFn) ProcessElement(ctx context.Context, set Set, emit func(Block)) {
	const perRow, perElement = 16, 4 // bytes, besides their texts
	f.ids.AppendText([]byte(set.ID))
	f.rows = append(f.rows, set.Elements)
	f.bytes += perRow + len(set.ID)
	for _, e := range set.Elements {
		f.bytes += perElement + len(e)
	}
	if f.bytes >= blockBytes {
		f.FinishBundle(ctx, emit)
	}
}

func (f *blocksFn) FinishBundle(ctx context.Context, emit func(Block)) {
	if len(f.rows) == 0 {
		return
	}
	relation := sets.NewDict().Relation(f.rows)
	rows := spill.RowsOf(rel.NewTable(relation, f.ids, rel.Report{}), 0)
	emit(Block{content{Origin: f.Origin + rand.Text()}}.with(rows, relation.Dict().Entries()))
	f.StartBundle(ctx, emit)
}
