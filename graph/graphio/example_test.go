package graphio_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
)

func Example() {
	ctx := context.Background()
	g, err := graph.Load(ctx,
		graphio.Source{Path: "links.csv", Reader: strings.NewReader("source,label,target\nann,knows,bob\n")})
	if err != nil {
		log.Fatal(err)
	}
	if err := graphio.Write(ctx, os.Stdout, g, graphio.Aldebaran); err != nil {
		log.Fatal(err)
	}
	// Output:
	// des (0, 1, 2)
	// (0, "knows", 1)
}
