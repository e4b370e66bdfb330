package rel

// Recode returns a copy of a pair in which each text has the code that translate gives it. That
// is asked once for each text, in ascending order. If its answers ascend too, so do the rows.
func Recode(p Pair, translate func(code uint32) (uint32, error)) (Pair, error) {
	ranks := rankCodes(p)
	codes := make([]uint32, ranks.len)
	for _, slot := range ranks.slots {
		if slot.rank > 0 {
			codes[slot.rank-1] = slot.code
		}
	}
	for i, code := range codes {
		if !IsText(code) {
			continue
		}
		var err error
		if codes[i], err = translate(code); err != nil {
			return Pair{}, err
		}
	}
	return p.recode(0, 1, func(dst, src []uint32) {
		for i, e := range src {
			dst[i] = codes[ranks.find(e).rank-1]
		}
	}), nil
}

// Transfer returns a copy of some sets in the codes of another dictionary, which compares texts
// as theirs does.
func Transfer(sets *Flat, from Entries, to *Dict) Flat {
	if len(from.Texts) == 0 {
		return *sets
	}
	copied := recodeOne(sets, func(code uint32) uint32 { return to.CodeEntry(from.Text(code), from.Role(code)) })
	copied.SortRows()
	return copied
}

// Extract returns a copy of some sets, with entries for only the elements that they have.
func Extract(sets *Flat, from Entries) (Flat, Entries) {
	if len(from.Texts) == 0 {
		return *sets, Entries{}
	}
	var selected Entries
	copied := recodeOne(sets, func(code uint32) uint32 {
		selected.Texts = append(selected.Texts, from.Text(code))
		selected.Roles = append(selected.Roles, from.Role(code))
		return FirstText + uint32(len(selected.Texts)-1)
	})
	return copied, selected
}

func recodeOne(sets *Flat, translate func(code uint32) uint32) Flat {
	copied, _ := Recode(Pair{R: sets, S: sets}, func(code uint32) (uint32, error) { return translate(code), nil })
	return *copied.R
}

// CountRepeats returns sets for lists in which an element may occur several times.
func CountRepeats(lists *Flat, dict *Dict) *Relation {
	b := Builder{dict: dict}
	b.Elems = make([]uint32, 0, len(lists.Elems))
	for row := range uint32(lists.Len()) {
		b.Elems = append(b.Elems, lists.Row(row)...)
		dict.CountRepeats(b.Pending())
		b.EndSet()
	}
	return b.Take()
}
