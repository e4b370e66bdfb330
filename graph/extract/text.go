package extract

import (
	"bytes"
	"io"
	"unicode"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
)

// eachBlock gives a function a file's text in blocks of whole records, with the number of lines before each.
func eachBlock(blocks *input.Blocks, take func(block []byte, lines int64) error) error {
	var (
		block []byte
		lines int64
	)
	for {
		var err error
		block, err = blocks.Next(block)
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return fail.AtLine(lines+1, err)
		}
		if at, err := input.Check(block); err != nil {
			return fail.AtLine(lines+1+int64(input.CountLines(block[:at])), err)
		}
		blockLines := input.CountLines(block) // before it is changed
		if err := take(block, lines); err != nil {
			return err
		}
		lines += int64(blockLines)
	}
}

func (x *extractor) inTextFile(in io.Reader, limits format.Limits, visit visitor) error {
	var (
		pending []byte
		tried   int // of its length, at the last try
	)
	err := eachBlock(&input.Blocks{Source: in, Size: limits.Block, MaxRecord: limits.Record}, func(block []byte, _ int64) error {
		pending = append(pending, input.WithLineFeeds(block)...)
		if len(pending) < 2*tried {
			return nil
		}
		rest, err := x.cut(pending, visit)
		if err != nil {
			return err
		}
		if len(rest) > limits.Record {
			return input.TooLong("record", limits.Record)
		}
		pending = append(pending[:0], rest...)
		tried = len(rest)
		return nil
	})
	if err != nil {
		return err
	}
	return x.inText(pending, visit)
}

// inText visits the parts of a whole text.
func (x *extractor) inText(text []byte, visit visitor) error {
	rest, err := x.cut(text, visit)
	if err != nil {
		return err
	}
	if x.kind != between {
		return visit.takeText(rest)
	}
	if bytes.HasPrefix(rest, []byte(x.marks[0])) {
		return fail.Damage("no %s ends %s", message.Excerpt(x.marks[1]), message.Excerpt(rest))
	}
	return nil
}

// cut visits the parts that are whole whatever lines follow a text, and returns the rest.
func (x *extractor) cut(text []byte, visit visitor) (rest []byte, err error) {
	switch x.kind {
	case words:
		return nil, eachWord(text, visit)
	case whole:
		return text, nil
	}
	first, last := []byte(x.marks[0]), []byte(x.marks[len(x.marks)-1])
	for err == nil {
		start := 0
		if x.kind == between {
			at := bytes.Index(text, first)
			if at < 0 {
				return text[max(0, len(text)-len(first)+1):], nil
			}
			text, start = text[at:], len(first)
		}
		part, after, isEnded := bytes.Cut(text[start:], last)
		if !isEnded {
			break
		}
		text = after
		err = visit.takeText(part)
	}
	return text, err
}

func eachWord(text []byte, visit visitor) error {
	isBetweenWords := func(c rune) bool { return !unicode.In(c, unicode.Letter, unicode.Number, unicode.Mark) }
	for word := range bytes.FieldsFuncSeq(text, isBetweenWords) {
		if err := visit(value{text: word}); err != nil {
			return err
		}
	}
	return nil
}
