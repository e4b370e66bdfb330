package extmem_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/setio"
)

func ExampleCount() {
	pantries := setio.Source{Reader: strings.NewReader("egg flour milk\negg rice\n")}
	recipes := setio.Source{Reader: strings.NewReader("egg\nflour milk\n")}
	n, err := extmem.Count(context.Background(), pantries, recipes, extmem.Options{Memory: 64 << 20})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(n)
	// Output: 3
}
