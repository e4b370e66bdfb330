package cli

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/scjoin/scjoin/internal/option"
)

// A guard keeps a command from replacing a file that it reads. Either may be known first.
type guard struct {
	mu              sync.Mutex
	inputs, outputs []knownFile
}

type knownFile struct {
	name string
	info fs.FileInfo
}

func (g *guard) reads(name string, info fs.FileInfo) error {
	return g.add(knownFile{name, info}, &g.inputs, &g.outputs)
}

// readsPath is reads for a path, which need not be a file's. "-" is standard input.
func (g *guard) readsPath(path string) error {
	info, err := os.Stat(path)
	if path == "-" {
		info, err = os.Stdin.Stat()
	}
	if err != nil {
		return nil //nolint:nilerr // reading it will say what is wrong
	}
	if info.IsDir() {
		return g.readsStore(path)
	}
	return g.reads(path, info)
}

// readsStore takes in the databases of a folder, which are not opened as other inputs are.
func (g *guard) readsStore(dir string) error {
	names, _ := fs.Glob(os.DirFS(dir), "*.db") // the pattern is valid
	for _, name := range names {
		if err := g.readsPath(filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	return nil
}

func (g *guard) writes(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return nil //nolint:nilerr // there is nothing to replace
	}
	return g.add(knownFile{path, info}, &g.outputs, &g.inputs)
}

func (g *guard) add(file knownFile, same, others *[]knownFile) error {
	if !file.info.Mode().IsRegular() {
		return nil
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if slices.ContainsFunc(*others, func(other knownFile) bool { return os.SameFile(other.info, file.info) }) {
		return Usagef("the result would replace %s, which the command also reads; write it to another file", file.name)
	}
	*same = append(*same, file)
	return nil
}

// start takes in the files that a command line names, as operands or by flags.
func (g *guard) start(flags option.Flags, inputs, outputs []string) error {
	inputs, outputs = slices.Clone(inputs), slices.Clone(outputs)
	for _, flag := range flags.Given() {
		switch flag.Kind {
		case option.Input, option.Store:
			inputs = append(inputs, flag.String())
		case option.Output:
			outputs = append(outputs, flag.String())
		}
	}
	outputs = slices.DeleteFunc(outputs, IsStandard)
	var errs []error
	for _, path := range inputs {
		errs = append(errs, g.readsPath(path))
	}
	for i, path := range outputs {
		errs = append(errs, g.writes(path))
		if slices.ContainsFunc(outputs[:i], func(other string) bool { return SameFile(path, other) }) {
			errs = append(errs, Usagef("two results would both be written to %s", path))
		}
	}
	return cmp.Or(errs...)
}

// SameFile reports whether two paths are, or will be, one regular file.
func SameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	return filepath.Clean(a) == filepath.Clean(b)
}
