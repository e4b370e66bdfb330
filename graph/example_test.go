package graph_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scjoin/scjoin/graph"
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
	ann, _ := g.Node("ann")
	for label, target := range g.Edges(ann) {
		fmt.Println(label, g.Name(target))
	}
	// Output: knows bob
}
