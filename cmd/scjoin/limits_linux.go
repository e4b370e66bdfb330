package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"runtime"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/scjoin/scjoin/internal/sys"
)

// checkFileLimit refuses to start with so few descriptors that Go's runtime would crash.
func checkFileLimit() error {
	const needed = 3 // two for the runtime, and a file
	for range needed {
		fd, err := unix.Open("/", unix.O_PATH|unix.O_CLOEXEC, 0)
		if errors.Is(err, unix.EMFILE) {
			return err
		}
		defer unix.Close(fd)
	}
	return nil
}

// When the system refuses memory, Go's runtime prints its stacks and exits, and nothing can
// catch that. So under such a limit the command runs as its own child. The child keeps the
// real standard error for itself, and gives its runtime a pipe, whose descriptor this names.
const crashPipe = "SCJOIN_CRASH_PIPE"

var outOfMemory = regexp.MustCompile(`out of memory|cannot allocate memory|failed to create new OS thread|pthread_create failed|failed to reserve`)

// supervise reports whether a child has done the work, and if so the exit status.
func supervise() (status int, done bool) {
	if fd, err := strconv.Atoi(os.Getenv(crashPipe)); err == nil {
		divertCrashes(fd)
		return 0, false
	}
	if !sys.HasAddressLimit() {
		return 0, false
	}
	child, crashes, err := startChild()
	if err != nil {
		return 0, false
	}
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals()...)
	go func() {
		for s := range signals {
			_ = child.Process.Signal(s)
		}
	}()
	var dump bytes.Buffer
	_, _ = io.Copy(&dump, crashes)
	_ = child.Wait() // its status tells
	if outOfMemory.Match(dump.Bytes()) {
		fmt.Fprintln(os.Stderr, "scjoin: the limit on memory (ulimit -v or -d) is too low for this input; raise it, or give a smaller --memory")
		return exitFailure, true
	}
	_, _ = dump.WriteTo(os.Stderr)
	if ended := child.ProcessState.Sys().(syscall.WaitStatus); ended.Signaled() {
		return exitSignalled + int(ended.Signal()), true
	}
	return child.ProcessState.ExitCode(), true
}

func startChild() (child *exec.Cmd, crashes *os.File, err error) {
	var pipe [2]int
	if err := unix.Pipe(pipe[:]); err != nil { // the child inherits it, beside what we inherited
		return nil, nil, err
	}
	defer unix.Close(pipe[1])
	unix.CloseOnExec(pipe[0])
	child = &exec.Cmd{
		Path: "/proc/self/exe", Args: os.Args, Env: append(os.Environ(), fmt.Sprint(crashPipe, "=", pipe[1])),
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr,
		SysProcAttr: &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL},
	}
	runtime.LockOSThread() // Pdeathsig follows the thread that starts the child
	return child, os.NewFile(uintptr(pipe[0]), "crashes"), child.Start()
}

func divertCrashes(pipe int) {
	kept, err := unix.Dup(unix.Stderr)
	if err == nil && unix.Dup3(pipe, unix.Stderr, 0) == nil {
		runtimeStderr, os.Stderr = os.Stderr, os.NewFile(uintptr(kept), os.Stderr.Name())
	}
}

// runtimeStderr keeps the runtime's descriptor from being closed as garbage.
var runtimeStderr *os.File //nolint:unused // it is only held
