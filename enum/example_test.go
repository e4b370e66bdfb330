package enum_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/scjoin/scjoin/enum"
)

func Example() {
	candidates := enum.Strings{Length: 4, Words: []uint64{0b1000 << 60, 0b0110 << 60, 0b1010 << 60}}
	trie, err := enum.NewPatricia(context.Background(), candidates)
	if err != nil {
		log.Fatal(err)
	}
	query := enum.NewBits(4)
	query.Set(0)
	query.Set(2)
	found, err := trie.Subsets(nil, query)
	if err != nil {
		log.Fatal(err)
	}
	slices.Sort(found)
	fmt.Println(found)
	// Output: [0 2]
}
