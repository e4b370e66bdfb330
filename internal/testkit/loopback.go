package testkit

import (
	"net"
	"os"
	"slices"
	"testing"
)

// This file keeps tests off the network. Prism listens on every interface, so
// a test that starts it must run where loopback is the only one.

// MainOnLoopback runs a package's tests, in a network of their own if the system gives one.
func MainOnLoopback(m *testing.M) {
	if !alone() {
		if status, ok := rerunAlone(); ok {
			os.Exit(status)
		}
	}
	os.Exit(m.Run())
}

// RequireLoopback skips a test unless loopback is the only interface that is up. With
// SCJOIN_NEED_PRISM set, it fails the test instead.
func RequireLoopback(t *testing.T) {
	t.Helper()
	const why = "Prism would listen beyond loopback: this needs Linux's network namespaces"
	switch {
	case alone():
	case os.Getenv("SCJOIN_NEED_PRISM") != "":
		t.Fatal(why)
	default:
		t.Skip(why)
	}
}

func alone() bool {
	all, err := net.Interfaces()
	up := slices.DeleteFunc(all, func(i net.Interface) bool { return i.Flags&net.FlagUp == 0 })
	return err == nil && len(up) == 1 && up[0].Flags&net.FlagLoopback != 0
}
