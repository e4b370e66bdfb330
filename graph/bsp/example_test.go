package bsp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp"
)

// components gives each node the least node that it is connected to.
type components struct{}

func (components) Compute(u *bsp.Unit[int, int], messages []int) {
	switch least := u.State(); {
	case u.Step() == 0:
		*least = u.Node()
	case len(messages) > 0 && messages[0] < *least:
		*least = messages[0]
	default:
		return
	}
	u.SendAlongEdges(*u.State())
}

func (components) Combine(int) func(a, b int) int { return func(a, b int) int { return min(a, b) } }

func (components) Done(steps []bsp.Step) bool { return steps[len(steps)-1].Messages == 0 }

func Example() {
	var b graph.Builder
	b.AddEdge("c", "", "b")
	b.AddEdge("b", "", "a")
	b.AddEdge("d", "", "e")
	g, err := b.Build(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	least, _, err := bsp.Run(context.Background(), g, components{}, bsp.Options{Options: graph.Options{Direction: graph.Both}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(least)
	// Output: [0 0 0 3 3]
}
