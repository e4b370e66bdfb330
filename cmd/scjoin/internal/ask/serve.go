// Package ask answers the requests of 'scjoin ask'.
package ask

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Server is an index, and the file that it is saved to.
type Server struct {
	Index *scjoin.KeyedIndex[string]

	path    string           // empty if it came from a set file
	stamps  map[string]stamp // of each file that it has read or written, when it last did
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
	set, ids    []string
}

// Serve answers each line of a stream until that ends. The requests that have been sent ahead are
// answered together.
func (s *Server) Serve(ctx context.Context, in io.Reader, out io.Writer, threads int) error {
	const bufferSize, mostAhead = 256 << 10, 512
	reader, writer := bufio.NewReaderSize(in, bufferSize), bufio.NewWriterSize(out, bufferSize)
	waiting, parsers := make([]exchange, mostAhead), make([]parser, threads)
	for ctx.Err() == nil {
		n, err := 0, error(nil)
		for err == nil && n < mostAhead && (n == 0 || hasLine(reader)) {
			err = waiting[n].read(reader)
			if e := &waiting[n]; e.err != nil || len(bytes.TrimSpace(e.line)) > 0 {
				n++
			}
		}
		parseAll(waiting[:n], parsers)
		for left := waiting[:n]; len(left) > 0; {
			answered := s.answerNext(left, threads)
			for i := range answered {
				_, _ = writer.Write(left[i].reply) // Flush has the error
				left[i].release()
			}
			left = left[answered:]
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

// buffers are those of a large reply. They go to whichever exchange is next, so that they do not pile up.
type buffers struct {
	reply []byte
	ids   []string
}

var spareBuffers = sync.Pool{New: func() any { return new(buffers) }}

func (e *exchange) borrow() {
	if e.reply == nil {
		spare := spareBuffers.Get().(*buffers)
		e.reply, e.ids = spare.reply, spare.ids
	}
}

// release gives up the memory of an unusually large exchange.
func (e *exchange) release() {
	const usual = 64 << 10
	if cap(e.line)+cap(e.reply)+cap(e.ids) > usual {
		spareBuffers.Put(&buffers{e.reply, e.ids})
		*e = exchange{}
	}
}

func parseAll(all []exchange, parsers []parser) {
	const worthAThread = 64
	threads := min(len(parsers), len(all)/worthAThread)
	if threads <= 1 {
		for i := range all {
			parsers[0].parse(&all[i])
		}
		return
	}
	sys.Parallel(threads, func(thread int) {
		for i, end := sys.NthPart(len(all), threads, thread); i < end; i++ {
			parsers[thread].parse(&all[i])
		}
	})
}

// answerNext answers the first of some requests, and returns how many. That is one change, or some queries side
// by side, until their replies have enough bytes.
func (s *Server) answerNext(all []exchange, threads int) (answered int) {
	const enoughBytes = 1 << 20
	queries := 0
	for queries < len(all) && all[queries].request.isQuery() {
		queries++
	}
	if queries <= 1 {
		s.answer(&all[0])
		return 1
	}
	var taken, size atomic.Int64
	sys.Parallel(min(threads, queries), func(int) {
		for size.Load() < enoughBytes {
			i := taken.Add(1) - 1
			if i >= int64(queries) {
				return
			}
			s.answer(&all[i])
			size.Add(int64(len(all[i].reply)))
		}
	})
	return min(int(taken.Load()), queries)
}
