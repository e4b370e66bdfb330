package csv

import (
	"bytes"

	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/rel"
)

// mostPlainFields keeps a run of plain records in the fastest cache.
const mostPlainFields = 1024

// NextPlain moves past a run of plain records, faster than Next would. A plain record is a line of exactly so many
// fields, of which none is empty, has a quote or needs trimming, and whose first is not the given one.
//
// Fields are then those of the whole run, and Line is its first. It returns false if the next record is not plain.
func (t *Tokenizer) NextPlain(width int, notFirst string) bool {
	if t.dialect.Spaces || len(t.dialect.Delimiter) != 1 {
		return false
	}
	text, stops, delimiter := t.text, t.stops, t.dialect.Delimiter[0]
	fields, records := t.Fields[:0], 0
	at, next := t.at, t.next
run:
	for len(fields) < mostPlainFields && next+width <= len(stops) {
		first := text[at:stops[next]]
		if string(first) == notFirst || t.dialect.Comments && IsComment(first) {
			break
		}
		from := at
		for i, stop := range stops[next : next+width] {
			field := rel.Span{From: from, To: stop}
			if !input.IsTight(text, field) || i < width-1 && text[stop] != delimiter {
				break run
			}
			fields = append(fields, field)
			from = stop + 1
		}
		switch end := text[from-1:]; {
		case end[0] == '\n':
			at, next = from, next+width
		case bytes.HasPrefix(end, []byte("\r\n")):
			at, next = from+1, next+width+1
		default:
			break run
		}
		records++
	}
	t.Fields, t.at, t.next = fields[:records*width], at, next
	t.Line, t.Lines = t.Lines+1, t.Lines+records
	return records > 0
}
