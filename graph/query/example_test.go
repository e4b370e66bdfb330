package query_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/graph/query"
)

func Example() {
	ctx := context.Background()
	edges := strings.NewReader("flour\tin\tdough\ndough\tin\tbread\nsalt\tin\tsoup\n")
	var packed bytes.Buffer
	if err := k2tree.Pack(ctx, &packed, graphio.Source{Path: "edges.tsv", Reader: edges}, k2tree.Options{}); err != nil {
		log.Fatal(err)
	}
	file, err := k2tree.Load(packed.Bytes()) // or k2tree.Open, for a file
	if err != nil {
		log.Fatal(err)
	}
	q, err := query.SPARQL("SELECT ?part WHERE { ?part <in>+ <bread> }")
	if err != nil {
		log.Fatal(err)
	}
	err = q.Run(ctx, file, query.Options{}, func(terms []string) bool {
		fmt.Println(terms[0])
		return true
	})
	if err != nil {
		log.Fatal(err)
	}
	// Unordered output:
	// <flour>
	// <dough>
}
