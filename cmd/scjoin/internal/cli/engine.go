package cli

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
)

// The Python package keeps one process for many calls, and starts it with this word. It is no
// command for people, and the two always come from the same build.
//
// Each line of standard input is a JSON array: the caller's working folder, and the arguments. The answer on standard
// output is frames: a kind, a length in 32 bits, little-endian, and that many bytes.
const engineWord = "_engine"

// The kinds of frame. Each call ends with one of the last three.
const (
	dataFrame     = 'D' // some of the command's output
	noteFrame     = 'N'
	figuresFrame  = 'F' // as --stats has them
	progressFrame = 'P' // a fraction, a space and the phase
	doneFrame     = '.'
	mistakeFrame  = 'V'
	systemFrame   = 'O' // the number of the system's error, a space and the message
)

// A frameWriter is safe for concurrent use.
type frameWriter struct {
	mu  sync.Mutex
	out *bufio.Writer
}

func (w *frameWriter) send(kind byte, payload []byte) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	_, _ = w.out.Write(binary.LittleEndian.AppendUint32([]byte{kind}, uint32(len(payload)))) // the next call has any error
	if _, err := w.out.Write(payload); err != nil || kind == dataFrame {
		return err
	}
	return w.out.Flush()
}

func (w *frameWriter) Write(p []byte) (int, error) {
	const mostFrame = 1 << 30
	for part := range slices.Chunk(p, mostFrame) {
		if err := w.send(dataFrame, part); err != nil {
			return 0, err
		}
	}
	return len(p), nil
}

// progress returns a function that sends a frame now and then.
func (w *frameWriter) progress() func(phase string, fraction float64) {
	const every = 100 * time.Millisecond
	sent := time.Now()
	return func(phase string, fraction float64) {
		if time.Since(sent) >= every {
			sent = time.Now()
			_ = w.send(progressFrame, fmt.Appendf(nil, "%g %s", fraction, phase)) // the call's end reports a failure
		}
	}
}

// runEngine answers calls until standard input ends, even if that is during one. Given the arguments
// of a call, it answers only that, and leaves standard input to it.
func (p Program) runEngine(ctx context.Context, only []string) error {
	widenPipe(os.Stdout)
	frames := &frameWriter{out: bufio.NewWriterSize(os.Stdout, 64<<10)}
	if len(only) > 0 {
		return frames.send(outcomeOf(p.answerCall(ctx, frames, only)))
	}
	signalled := ctx
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	calls := make(chan []string, 1)
	go func() {
		defer stop()
		for decoder := json.NewDecoder(os.Stdin); ; {
			var args []string
			if decoder.Decode(&args) != nil || len(args) == 0 {
				return
			}
			calls <- args
		}
	}()
	for {
		select {
		case <-ctx.Done():
			return nil
		case call := <-calls:
			outcome := inFolder(call[0], func() error { return p.answerCall(ctx, frames, call[1:]) })
			if ctx.Err() != nil { // the call has no outcome, as the engine ends
				return signalled.Err()
			}
			if err := frames.send(outcomeOf(outcome)); err != nil {
				return err
			}
		}
	}
}

// inFolder does some work in a folder, which is "" if that does not matter. It then leaves, so that the folder can be removed.
func inFolder(folder string, work func() error) error {
	root := filepath.VolumeName(folder) + string(filepath.Separator)
	if err := os.Chdir(cmp.Or(folder, root)); err != nil {
		return err
	}
	defer func() { _ = os.Chdir(root) }() // any folder will do
	return work()
}

func (p Program) answerCall(ctx context.Context, frames *frameWriter, args []string) error {
	app := newApp()
	app.frames = frames
	defer app.cleanUp()
	if err := await(ctx, app, func() error { return p.dispatch(ctx, app, args) }); err != nil {
		return err
	}
	return app.Commit()
}

func outcomeOf(err error) (kind byte, payload []byte) {
	if err == nil {
		return doneFrame, nil
	}
	text := message.OfError(err).In(option.AsKeywords)
	if number, isOfSystem := errors.AsType[syscall.Errno](err); isOfSystem {
		return systemFrame, fmt.Appendf(nil, "%d %s", int(number), text)
	}
	return mistakeFrame, []byte(text)
}

// Ready tells Python that a command which serves requests has started. Its replies follow without frames.
func (a *App) Ready() error {
	if a.frames == nil {
		return nil
	}
	a.Quiet = true // as a note would come between the replies
	return a.frames.send(doneFrame, nil)
}
