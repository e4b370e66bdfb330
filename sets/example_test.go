package sets_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/scjoin/scjoin/sets"
)

func ExampleBuilder() {
	b := sets.NewDict().NewBuilder()
	for line := range strings.Lines("go sql go\nrust\n") {
		b.Add(strings.Fields(line)...)
	}
	skills := b.Relation()
	fmt.Println(skills.Len(), skills.Elements(0))
	// Output: 2 [go sql]
}

// A list column of Arrow is offsets and values.
func ExampleFromOffsets() {
	column, _, err := array.FromJSON(memory.DefaultAllocator, arrow.ListOf(arrow.PrimitiveTypes.Int64),
		strings.NewReader("[[9], [3, 1, 3], []]"))
	if err != nil {
		log.Fatal(err)
	}
	list := array.NewSlice(column, 1, 3).(*array.List)

	offsets := list.Offsets()[list.Offset():][:list.Len()+1]
	values := list.ListValues().(*array.Int64).Int64Values()
	r, err := sets.FromOffsets(nil, offsets, values)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Elements(0), r.Elements(1))
	// Output: [1 3] []
}

func ExampleNewExactDict() {
	rows := [][]string{{"tea", " tea"}}
	fmt.Println(sets.NewDict().Relation(rows).Size(0), sets.NewExactDict().Relation(rows).Size(0))
	// Output: 1 2
}
