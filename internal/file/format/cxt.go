package format

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// Burmeister's formal context is "B", a title, the numbers of objects and of attributes, the
// names of both, each on a line, and then for each object a row of X and full stops.

var contextStart = regexp.MustCompile(`^B` + lineEnd + `(?:[^\r\n]*` + lineEnd + `)??` + countLine + countLine)

const (
	lineEnd   = `[ \t]*(?:\r?\n|\r)`
	countLine = `[ \t]*(\d{1,9})` + lineEnd
)

func isContext(head sniff.Head) bool { return contextStart.Match(head.Text) }

type formalContext struct {
	objects, attributes column.Vector
	rows                atomic.Int64
}

func openContext(f *File) error {
	head, err := f.Head()
	if err != nil {
		return err
	}
	start := contextStart.FindSubmatch(head.Text)
	if start == nil {
		return errors.New(`a context starts with "B", a title, and the numbers of objects and of attributes, each on a line`)
	}
	objects, _ := strconv.Atoi(string(start[1]))
	attributes, _ := strconv.Atoi(string(start[2]))
	if err := f.SkipOver(input.CountLines(start[0])); err != nil {
		return err
	}
	c := new(formalContext)
	if err := c.readNames(f, objects, attributes); err != nil {
		return err
	}
	f.HasIDs = true
	f.Describe("each object's attributes")
	f.AddTextPass(TextPass{InOrder: true, NewParser: func() func(Block, *column.Batch) {
		return func(block Block, b *column.Batch) {
			b.IDs.Reset(column.Texts)
			b.IDs.Untyped = true
			b.Sets.ResetLists(column.Coded)
			b.Sets.Items.Dictionary = &c.attributes
			EachLine(c.addRow)(block, b)
		}
	}})
	if attributes > 0 {
		f.AddCountCheck("object", int64(objects), &c.rows)
	}
	return f.checkNoColumns()
}

func (c *formalContext) readNames(f *File, objects, attributes int) error {
	if objects+attributes == 0 {
		return nil
	}
	return f.readPreamble(func(line []byte) (more bool, err error) {
		switch name := input.Trim(line); {
		case len(name) == 0 && c.objects.Len+c.attributes.Len == 0:
		case c.objects.Len < objects:
			c.objects.AddText(name)
		default:
			c.attributes.AddText(name)
		}
		if c.objects.Size()+c.attributes.Size() > f.Limits().Record {
			return false, input.TooLong("record", f.Limits().Record)
		}
		return c.objects.Len+c.attributes.Len < objects+attributes, nil
	})
}

func (c *formalContext) addRow(b *column.Batch, text []byte, line column.Span, number int) error {
	marks, object := bytes.TrimSpace(line.Of(text)), int(c.rows.Load())
	switch {
	case len(marks) == 0:
		return nil
	case object == c.objects.Len:
		return fail.Errorf("there are more rows than the %s", message.Count(object, "object"))
	case len(marks) != c.attributes.Len || len(bytes.Trim(marks, "Xx.")) > 0:
		return fail.Errorf("a row is an X or a full stop for each of the %s", message.Count(c.attributes.Len, "attribute"))
	}
	for i, mark := range marks {
		if mark != '.' {
			b.Sets.Items.AddSmall(uint32(i))
		}
	}
	b.IDs.AddFrom(&c.objects, object)
	b.Sets.EndList()
	b.EndRow(number)
	c.rows.Add(1)
	return nil
}
