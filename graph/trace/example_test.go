package trace_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/trace"
)

// One machine chooses the drink when it takes the coin, and the other afterwards.
func Example() {
	var b graph.Builder
	for _, e := range [][3]string{
		{"early", "coin", "a"}, {"early", "coin", "b"}, {"a", "tea", "done"}, {"b", "coffee", "done"},
		{"late", "coin", "c"}, {"c", "tea", "done"}, {"c", "coffee", "done"},
	} {
		b.AddEdge(e[0], e[1], e[2])
	}
	g, err := b.Build(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	classes, err := trace.Compute(context.Background(), g, graph.Full, graph.Options{})
	if err != nil {
		log.Fatal(err)
	}
	early, _ := g.Node("early")
	late, _ := g.Node("late")
	fmt.Println(classes.Class(early) == classes.Class(late))
	// Output: true
}
