package bisim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
)

func Example() {
	var b graph.Builder
	b.AddEdge("ann", "knows", "bob")
	b.AddEdge("bob", "knows", "ann")
	b.AddEdge("cat", "knows", "dan")
	ctx := context.Background()
	g, err := b.Build(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for _, k := range []int{1, graph.Full} {
		classes, err := bisim.Compute(ctx, g, k, graph.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(classes.NumClasses())
	}
	// Output:
	// 2
	// 3
}
