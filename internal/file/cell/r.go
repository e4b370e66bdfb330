package cell

import (
	"regexp"
	"slices"
	"strconv"
)

// R prints a vector as c("a", "b"), with names as c(x = "a"), and whole numbers as 1L or,
// if they follow each other, as 1:3. A vector of one is just that element, quoted or not.

var (
	rName    = regexp.MustCompile("^([A-Za-z.][\\w.]*|`[^`]*`) = ")
	rRange   = regexp.MustCompile(`^(-?\d{1,9}):(-?\d{1,9})$`)
	rInteger = regexp.MustCompile(`^-?\d+L$`)
)

const mostInRange = 1_000_000

func (p *listParser) rValue() error {
	p.at += len(rName.Find(p.text[p.at:]))
	if p.isQuote(p.peek()) {
		return p.quoted()
	}
	from := p.at
	for p.at < len(p.text) && p.text[p.at] != ',' {
		if p.text[p.at] == '(' {
			return errNested
		}
		p.at++
	}
	if from == p.at {
		return errEmpty
	}
	return p.addRWord(from)
}

func (p *listParser) loneElement() error {
	from, before := p.at, p.items.Len
	if p.isQuote(p.peek()) && p.quoted() == nil && p.at == len(p.text) {
		return nil
	}
	p.items.Truncate(before)
	p.at = len(p.text)
	return p.addRWord(from)
}

func (p *listParser) addRWord(from int) error {
	word := p.text[from:p.at]
	switch ends := rRange.FindSubmatch(word); {
	case slices.Contains(p.nulls, string(word)):
		p.items.AddNull()
	case rInteger.Match(word):
		p.items.AddSpan(p.span(from, p.at-1))
	case ends != nil:
		first, _ := strconv.Atoi(string(ends[1]))
		last, _ := strconv.Atoi(string(ends[2]))
		if max(first, last)-min(first, last) >= mostInRange || p.items.Len > mostInRange*minorShare {
			return errRange
		}
		for n := min(first, last); n <= max(first, last); n++ {
			p.items.AddString(strconv.Itoa(n))
		}
	default:
		p.items.AddSpan(p.span(from, p.at))
	}
	return nil
}
