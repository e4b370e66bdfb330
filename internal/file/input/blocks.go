package input

import (
	"bytes"
	"io"
	"slices"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/simd"
)

// MaxLine is the length limit of a line, and of a record that spans lines.
const MaxLine = 1 << 30

// Blocks cuts a stream into blocks of whole records.
type Blocks struct {
	Source    io.Reader
	Size      int // a block is about this long, unless one record is longer
	MaxRecord int
	// Cut returns the length of the whole records with which a text starts. If it is nil,
	// a record is a line.
	Cut func(text []byte) int

	rest []byte // the start of a record that the last block did not finish
	err  error
}

// Next returns the next block, in buf if that is large enough. A block has simd.TextSlack
// of spare capacity, and the last ends with a line feed. After that comes io.EOF.
func (b *Blocks) Next(buf []byte) ([]byte, error) {
	buf, b.rest = append(buf[:0], b.rest...), b.rest[:0]
	what, cut := "record", b.Cut
	if cut == nil {
		what, cut = "line", LastLineEnd
	}
	for b.err == nil {
		buf = b.fill(buf)
		if b.err != nil {
			break
		}
		if end := cut(buf); end > 0 {
			b.rest = append(b.rest, buf[end:]...)
			return buf[:end], nil
		}
		if len(buf) > b.MaxRecord {
			b.err = TooLong(what, b.MaxRecord)
		}
	}
	if b.err != io.EOF {
		return nil, fail.WithoutPath(b.err)
	}
	buf = bytes.TrimSuffix(buf, []byte{endOfFile})
	if len(buf) == 0 {
		return nil, io.EOF
	}
	return Terminated(buf), nil
}

// fill reads more. It grows a long record by half, so that cutting stays linear. A very long one gets room for the
// longest at once, which takes memory only as it is filled, and leaves no copies behind.
func (b *Blocks) fill(buf []byte) []byte {
	veryLong := b.MaxRecord / 32
	want := len(buf) + max(b.Size, min(len(buf)/2, b.MaxRecord+1-len(buf)))
	switch slack := b.Size/8 + 1 + simd.TextSlack; { // the next rest may be longer
	case want+1+simd.TextSlack <= cap(buf):
	case len(buf) > veryLong:
		buf = append(make([]byte, 0, max(want, b.MaxRecord+b.Size)+slack), buf...)
	default:
		buf = slices.Grow(buf, want-len(buf)+slack)
	}
	for len(buf) < want && b.err == nil {
		var n int
		n, b.err = b.Source.Read(buf[len(buf):want])
		buf = buf[:len(buf)+n]
	}
	return buf
}

// Ended reports whether the last block has been returned.
func (b *Blocks) Ended() bool { return b.err == io.EOF }

// Terminated returns text, which it may change, in the form of a last block.
func Terminated(text []byte) []byte {
	text = slices.Grow(text, 1+simd.TextSlack)
	if !bytes.HasSuffix(text, []byte("\n")) {
		text = append(text, '\n')
	}
	return text
}

// endOfFile is the Ctrl-Z with which DOS programs end a file.
const endOfFile = 0x1a

// A LimitError is the error for something past a limit in bytes.
type LimitError struct {
	What  string
	Limit int
}

func (e LimitError) Error() string { return e.Message().String() }

// Message returns the error's text, with its options as data.
func (e LimitError) Message() message.Text {
	text := message.Of("the %s is longer than the limit of %d bytes", e.What, e.Limit)
	if (e.What == "line" || e.What == "record") && e.Limit < MaxLine {
		return message.Of("%v; a larger {Memory} raises it", text)
	}
	return text
}

func (LimitError) Unwrap() error { return fault.ErrLimit }

// TooLong returns a LimitError.
func TooLong(what string, limit int) error { return LimitError{what, limit} }

// LastLineEnd returns the length of text up to its last line end. A final carriage
// return does not count, as a line feed may follow.
func LastLineEnd(text []byte) int {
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
		block = bytes.TrimLeft(run, "\r")
		if len(block) == 0 || block[0] != '\n' {
			for k := range len(run) - len(block) {
				run[k] = '\n'
			}
		}
	}
}

// CountLines returns the number of line ends in a text.
func CountLines(text []byte) int {
	if lines := bytes.Count(text, []byte("\n")); lines > 0 {
		return lines
	}
	return bytes.Count(text, []byte("\r"))
}
