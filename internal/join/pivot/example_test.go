package pivot_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scjoin/scjoin/internal/join/pivot"
	"github.com/scjoin/scjoin/sets"
)

func Example() {
	job := sets.Job{R: sets.FromInts([][]int{{1, 2, 3}, {4}}), S: sets.FromInts([][]int{{2, 4}, {1, 3}}), Threads: 1}
	job.NewSink = func() sets.Sink {
		return func(b sets.Block) bool {
			fmt.Println(b.R, "contain", b.S)
			return true
		}
	}
	_, err := pivot.Join(context.Background(), job)
	if err != nil {
		log.Fatal(err)
	}
	// Output: [0] contain [1]
}
