package bench

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
)

// figure writes three significant digits, without an exponent.
func figure(v float64) string {
	if v <= 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'f', max(0, 2-int(math.Floor(math.Log10(v)))), 64)
}

// Table returns the result for people to read.
func (r Result) Table() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s, in %s\n", r.Name, r.Title, r.Unit)
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(w, "%s\tresults\t%s\t\n", r.XLabel, strings.Join(r.Contenders, "\t"))
	for p, values := range r.Values {
		cells := []string{r.Points[p].label(), "unknown"}
		if r.Results[p] >= 0 {
			cells[1] = strconv.FormatInt(r.Results[p], 10)
		}
		for _, v := range values {
			if cells = append(cells, "timeout"); !math.IsNaN(v) {
				cells[len(cells)-1] = figure(v)
			}
		}
		fmt.Fprintln(w, strings.Join(cells, "\t")+"\t")
	}
	_ = w.Flush() // a strings.Builder does not fail
	return b.String()
}

// WriteCSV writes a record for each trial. A trial that ran out of time has no value.
func WriteCSV(out io.Writer, results []Result) error {
	records := [][]string{{"sweep", "parameter", "x", "contender", "value", "unit", "results"}}
	for _, r := range results {
		for p, values := range r.Values {
			for c, v := range values {
				record := []string{r.Name, r.XLabel, r.Points[p].label(), r.Contenders[c], "", r.Unit, ""}
				if !math.IsNaN(v) {
					record[4], record[6] = strconv.FormatFloat(v, 'g', 6, 64), strconv.FormatInt(r.Results[p], 10)
				}
				records = append(records, record)
			}
		}
	}
	return csv.NewWriter(out).WriteAll(records)
}
