package cli

import (
	"errors"
	"io"
	"os"
	"runtime"
	"syscall"

	"golang.org/x/term"

	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/sys"
)

// IsStandard reports whether a path stands for standard output.
func IsStandard(path string) bool { return path == "" || path == "-" }

// Create opens standard output, or a file that appears once the command has succeeded.
func (a *App) Create(path string) (*Output, error) {
	out := &Output{Writer: os.Stdout, app: a, Finish: func() error { return nil }}
	if a.frames != nil && IsStandard(path) {
		out.Writer = a.frames
		return out, nil
	}
	fd := os.Stdout.Fd
	if IsStandard(path) {
		widenPipe(os.Stdout)
	} else {
		if err := a.guard.writes(path); err != nil {
			return nil, err
		}
		file, err := sys.CreateAtomic(path)
		if err != nil {
			return nil, err
		}
		a.AtExit(file.Discard)
		out.Writer, fd = file, file.Fd
		out.Finish = func() error { return a.finish(file) }
	}
	if term.IsTerminal(int(fd())) {
		out.Options.Terminal = true
		out.Writer = screen{a, &records.Defuser{Out: out.Writer}}
	}
	return out, nil
}

func (a *App) finish(file *sys.AtomicFile) error {
	if err := file.Finish(); err != nil {
		return err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.finished = append(a.finished, file)
	return nil
}

// Commit replaces the targets of all finished files, or of none.
func (a *App) Commit() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if err := sys.Commit(a.finished...); err != nil {
		return err
	}
	for _, b := range a.backups {
		b.Drop()
	}
	for _, remove := range a.afterCommit {
		remove()
	}
	a.finished, a.backups, a.afterCommit = nil, nil, nil
	return nil
}

// AfterCommit registers what to remove once the outputs are in place.
func (a *App) AfterCommit(remove func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.afterCommit = append(a.afterCommit, remove)
}

// RestoreOnFailure makes a file that the library has replaced count as one of the outputs.
func (a *App) RestoreOnFailure(before *sys.Backup) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.backups = append(a.backups, before)
}

// A screen takes the progress bar away before it writes, in case both are on one terminal.
type screen struct {
	app *App
	out io.Writer
}

func (s screen) Write(p []byte) (int, error) {
	s.app.report("")
	return s.out.Write(p)
}

// WriteFile makes a file of what write writes.
func (a *App) WriteFile(path string, write func(io.Writer) error) error {
	out, err := a.Create(path)
	if err != nil {
		return err
	}
	if err := write(out); err != nil {
		return err
	}
	return out.Finish()
}

func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) ||
		runtime.GOOS == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}

// Open returns what to read for an operand: the name for messages, and standard input if that is meant.
func Open(operand string) (path string, stream io.Reader) {
	if operand == "-" {
		return "standard input", os.Stdin
	}
	return operand, nil
}
