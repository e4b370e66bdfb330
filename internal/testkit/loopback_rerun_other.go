//go:build !linux

package testkit

func rerunAlone() (status int, ok bool) { return 0, false }
