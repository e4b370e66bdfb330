package fault_test

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

func ExampleAmbiguousError() {
	source := setio.Source{Path: "people.jsonl", Reader: strings.NewReader(`{"skills": ["go"], "languages": ["en"]}`)}
	_, err := source.Read(context.Background(), sets.NewDict())
	if unclear, ok := errors.AsType[*fault.AmbiguousError](err); ok {
		for _, reading := range unclear.Readings {
			fmt.Println(reading.Options)
		}
	}
	// Output:
	// map[SetCol:skills]
	// map[SetCol:languages]
}

func ExampleInputError() {
	source := setio.Source{Path: "sets.jsonl", Reader: strings.NewReader("[1, 2]\n[3, 4]\n[5, oops]\n")}
	_, err := source.Read(context.Background(), sets.NewDict())
	if bad, ok := errors.AsType[*fault.InputError](err); ok {
		fmt.Println(bad.Path, bad.Line)
	}
	// Output: sets.jsonl 3
}
