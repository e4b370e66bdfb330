package pathindex_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/scjoin/scjoin/graph/pathindex"
	"github.com/scjoin/scjoin/graph/query"
)

func Example() {
	ctx := context.Background()
	tree, err := pathindex.ReadXML(ctx, strings.NewReader("<shelf><book><title/></book><book><title/><note/></book></shelf>"), "")
	if err != nil {
		log.Fatal(err)
	}
	index, err := pathindex.New(ctx, tree, pathindex.P, 2, pathindex.Options{})
	if err != nil {
		log.Fatal(err)
	}
	path, err := query.XPath("//book[note]/title")
	if err != nil {
		log.Fatal(err)
	}
	elements, err := path.Select(ctx, index)
	if err != nil {
		log.Fatal(err)
	}
	for _, element := range elements {
		fmt.Println(tree.Position(element))
	}
	// Output: /shelf[1]/book[2]/title[1]
}
