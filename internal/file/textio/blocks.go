package textio

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/scjoin/scjoin/internal/sys/oserr"
	"github.com/scjoin/scjoin/internal/sys/simd"
)

// MaxLine is the length limit of a line, and of a record that spans lines.
const MaxLine = 1 << 30

// Blocks cuts a stream into blocks of whole lines.
type Blocks struct {
	Source  io.Reader
	Size    int // a block is about this long, unless one line is longer
	MaxLine int

	rest []byte // the start of a line that the last block did not finish
	err  error
}

// Next returns the next block, in buf if that is large enough. A block ends with a
// line end, and has simd.TextSlack of spare capacity. After the last comes io.EOF.
func (b *Blocks) Next(buf []byte) ([]byte, error) {
	buf, b.rest = append(buf[:0], b.rest...), b.rest[:0]
	for searched := 0; b.err == nil; searched = max(len(buf)-1, 0) {
		want := len(buf) + max(b.Size, len(buf)/2)
		buf = slices.Grow(buf, want-len(buf)+1+simd.TextSlack)
		for len(buf) < want && b.err == nil {
			var n int
			n, b.err = b.Source.Read(buf[len(buf):want])
			buf = buf[:len(buf)+n]
		}
		if b.err != nil {
			break
		}
		if end := lastLineEnd(buf[searched:]); end > 0 {
			b.rest = append(b.rest, buf[searched+end:]...)
			return buf[:searched+end], nil
		}
		if len(buf) > b.MaxLine {
			b.err = TooLong("line", b.MaxLine)
		}
	}
	if b.err != io.EOF {
		return nil, oserr.WithoutPath(b.err)
	}
	if buf = bytes.TrimSuffix(buf, []byte{endOfFile}); len(buf) == 0 {
		return nil, io.EOF
	}
	if buf = slices.Grow(buf, 1+simd.TextSlack); buf[len(buf)-1] != '\n' {
		buf = append(buf, '\n')
	}
	return buf, nil
}

// endOfFile is the Ctrl-Z with which DOS programs end a file.
const endOfFile = 0x1a

// TooLong returns the error for something past a limit in bytes.
func TooLong(what string, limit int) error {
	hint := ""
	if (what == "line" || what == "record") && limit < MaxLine {
		hint = "; a larger --memory raises it"
	}
	return fmt.Errorf("the %s is longer than the limit of %d bytes%s", what, limit, hint)
}

// lastLineEnd returns the length of text up to its last line end. A final carriage
// return does not count, as a line feed may follow.
func lastLineEnd(text []byte) int {
	if i := bytes.LastIndexByte(text, '\n'); i >= 0 {
		return i + 1
	}
	text = bytes.TrimRight(text, "\r")
	return bytes.LastIndexByte(text, '\r') + 1
}

// FixLineEnds turns each carriage return that ends a line on its own into a line
// feed. Those before a line feed stay, for the parser to take as white space.
func FixLineEnds(block []byte) {
	for {
		i := bytes.IndexByte(block, '\r')
		if i < 0 {
			return
		}
		run := block[i:]
		if block = bytes.TrimLeft(run, "\r"); len(block) == 0 || block[0] != '\n' {
			for k := range len(run) - len(block) {
				run[k] = '\n'
			}
		}
	}
}
