package graphs

import (
	"fmt"
	"slices"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
)

func addClassSizes(f *cli.Figures, p *graph.Partition) {
	sizes, singles := make([]int, p.NumClasses()), 0
	for c := range sizes {
		sizes[c] = p.Size(c)
		if sizes[c] == 1 {
			singles++
		}
	}
	slices.Sort(sizes)
	if len(sizes) > 0 {
		f.Count("single_classes", int64(singles))
		f.Count("class_size_median", int64(sizes[len(sizes)/2]))
		f.Count("class_size_p99", int64(sizes[len(sizes)*99/100]))
		f.Count("class_size_max", int64(sizes[len(sizes)-1]))
	}
}

// addRounds adds a list of objects, or for people a line each for the first and last few.
func addRounds(f *cli.Figures, rounds []graph.Round) {
	const few = 20
	var objects, lines []string
	for i, r := range rounds {
		one := cli.Figures{IsJSON: true}
		one.Count("classes", int64(r.Classes))
		one.Real("seconds", r.Time.Seconds())
		line := fmt.Sprintf("%d: %d classes, %.3f s", i, r.Classes, r.Time.Seconds())
		if r.BytesWritten+r.BytesRead > 0 {
			one.Count("bytes_written", r.BytesWritten)
			one.Count("bytes_read", r.BytesRead)
			line += fmt.Sprintf(", %d bytes written, %d read", r.BytesWritten, r.BytesRead)
		}
		objects = append(objects, one.Object())
		if i < few || i >= len(rounds)-few {
			lines = append(lines, line)
		} else if i == few {
			lines = append(lines, "…")
		}
	}
	f.Rows("rounds", lines, objects)
}
