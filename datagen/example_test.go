package datagen_test

import (
	"fmt"
	"log"

	"github.com/scjoin/scjoin/datagen"
)

func ExampleSets() {
	rows, err := datagen.Sets(datagen.Spec{Rows: 2, Size: 3, Sizes: datagen.Fixed, Domain: 100, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for set := range rows {
		fmt.Println(len(set))
	}
	// Output:
	// 3
	// 3
}
