package question

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

var (
	// An operand is a column with its side, a text in quotes, or a number.
	operand  = regexp.MustCompile(`^(?:([rs])\.(?:"((?:[^"]|"")+)"|([^\s<>=!'",]+))|'((?:[^']|'')*)'|([+-]?[0-9.][0-9.eE+-]*))`)
	operator = regexp.MustCompile(`^(<=|>=|!=|<>|==|=|<|>)`)
)

var operators = map[string]Operator{
	"<": Less, "<=": AtMost, "=": Same, "==": Same, "!=": Other, "<>": Other, ">=": AtLeast, ">": Greater,
}

// A scanner takes an option's value apart.
type scanner struct {
	field, text string
	at          int
}

func (s *scanner) skipSpace() {
	s.at = len(s.text) - len(strings.TrimLeftFunc(s.text[s.at:], unicode.IsSpace))
}

func (s *scanner) place() message.Text {
	s.skipSpace()
	return message.Of("%v %q, at character %d", message.Name(s.field), s.text, 1+utf8.RuneCountInString(s.text[:s.at]))
}

func (s *scanner) expected(what string) error {
	return fail.Option(s.field, "%v: expected %s", s.place(), what)
}

// take returns the groups of a pattern if that is next, and moves on.
func (s *scanner) take(pattern *regexp.Regexp) []string {
	s.skipSpace()
	groups := pattern.FindStringSubmatch(s.text[s.at:])
	if groups != nil {
		s.at += len(groups[0])
	}
	return groups
}

func (s *scanner) isAtEnd() bool {
	s.skipSpace()
	return s.at == len(s.text)
}

func (s *scanner) operand() (Operand, bool) {
	o, start := Operand{Place: s.place()}, s.at
	switch groups := s.take(operand); {
	case groups == nil:
		return o, false
	case groups[1] != "":
		o.Side, o.Text = Side(groups[1]), strings.ReplaceAll(groups[2], `""`, `"`)+groups[3]
	case groups[5] == "":
		o.Text, o.IsText = strings.ReplaceAll(groups[4], "''", "'"), true
	default:
		o.Text = groups[5]
		if !rel.IsNumber(o.Text) {
			s.at = start
			return o, false
		}
	}
	return o, true
}

// parseWhere reads one comparison.
func parseWhere(text string) (c Comparison, err error) {
	const anOperand = "r.COLUMN, s.COLUMN, a number or 'text'"
	s := &scanner{field: "Where", text: text}
	var ok bool
	if c.Left, ok = s.operand(); !ok {
		return c, s.expected(anOperand)
	}
	sign := s.take(operator)
	if sign == nil {
		return c, s.expected("=, !=, <, <=, > or >=")
	}
	c.Operator = operators[sign[0]]
	if c.Right, ok = s.operand(); !ok {
		return c, s.expected(anOperand)
	}
	if !s.isAtEnd() {
		return c, fail.Errorf("%w; give {Where} again for a further condition", s.expected("its end"))
	}
	return c, nil
}

var (
	plainKey = regexp.MustCompile(`^(score|shared|narrow)\b`)
	hasKey   = regexp.MustCompile(`^has:\s*(?:"((?:[^"]|"")+)"|([^,]*[^,\s]))`)
	minus    = regexp.MustCompile(`^-`)
	comma    = regexp.MustCompile(`^,`)
)

// parseRank reads keys with commas between them.
func parseRank(text string) (keys []RankKey, err error) {
	for s := (&scanner{field: "Rank", text: text}); ; {
		key, ok := s.rankKey()
		if !ok {
			return nil, s.expected("score, shared, narrow, has:COLUMN, r.COLUMN or s.COLUMN, the last two perhaps after a minus")
		}
		keys = append(keys, key)
		if s.isAtEnd() {
			return keys, nil
		}
		if s.take(comma) == nil {
			return nil, s.expected("a comma")
		}
	}
}

func (s *scanner) rankKey() (key RankKey, ok bool) {
	place, start := s.place(), s.at
	if groups := s.take(plainKey); groups != nil {
		return RankKey{Kind: RankKind(groups[1])}, true
	}
	if groups := s.take(hasKey); groups != nil {
		column := strings.ReplaceAll(groups[1], `""`, `"`) + groups[2]
		return RankKey{Kind: ByHas, Column: Operand{Text: column, Place: place}}, true
	}
	key = RankKey{Kind: ByColumn, IsLargerFirst: s.take(minus) == nil}
	if key.Column, ok = s.operand(); !ok || key.Column.Side == "" {
		s.at = start
		return key, false
	}
	return key, true
}
