package cluster_test

import (
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/scjoin/scjoin/cluster"
	"github.com/scjoin/scjoin/setio"
)

// This builds the pipeline. Any of Beam's runners can then run it.
func Example() {
	p, scope := beam.NewPipelineWithRoot()
	r := cluster.Read(scope, "profiles-*.parquet", setio.Options{})
	s := cluster.Read(scope, "wishes-*.parquet", setio.Options{})
	cluster.WritePairs(scope, "pairs", r, s, cluster.Options{})
	_, _, err := p.Build()
	fmt.Println(err)
	// Output: <nil>
}
