package cluster

import (
	"bytes"
	"context"
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/scjoin/scjoin/internal/file/rowfile"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/sets"
)

// The generic register.DoFn functions would take minutes to compile, and gain nothing on blocks.
func init() {
	beam.RegisterCoder(reflect.TypeFor[Block](), encodeBlock, decodeBlock)
	beam.RegisterDoFn(&blocksFn{})
	register.Emitter1[Block]()
	register.Iter1[Block]()
}

// blockBytes is about the size of a Block. Runners are slow on many small elements.
const blockBytes = 1 << 20

// A Block is about a megabyte of sets with their IDs. It needs no dictionary.
type Block struct {
	arrow    []byte
	hasMarks bool // some elements stand for keys or repeats
	isOfR    bool // once it has been routed
}

// A block travels with its flags at its end.
const hasMarks, isOfR = 1, 2

func encodeBlock(b Block) []byte {
	var flags byte
	if b.hasMarks {
		flags |= hasMarks
	}
	if b.isOfR {
		flags |= isOfR
	}
	return append(slices.Clip(b.arrow), flags)
}

func decodeBlock(data []byte) Block {
	last := len(data) - 1
	return Block{data[:last], data[last]&hasMarks != 0, data[last]&isOfR != 0}
}

// with returns a block like this one that has other rows.
func (b Block) with(rows *rowfile.Rows) (Block, error) {
	var out bytes.Buffer
	err := rows.Encode(&out)
	b.arrow = out.Bytes()
	return b, err
}

// scan calls each with the rows, some at a time. They are valid until it returns.
func (b Block) scan(each func(*rowfile.Rows) error) error {
	return rowfile.Decode(bytes.NewReader(b.arrow), int64(len(b.arrow)), each)
}

// eachSet calls each with every row and the hashes of its elements.
func (b Block) eachSet(each func(rows *rowfile.Rows, i int, set []uint64) error) error {
	var set []uint64
	return b.scan(func(rows *rowfile.Rows) error {
		for i := range rows.Len() {
			set = rows.Hashes(set[:0], i)
			if err := each(rows, i, set); err != nil {
				return err
			}
		}
		return nil
	})
}

// A Set is a row of a relation. Its elements are compared as package sets says.
type Set struct {
	ID       string
	Elements []string
}

// Blocks turns a PCollection<Set> into a PCollection<Block>.
func Blocks(scope beam.Scope, rows beam.PCollection) beam.PCollection {
	return beam.ParDo(scope.Scope("scjoin.Blocks"), &blocksFn{}, rows)
}

type blocksFn struct {
	ids   table.IDs
	rows  [][]string
	bytes int
}

func (f *blocksFn) StartBundle(context.Context, func(Block)) { *f = blocksFn{} }

func (f *blocksFn) ProcessElement(ctx context.Context, set Set, emit func(Block)) error {
	const perRow, perElement = 16, 4 // bytes, besides their texts
	f.ids.AppendText([]byte(set.ID))
	f.rows = append(f.rows, set.Elements)
	f.bytes += perRow + len(set.ID)
	for _, e := range set.Elements {
		f.bytes += perElement + len(e)
	}
	if f.bytes < blockBytes {
		return nil
	}
	return f.FinishBundle(ctx, emit)
}

func (f *blocksFn) FinishBundle(_ context.Context, emit func(Block)) error {
	if len(f.rows) == 0 {
		return nil
	}
	relation := (*rel.Relation)(sets.NewDict().Relation(f.rows))
	block, err := Block{}.with(rowfile.FromTable(table.New(relation, f.ids, table.Report{}), 0))
	*f = blocksFn{}
	if err == nil {
		emit(block)
	}
	return err
}
