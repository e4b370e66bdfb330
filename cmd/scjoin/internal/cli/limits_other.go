//go:build !linux

package cli

func checkFileLimit() error { return nil }
