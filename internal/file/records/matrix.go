package records

// A Matrix is CSV with an ID and then, in place of a list, a 0 or a 1 for each element.
type Matrix struct {
	CSV
	elements []string
	places   map[string]int
}

// NewMatrix returns the dialect for lists of some elements.
func NewMatrix(elements []string, terminal bool) Matrix {
	m := Matrix{CSV{Delimiter: ',', Terminal: terminal}, elements, map[string]int{}}
	for i, element := range elements {
		m.places[element] = i
	}
	return m
}

func (m Matrix) header(columns []Column) []byte {
	line := []byte(columns[0].Name)
	for _, element := range m.elements {
		line = m.appendText(append(line, ','), []byte(element))
	}
	return append(line, '\n')
}

func (Matrix) around(columns []Column, i int) (before, after string) {
	return "", separator(columns, i, "")
}

func (m Matrix) appendList(dst []byte, _ Kind, n int, item func(int) []byte) []byte {
	const absent = ",0"
	start := len(dst)
	for range m.elements {
		dst = append(dst, absent...)
	}
	for i := range n {
		dst[start+len(absent)*m.places[string(item(i))]+1] = '1'
	}
	return dst
}
