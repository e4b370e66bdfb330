package csvio

import (
	"bytes"
	"slices"
)

// A Record is a copy of a record's fields, with its line.
type Record struct {
	Line   int64
	Fields []string
}

// Filled returns the fields up to the last that is not empty.
func (r Record) Filled() []string {
	n := len(r.Fields)
	for n > 0 && r.Fields[n-1] == "" {
		n--
	}
	return r.Fields[:n]
}

// Sample returns the records at the start of a text that are not blank, up to the
// first error. If the text is not the whole file, its last record is left out.
func Sample(text []byte, whole bool, delimiter byte) (sample []Record) {
	r := NewReader(bytes.NewReader(text), delimiter, len(text)+1, len(text)+1)
	for len(sample) < 2000 {
		fields, err := r.Next()
		if err != nil {
			break
		}
		record := Record{Line: r.Line, Fields: make([]string, len(fields))}
		for i, field := range fields {
			record.Fields[i] = string(field)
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
		if counts[n]++; counts[n] > records || counts[n] == records && n > width {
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
	if candidates = slices.DeleteFunc(slices.Clone(candidates), func(c byte) bool { return !outside[c] }); len(candidates) < 2 {
		return append(candidates, 0)[0]
	}
	score := func(delimiter byte) (points int) {
		sample := Sample(text, whole, delimiter)
		for i, r := range sample {
			if len(r.Fields) > 1 {
				if points++; i == 0 {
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
	line := text[:min(len(text), 16)]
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
