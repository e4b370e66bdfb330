// Package ask answers the requests of 'scjoin ask'.
package ask

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"sync/atomic"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Server is an index, and the file that it is saved to.
type Server struct {
	Index *scjoin.KeyedIndex[string]

	path    string // empty if it came from a set file
	stamp   stamp  // of that file, when it was last read or written
	unsaved atomic.Int64
}

// Unsaved returns the number of changes since the last save.
func (s *Server) Unsaved() int64 { return s.unsaved.Load() }

// MostRequest is the length of the longest request.
const MostRequest = 16 << 20

var errTooLong = fail.Errorf("the request is longer than the limit of %d bytes", MostRequest)

// An exchange is a request and its reply. Its memory is used again.
type exchange struct {
	line, reply []byte
	request     request
	err         error
	ids         []string
}

// Serve answers each line of a stream until that ends. The requests that have been sent ahead are
// answered together.
func (s *Server) Serve(ctx context.Context, in io.Reader, out io.Writer, threads int) error {
	const bufferSize, mostAhead = 256 << 10, 512
	reader, writer := bufio.NewReaderSize(in, bufferSize), bufio.NewWriterSize(out, bufferSize)
	waiting := make([]exchange, mostAhead)
	for ctx.Err() == nil {
		n, err := 0, error(nil)
		for err == nil && n < mostAhead && (n == 0 || hasLine(reader)) {
			err = waiting[n].read(reader)
			if e := &waiting[n]; e.err != nil || len(bytes.TrimSpace(e.line)) > 0 {
				n++
			}
		}
		s.answerAll(waiting[:n], threads)
		for i := range n {
			_, _ = writer.Write(waiting[i].reply) // Flush has the error
			waiting[i].release()
		}
		if flushErr := writer.Flush(); flushErr != nil || err == io.EOF {
			return flushErr
		} else if err != nil {
			return err
		}
	}
	return ctx.Err()
}

func hasLine(r *bufio.Reader) bool {
	buffered, _ := r.Peek(r.Buffered()) // which reads nothing
	return bytes.IndexByte(buffered, '\n') >= 0
}

// read takes a line. Of one that is too long it keeps nothing.
func (e *exchange) read(r *bufio.Reader) error {
	e.line, e.err = e.line[:0], nil
	for {
		part, err := r.ReadSlice('\n')
		if len(e.line)+len(part) > MostRequest {
			e.line, e.err = nil, errTooLong
		}
		if e.err == nil {
			e.line = append(e.line, part...)
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return err
		}
	}
}

// release gives up the memory of an unusually large exchange.
func (e *exchange) release() {
	const usual = 64 << 10
	if cap(e.line)+cap(e.reply) > usual {
		*e = exchange{}
	}
}

// answerAll answers queries side by side. A change waits for those before it.
func (s *Server) answerAll(all []exchange, threads int) {
	each := func(some []exchange, do func(*exchange)) {
		if len(some) == 1 {
			do(&some[0])
			return
		}
		sys.ParallelFor(threads, len(some), func(_, i int) bool {
			do(&some[i])
			return true
		})
	}
	each(all, (*exchange).parse)
	for len(all) > 0 {
		n := slices.IndexFunc(all, func(e exchange) bool { return !e.request.isQuery() })
		if n < 0 {
			n = len(all)
		}
		n = max(n, 1)
		each(all[:n], s.answer)
		all = all[n:]
	}
}
