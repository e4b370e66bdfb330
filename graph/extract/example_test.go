package extract_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/extract"
)

func Example() {
	ctx := context.Background()
	rules, err := extract.Open(ctx, "../../examples/bibliography/coauthors.yaml")
	if err != nil {
		log.Fatal(err)
	}
	g, err := graph.Load(ctx, rules)
	if err != nil {
		log.Fatal(err)
	}
	otter, _ := g.Node("author:Otter")
	for label, other := range g.Edges(otter) {
		fmt.Println(label, g.Name(other))
	}
	// Output:
	// coauthor author:Beaver
	// coauthor author:Heron
}
