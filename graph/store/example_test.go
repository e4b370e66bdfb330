package store_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/store"
)

func Example() {
	dir, err := os.MkdirTemp("", "store")
	if err == nil {
		err = keepUpToDate(context.Background(), dir)
	}
	if err := errors.Join(err, os.RemoveAll(dir)); err != nil {
		log.Fatal(err)
	}
	// Output: 1 class
}

func keepUpToDate(ctx context.Context, dir string) error {
	edges := func(text string) graph.Stream {
		return graphio.Source{Reader: strings.NewReader(text), Format: graphio.Edges}
	}
	if _, err := store.Create(ctx, dir, edges("ann knows bob"), 2, store.Options{}); err != nil {
		return err
	}
	if _, err := store.Update(ctx, dir, store.Change{Add: edges("bob knows ann")}, store.Options{}); err != nil {
		return err
	}
	result, err := store.Read(ctx, dir, 2, store.Options{})
	if err != nil {
		return err
	}
	defer result.Close()
	fmt.Println(result.NumClasses(), "class")
	return nil
}
