package testkit

import (
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/unix"
)

const marker = "SCJOIN_OWN_NETWORK"

// rerunAlone runs this program again in a new network, and returns its exit status.
// In there, it turns loopback on and returns false.
func rerunAlone() (status int, ok bool) {
	if os.Getenv(marker) != "" {
		turnOn("lo")
		return 0, false
	}
	cmd := exec.Command("/proc/self/exe", os.Args[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), marker+"=1"), os.Stdout, os.Stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET, Pdeathsig: syscall.SIGKILL}
	if os.Getuid() != 0 {
		cmd.SysProcAttr.Cloneflags |= syscall.CLONE_NEWUSER
		cmd.SysProcAttr.UidMappings = []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}}
		cmd.SysProcAttr.GidMappings = []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}}
	}
	if cmd.Start() != nil {
		return 0, false
	}
	_ = cmd.Wait() // the status says it
	return cmd.ProcessState.ExitCode(), true
}

// turnOn brings an interface up. Require notices if it could not.
func turnOn(name string) {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)
	if err != nil {
		return
	}
	defer unix.Close(socket)
	if request, err := unix.NewIfreq(name); err == nil {
		request.SetUint16(unix.IFF_UP)
		_ = unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, request)
	}
}
