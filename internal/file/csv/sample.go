package csv

import (
	"bytes"
	"slices"

	"github.com/scjoin/scjoin/internal/file/input"
)

// A Record is a copy of a record's fields, with its line.
type Record struct {
	Line, LastLine int64
	End            int // the offset of the next record
	Fields         []string
}

// Filled returns the fields up to the last that is not empty.
func (r Record) Filled() []string {
	n := len(r.Fields)
	for n > 0 && r.Fields[n-1] == "" {
		n--
	}
	return r.Fields[:n]
}

// SampleRecords is the most records of a sample.
const SampleRecords = 2000

// Sample returns the records at the start of a text that are not blank, up to the
// first error. If the text is not the whole file, its last record is left out.
func (d Dialect) Sample(text []byte, whole bool) (sample []Record) {
	t := d.NewTokenizer()
	text = input.Terminated(bytes.Clone(bytes.TrimSuffix(text, []byte("\x1a"))))
	t.Start(text)
	for len(sample) < SampleRecords && t.Next() {
		record := Record{Line: int64(t.Line), LastLine: int64(t.Lines), End: int(t.at), Fields: make([]string, len(t.Fields))}
		for i, field := range t.Fields {
			record.Fields[i] = string(field.Of(text))
		}
		if len(record.Filled()) > 0 {
			sample = append(sample, record)
		}
	}
	if !whole && len(sample) > 1 {
		sample = sample[:len(sample)-1]
	}
	return sample
}

// Width returns the commonest number of fields, and how many records have it.
func Width(sample []Record) (width, records int) {
	counts := map[int]int{}
	for _, r := range sample {
		n := len(r.Fields)
		counts[n]++
		if counts[n] > records || counts[n] == records && n > width {
			width, records = n, counts[n]
		}
	}
	return width, records
}

// Delimiter returns the candidate that best splits a text into fields: into several,
// and into as many on every line. Of equally good ones, it returns the first.
// If none of them stands outside quotes, it returns 0.
func Delimiter(text []byte, whole bool, candidates []byte) byte {
	var outside [256]bool
	quoted := false
	for _, c := range text {
		quoted = quoted != (c == '"')
		outside[c] = outside[c] || !quoted
	}
	candidates = slices.DeleteFunc(slices.Clone(candidates), func(c byte) bool { return !outside[c] })
	if len(candidates) < 2 {
		return append(candidates, 0)[0]
	}
	score := func(delimiter byte) (points int) {
		sample := Dialect{Delimiter: string(delimiter)}.Sample(text, whole)
		for i, r := range sample {
			if len(r.Fields) > 1 {
				points++
				if i == 0 {
					points++
				}
			}
		}
		if width, records := Width(sample); width > 1 {
			points += records
		}
		return points
	}
	scores := make([]int, len(candidates))
	for i, c := range candidates {
		scores[i] = score(c)
	}
	return candidates[slices.Index(scores, slices.Max(scores))]
}

// Declared reads the line "sep=;" with which a file may name its delimiter for
// Excel. It returns the delimiter and the line's length, or zeros.
func Declared(text []byte) (delimiter byte, size int) {
	const longestLine = 16
	line := text[:min(len(text), longestLine)]
	end := bytes.IndexAny(line, "\r\n")
	if end < 0 {
		return 0, 0
	}
	size = end + 1
	if bytes.HasPrefix(line[end:], []byte("\r\n")) {
		size++
	}
	if end == 5 && bytes.EqualFold(line[:4], []byte("sep=")) && bytes.ContainsAny(line[4:5], ",;|\t") {
		return line[4], size
	}
	return 0, 0
}
