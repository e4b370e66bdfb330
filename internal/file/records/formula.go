package records

import "bytes"

// A spreadsheet runs a cell that starts like a formula. In CSV, an apostrophe before it keeps it text.

// IsFormula reports whether a spreadsheet may take text for a formula. So that the guard can be taken off
// again, that includes a text which looks guarded already.
func IsFormula(text []byte) bool {
	text = bytes.TrimLeft(text, "'")
	if len(text) == 0 || bytes.IndexByte([]byte("=+-@\t\r"), text[0]) < 0 {
		return false
	}
	negativeNumber := text[0] == '-' && len(text) > 1 && len(bytes.Trim(text[1:], "0123456789.")) == 0
	return !negativeNumber
}

// CouldRun is IsFormula for the formulas that can do harm: any that starts with =, and others that have a
// call or a link. Most readers of TSV keep a guard, so @ana and +4477 get none there.
func CouldRun(text []byte) bool {
	return len(text) > 0 && (text[0] == '=' || text[0] != '\'' && IsFormula(text) && bytes.ContainsAny(text, "(|!"))
}

// IsGuarded reports whether a cell of CSV is a formula after an apostrophe, and not text between two.
func IsGuarded(cell []byte) bool {
	return len(cell) > 1 && cell[0] == '\'' && cell[len(cell)-1] != '\'' && IsFormula(cell)
}
