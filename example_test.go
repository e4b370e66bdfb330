package scjoin_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/sets"
)

func ExampleJoin() {
	dict := sets.NewDict()
	profiles := dict.Relation([][]string{{"go", "sql", "rust"}, {"go", "css"}, {"python"}})
	wishes := dict.Relation([][]string{{"go", "sql"}, {"css"}})

	err := scjoin.Join(context.Background(), profiles, wishes, scjoin.Options{}, func(r, s int) bool {
		fmt.Println(profiles.Elements(r), "meets", wishes.Elements(s))
		return true
	})
	if err != nil {
		log.Fatal(err)
	}
	// Unordered output:
	// [go rust sql] meets [go sql]
	// [css go] meets [css]
}

func ExampleCount() {
	baskets := sets.FromInts([][]int{{1, 2, 3}, {1, 2}, {2}, {4}})

	n, err := scjoin.Count(context.Background(), baskets, baskets, scjoin.Options{Self: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(n, "times a basket contains another")
	// Output: 3 times a basket contains another
}

func ExampleCountBy() {
	baskets := sets.FromInts([][]int{{1, 2, 3}, {1, 2}, {2, 4}})
	itemsets := sets.FromInts([][]int{{2}, {1, 2}, {3, 4}})

	support, err := scjoin.CountBy(context.Background(), baskets, itemsets, scjoin.S, scjoin.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(support)
	// Output: [3 2 0]
}

func ExampleMaximal() {
	roles := sets.NewDict().Relation([][]string{{"read"}, {"read", "write"}, {"audit"}, {"write", "read"}})

	rows, err := scjoin.Maximal(context.Background(), roles, scjoin.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rows)
	// Output: [1 2]
}

func ExampleIndex() {
	recipes := scjoin.NewIndex([][]string{{"egg", "flour", "milk"}, {"egg", "rice"}})
	toast := recipes.Add([]string{"bread", "butter"})

	fmt.Println(recipes.Subsets(nil, []string{"bread", "butter", "egg", "jam"}), toast)
	fmt.Println(recipes.CountSupersets([]string{"egg"}))
	// Output:
	// [2] 2
	// 2
}

func ExamplePairs() {
	r := sets.FromInts([][]int{{1, 2, 3}, {2}, {2, 3}})
	pairs, err := scjoin.Pairs(context.Background(), r, r, scjoin.Options{Self: true, Sort: true})
	for r, s := range pairs {
		fmt.Println(r, s)
	}
	if err() != nil {
		log.Fatal(err())
	}
	// Output:
	// 0 1
	// 0 2
	// 2 1
}

func ExampleLoadIndex() {
	var file bytes.Buffer
	if err := scjoin.NewIndex([][]string{{"egg"}, {"rice"}}).Save(&file); err != nil {
		log.Fatal(err)
	}
	recipes, err := scjoin.LoadIndex[string](&file)
	if err != nil {
		log.Fatal(err)
	}
	for row, set := range recipes.All() {
		fmt.Println(row, set)
	}
	// Output:
	// 0 [egg]
	// 1 [rice]
}
