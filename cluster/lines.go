package cluster

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/scjoin/scjoin/internal/file/input"
)

// A lineRange reads so many bytes, and then on to the end of the line.
type lineRange struct {
	in        *bufio.Reader
	left      int64
	isAtStart bool // of a line
}

// passLine goes from the byte before the range to the start of a line.
func (r *lineRange) passLine() error {
	r.left++
	for {
		line, err := r.in.ReadSlice('\n')
		r.left -= int64(len(line))
		if err == io.EOF {
			return nil
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return err
		}
	}
}

func (r *lineRange) Read(p []byte) (int, error) {
	if r.left <= 0 && r.isAtStart {
		return 0, io.EOF
	}
	n, err := r.in.Read(p[:min(int64(len(p)), max(r.left, 1))])
	if n > 0 {
		r.left -= int64(n)
		r.isAtStart = p[n-1] == '\n'
	}
	return n, err
}

// A lineCounter holds back the carriage returns at the end of a write, as a line feed may follow.
type lineCounter struct {
	count int64
	held  []byte
}

func (c *lineCounter) Write(p []byte) (int, error) {
	c.held = append(c.held, p...)
	whole := len(bytes.TrimRight(c.held, "\r"))
	c.count += int64(input.CountLines(c.held[:whole]))
	c.held = append(c.held[:0], c.held[whole:]...)
	return len(p), nil
}
