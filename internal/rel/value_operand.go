package rel

import (
	"cmp"
	"math"
	"math/bits"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// An Operand is one side of a comparison: a column, or a literal.
type Operand struct {
	Survey
	Place message.Text // where it was named
	Side  string       // for advice, if there are two inputs

	isLiteral, isQuoted bool
}

// Literal returns an operand that is compared with another, and is read as that one's cells are if it can be.
func Literal(text string, isQuoted bool, place message.Text, other Operand) Operand {
	notation := Notation{HasSemicolons: other.Field.Notation.HasSemicolons}
	if !isQuoted {
		notation.Decimal = "point"
	}
	o := Operand{NewSurvey(Field{Name: text, Notation: notation}), place, other.Side, true, isQuoted}
	o.addCell(asBytes(text), 1)
	for _, unfit := range []uint16{other.Unfit, NewSurvey(Field{Notation: other.Field.Notation}).Unfit} {
		if o.fitting()&^readingSet(unfit) != 0 {
			o.Unfit |= unfit
		}
	}
	return o
}

func (o Operand) errorf(format string, args ...any) error {
	subject := "the column " + o.Field.Name + " has"
	if o.isLiteral {
		subject = "it has"
	}
	return fail.Errorf("%v: %s %v", o.Place, subject, message.Of(format, args...))
}

func (o Operand) isEmpty() bool { return !o.isLiteral && !o.isTyped() && o.Value == "" && o.Word == "" }

// has reports whether the operand's values are of a class. It may have words beside them.
func (o Operand) has(c class) bool {
	return (o.isTyped() || o.Value != "") && o.fitting()&c.readings() != 0
}

// isText reports whether the cells have no one class.
func (o Operand) isText() bool { return o.Word != "" || o.fitting() == 0 }

// holds names what the operand has, for a message.
func (o Operand) holds() string {
	switch {
	case o.isLiteral:
		return message.Excerpt(o.Field.Name)
	case o.isText():
		return "text such as " + message.Excerpt(cmp.Or(o.Word, o.Value))
	case o.Unit != "":
		return "numbers such as " + message.Excerpt(o.Value)
	}
	return string(readings[bits.TrailingZeros16(uint16(o.fitting()))].class)
}

// checkOrder reports a column whose cells have no order, or none that its text would show.
func (o Operand) checkOrder() error {
	switch {
	case o.isLiteral:
		return nil
	case o.Field.Type.Kind == CategoryKind:
		return o.errorf("categories with an order of their own, which is not supported; compare their codes")
	case o.Odd != "" && o.Odd == o.Value:
		return o.errorf("%s, which does not fit {Decimal} or {DateOrder}", message.Excerpt(o.Odd))
	case o.Odd != "" && hasDigit(o.Value):
		return o.errorf("%s and %s, which are not numbers, dates or times of one kind",
			message.Excerpt(o.Value), message.Excerpt(o.Odd))
	case o.Word != "" && hasDigit(o.Value):
		return o.errorf("%s, which is no number, date or time, beside %s; if it stands for a missing value, use %v",
			message.Excerpt(o.Word), message.Excerpt(o.Value), message.Advise("{NullWords=%s}", o.Word).For(o.Side))
	case 2*o.Figures > o.Words:
		return o.errorf("%s, which is no number, date or time in a known spelling, and would be out of order as text",
			message.Excerpt(o.Word))
	}
	return nil
}

// readingOf returns the one way to read the operand's values of a class.
func (o Operand) readingOf(c class) (reading, error) {
	var fitting []reading
	for i, r := range readings {
		if r.class == c && o.fitting()>>i&1 != 0 {
			fitting = append(fitting, r)
		}
	}
	// Prices seldom have three decimals.
	doubtsPoint := o.Field.Notation.HasSemicolons || o.Unit != "" && o.Unit != "%" && strings.Contains(o.Unclear, ".")
	if len(fitting) == 1 || o.Unclear == "" || c == numbers && !doubtsPoint {
		return fitting[0], nil
	}
	var choices []message.Text
	for _, r := range fitting {
		advice := message.Advise("{DateOrder=%s}", r.notation)
		if c == numbers {
			advice = message.Advise("{Decimal=%s}", r.notation)
		}
		choices = append(choices, message.Of("%v", advice.For(o.Side)))
	}
	return reading{}, o.errorf("%s, which can be read in more than one way; use %v",
		message.Excerpt(o.Unclear), message.Join(choices, " or "))
}

// A Keyer appends the bytes by which a cell sorts, and reports false for NULL.
type Keyer func(dst, cell []byte) (key []byte, isThere bool)

func textKeyer(folding Folding) Keyer {
	return func(dst, cell []byte) ([]byte, bool) {
		text := Normalize(asString(cell), folding)
		return appendTextKey(dst, text), text != ""
	}
}

// keyer returns the Keyer of a reading. A word among the values goes by its text.
func (r reading) keyer(folding Folding) Keyer {
	ofText := textKeyer(folding)
	return func(dst, cell []byte) ([]byte, bool) {
		text := strings.TrimSpace(asString(cell))
		if key, fits := r.appendKey(dst, text); fits || isNotAValue(text) {
			return key, fits
		}
		return ofText(dst, cell)
	}
}

// Keyers returns those by which two operands are compared, for their order or only for equality.
func Keyers(a, b Operand, isOrder bool, folding Folding) (keyers [2]Keyer, err error) {
	both, asText := [2]Operand{a, b}, [2]Keyer{textKeyer(folding), textKeyer(folding)}
	for _, o := range both {
		if o.Field.Type.Kind == ListKind {
			return keyers, o.errorf("lists, which cannot be compared")
		}
		if err := o.checkOrder(); isOrder && err != nil {
			return keyers, err
		}
	}
	shared := sharedClass(a, b, isOrder)
	switch {
	case a.isEmpty() || b.isEmpty():
		return asText, nil
	case shared == "" && (isTextBeside(a, b, isOrder) || isTextBeside(b, a, isOrder)):
		return asText, nil
	case shared == "" || !areCompatible(a.Unit, b.Unit):
		if a.isLiteral {
			a, b = b, a
		}
		return keyers, a.errorf("%s, which cannot be compared with %s", a.holds(), b.holds())
	}
	for i, o := range both {
		r, err := o.readingOf(shared)
		if err != nil {
			return keyers, err
		}
		keyers[i] = r.keyer(folding)
	}
	return keyers, nil
}

// sharedClass returns that of the values of two operands, or "".
func sharedClass(a, b Operand, isOrder bool) class {
	if isOrder && (a.isText() || b.isText()) {
		return ""
	}
	for _, r := range readings {
		if a.has(r.class) && b.has(r.class) && (r.class != numbers || !areCodes(a, b) && !areCodes(b, a)) {
			return r.class
		}
	}
	return ""
}

// areCodes reports whether the numbers among a column's words go by their spelling, so that 07 is not 7. They
// do beside a literal in quotes, and beside another column of words and numbers if one word has a digit too.
func areCodes(column, other Operand) bool {
	return column.Word != "" && (other.isQuoted || other.Word != "" && hasDigit(column.Word))
}

// isTextBeside reports whether a text is compared as such with an operand that shares no class with it.
func isTextBeside(text, other Operand, isOrder bool) bool {
	isWord := text.isText() || text.isQuoted && text.Value == ""
	switch {
	case !isWord || other.isTyped():
		return false
	case isOrder:
		return other.isText() || other.isQuoted && !text.isLiteral
	}
	// Codes may happen to be all digits, but dates are never anything else.
	return !text.isLiteral || other.isText() || other.has(numbers) || other.has(booleans) || text.Field.Name == ""
}

// Amounts returns the values of a column of numbers, which is the operand. Any other cell gives NaN.
func (o Operand) Amounts(c Column) ([]float64, error) {
	r := readings[0]
	if o.Odd != "" {
		return nil, o.checkOrder()
	}
	if o.has(numbers) {
		var err error
		if r, err = o.readingOf(numbers); err != nil {
			return nil, err
		}
	}
	amounts := make([]float64, c.Len())
	for row := range amounts {
		amounts[row] = math.NaN()
		if n, fits := parseNumber(strings.TrimSpace(asString(c.Cell(row))), r.notation == "comma"); fits {
			amounts[row] = n.float()
		}
	}
	return amounts, nil
}

// CheckKeys reports two columns of keys whose equal values would not be found, because of their types or spellings.
func CheckKeys(a, b Operand) error {
	haveTypes := a.isTyped() && b.isTyped()
	differInZone := a.has(moments) && b.has(instants) || a.has(instants) && b.has(moments)
	if differInZone || haveTypes && sharedClass(a, b, false) == "" {
		return a.errorf("%s, which cannot be compared with %s", a.holds(), b.holds())
	}
	for _, pair := range [][2]Operand{{a, b}, {b, a}} {
		text, other := pair[0], pair[1]
		isOtherStrict := other.isTyped() || other.has(moments) && other.Loose == ""
		if text.Loose != "" && isOtherStrict && sharedClass(text, other, false) != "" {
			return text.errorf("%s, which the other input would spell differently; "+
				"a key in text goes by its spelling, so compare these numbers or dates with {Where}", message.Excerpt(text.Loose))
		}
	}
	return nil
}
