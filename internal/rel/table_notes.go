package rel

import "github.com/scjoin/scjoin/internal/message"

// NotesOnIDs returns what is worth knowing of the IDs of rows that have not been grouped.
func (t *Table) NotesOnIDs() []message.Text {
	switch folding := t.Relation().Dict().Folding(); {
	case t.report.Ungrouped && folding != Loose:
		return t.ids.noteVariants()
	case t.report.Named && !t.report.Ungrouped:
		return t.ids.noteRepeats(folding)
	}
	return nil
}

// noteRepeats returns a note if an ID is there twice.
func (l *IDs) noteRepeats(folding Folding) []message.Text {
	labels, firsts := l.Classes(folding)
	for row, class := range labels {
		if int(firsts[class]) != row {
			return []message.Text{message.Of("some rows have the same ID, such as %s; each stays a set of its own, "+
				"unless {ElementCol} reads a long table", message.Excerpt(l.Text(nil, row)))}
		}
	}
	return nil
}

// noteVariants returns a note if two of the first IDs are variants.
func (l *IDs) noteVariants() []message.Text {
	const enough = 2000
	var texts []string
	for row := 0; l.textual && row < min(l.n, enough); row++ {
		texts = append(texts, string(l.Normal(nil, row, AsWritten)))
	}
	if a, b, found := FindVariants(texts); found {
		return []message.Text{message.Of("the IDs %s and %s make two sets; {Spelling=loose} would make them one",
			message.Excerpt(a), message.Excerpt(b))}
	}
	return nil
}
