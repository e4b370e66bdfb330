package setio_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

func ExampleSource_Read() {
	source := setio.Source{Path: "orders.csv", Reader: strings.NewReader("order,item\n17,tea\n18,jam\n17,milk\n")}
	source.IDCol, source.ElementCol = "order", "item"
	orders, err := source.Read(context.Background(), sets.NewDict())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(orders.ID(0), orders.Relation().Elements(0))
	// Output: 17 [milk tea]
}

// The writers serve sets that came from no file.
func ExampleNewTable() {
	roles, err := setio.NewTable(sets.NewDict().Relation([][]string{{"read", "write"}, {"read"}}), []string{"editor", "viewer"})
	if err != nil {
		log.Fatal(err)
	}
	w, err := setio.NewWriter(os.Stdout, setio.WriteOptions{Format: setio.JSONLines})
	if err != nil {
		log.Fatal(err)
	}
	err = scjoin.Blocks(context.Background(), roles.Relation(), roles.Relation(),
		scjoin.Options{Self: true}, w.Pairs(roles, roles))
	if err := errors.Join(err, w.Close()); err != nil {
		log.Fatal(err)
	}
	// Output: {"r":"editor","s":"viewer"}
}
