package extbisim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/extbisim"
)

// Any stream will do: a file from package graphio or, as here, a graph in memory.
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
	result, err := extbisim.Compute(ctx, g, graph.Full, extbisim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	err = result.Each(ctx, func(node string, class int) error {
		fmt.Println(node, class)
		return nil
	})
	result.Close()
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// ann 0
	// bob 0
	// cat 1
	// dan 2
}
