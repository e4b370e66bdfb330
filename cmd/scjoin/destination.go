package main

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

func isStandard(path string) bool { return path == "" || path == "-" }

// create opens standard output, or a file that appears once the command has succeeded.
func (a *app) create(path string) (*output, error) {
	out := &output{Writer: os.Stdout, app: a, finish: func() error { return nil }}
	if a.frames != nil && isStandard(path) {
		out.Writer = a.frames
		return out, nil
	}
	fd := os.Stdout.Fd
	if isStandard(path) {
		widenPipe(os.Stdout)
	} else {
		if err := a.guard.writes(path); err != nil {
			return nil, err
		}
		file, err := sys.CreateAtomic(path)
		if err != nil {
			return nil, err
		}
		a.atExit(file.Discard)
		out.Writer, fd = file, file.Fd
		out.finish = func() error { return a.finish(file) }
	}
	if term.IsTerminal(int(fd())) {
		out.opts.Terminal = true
		out.Writer = screen{a, &records.Defuser{Out: out.Writer}}
	}
	return out, nil
}

func (a *app) finish(file *sys.AtomicFile) error {
	if err := file.Finish(); err != nil {
		return err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.finished = append(a.finished, file)
	return nil
}

// commit replaces the targets of all finished files, or of none.
func (a *app) commit() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if err := sys.Commit(a.finished...); err != nil {
		return err
	}
	for _, b := range a.backups {
		b.Drop()
	}
	a.finished, a.backups = nil, nil
	return nil
}

// restoreOnFailure makes a file that the library has replaced count as one of the outputs.
func (a *app) restoreOnFailure(before *sys.Backup) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.backups = append(a.backups, before)
}

// A screen takes the progress bar away before it writes, in case both are on one terminal.
type screen struct {
	app *app
	out io.Writer
}

func (s screen) Write(p []byte) (int, error) {
	s.app.report("")
	return s.out.Write(p)
}

// writeFile makes a file of what write writes.
func (a *app) writeFile(path string, write func(io.Writer) error) error {
	out, err := a.create(path)
	if err != nil {
		return err
	}
	if err := write(out); err != nil {
		return err
	}
	return out.finish()
}

func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) ||
		runtime.GOOS == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}
