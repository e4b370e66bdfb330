package simd

// A Lead is the columns of a set's four rarest elements, the rarest first. A shorter set repeats some.
type Lead [4]uint32

// Shortlist returns, in out, the positions of those leads whose columns have a row in common. It looks
// only at the leads from starts[g] to starts[g+1] of some groups g, which begin with column g. Out needs
// room for all of those, and Slack more. The vector kernel checks no index.
func Shortlist(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) []uint32 {
	return out[:shortlist(out, columns, leads, starts, groups)]
}

func shortlistGo(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) (n int) {
	for _, g := range groups {
		for i := starts[g]; i < starts[g+1]; i++ {
			var mask Column
			out[n] = i
			if meetGo(&mask, columns, &leads[i], nil) {
				n++
			}
		}
	}
	return n
}

// Meet stores in mask the AND of the columns of a lead and of a path, and reports whether any row is
// left. If none is, the mask is not to be used. The vector kernel checks no index.
func Meet(mask *Column, columns []Column, lead *Lead, path []uint32) bool {
	return meet(mask, columns, lead, path)
}

func meetGo(mask *Column, columns []Column, lead *Lead, path []uint32) bool {
	isLeft := mask.setAnd(&columns[lead[0]], &columns[lead[1]]) && mask.setAnd(mask, &columns[lead[2]]) &&
		mask.setAnd(mask, &columns[lead[3]])
	for i := 0; i < len(path) && isLeft; i++ {
		isLeft = mask.setAnd(mask, &columns[path[i]])
	}
	return isLeft
}
