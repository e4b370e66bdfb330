package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph"
)

func (f *figures) classSizes(p *graph.Partition) {
	sizes, singles := make([]int, p.NumClasses()), 0
	for c := range sizes {
		sizes[c] = p.Size(c)
		if sizes[c] == 1 {
			singles++
		}
	}
	slices.Sort(sizes)
	if len(sizes) > 0 {
		f.count("single_classes", int64(singles))
		f.count("class_size_median", int64(sizes[len(sizes)/2]))
		f.count("class_size_p99", int64(sizes[len(sizes)*99/100]))
		f.count("class_size_max", int64(sizes[len(sizes)-1]))
	}
}

// rounds adds a list of objects, or for people a line each for the first and last few.
func (f *figures) rounds(rounds []graph.Round) {
	const few = 20
	var objects, lines []string
	for i, r := range rounds {
		one := figures{style: "json"}
		one.count("classes", int64(r.Classes))
		one.real("seconds", r.Time.Seconds())
		line := fmt.Sprintf("%d: %d classes, %.3f s", i, r.Classes, r.Time.Seconds())
		if r.BytesWritten+r.BytesRead > 0 {
			one.count("bytes_written", r.BytesWritten)
			one.count("bytes_read", r.BytesRead)
			line += fmt.Sprintf(", %d bytes written, %d read", r.BytesWritten, r.BytesRead)
		}
		objects = append(objects, one.object())
		if i < few || i >= len(rounds)-few {
			lines = append(lines, line)
		} else if i == few {
			lines = append(lines, "…")
		}
	}
	f.list = append(f.list, figure{"rounds", strings.Join(lines, "\n"+strings.Repeat(" ", nameWidth+1)), "[" + strings.Join(objects, ",") + "]"})
}
