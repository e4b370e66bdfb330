package k2tree_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
)

func Example() {
	edges := strings.NewReader("flour\tin\tbread\nsalt\tin\tsoup\n")
	var packed bytes.Buffer
	if err := k2tree.Pack(context.Background(), &packed, graphio.Source{Path: "edges.tsv", Reader: edges},
		k2tree.Options{}); err != nil {
		log.Fatal(err)
	}
	file, err := k2tree.Load(packed.Bytes())
	if err != nil {
		log.Fatal(err)
	}
	defer file.Close()
	for edge := range file.Edges(k2tree.Pattern{Target: new("bread")}) {
		fmt.Println(edge.Source, edge.Label, edge.Target)
	}
	// Output: flour in bread
}
