//go:build !linux

package main

func checkFileLimit() error { return nil }

func supervise() (status int, done bool) { return 0, false }
