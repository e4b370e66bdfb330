package setcover_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scjoin/scjoin/setcover"
	"github.com/scjoin/scjoin/sets"
)

// One role has all that the user needs, but two others grant less beside it.
func ExampleSolveEach() {
	dict := sets.NewDict()
	roles := dict.Relation([][]string{{"read", "write", "delete", "bill"}, {"read"}, {"write", "delete"}})
	needs := dict.Relation([][]string{{"read", "write"}})

	covers, err := setcover.SolveEach(context.Background(), roles, needs, setcover.Options{LeastExcess: true, ShowExtra: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(covers[0].Rows, covers[0].Extra, covers[0].Cost, covers[0].Optimal)
	// Output: [1 2] [[] [delete]] 1 true
}
