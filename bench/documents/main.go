// Command documents times what scjoin does with XML: queries by index beside walking the tree, a query
// from file to answer beside xmllint, and extraction beside only scanning.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
)

const usage = `usage: go run ./documents indexes ELEMENTS XML   repeats the document until it has so many elements
       go run ./documents xmllint MEGABYTES XML  likewise; scjoin and xmllint must be on the PATH
       go run ./documents extract ARTICLES RULES extracts from a generated papers.xml`

func main() {
	if err := run(context.Background(), os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// A trial has a folder of its own.
type trial struct {
	size         int
	file, folder string
	out          io.Writer
}

func run(ctx context.Context, args []string, out io.Writer) (err error) {
	parts := map[string]func(trial, context.Context) error{
		"indexes": trial.indexes,
		"xmllint": trial.xmllint,
		"extract": trial.extract,
	}
	if len(args) != 3 || parts[args[0]] == nil {
		return errors.New(usage)
	}
	t := trial{file: args[2], out: out}
	if t.size, err = strconv.Atoi(args[1]); err != nil {
		return err
	}
	if t.folder, err = os.MkdirTemp("", "scjoin-documents"); err != nil {
		return err
	}
	defer os.RemoveAll(t.folder)
	return parts[args[0]](t, ctx)
}

// repeated returns a document with copies of another's root.
func repeated(document []byte, copies int) []byte {
	for i := range len(document) - 1 {
		if document[i] == '<' && document[i+1] != '?' && document[i+1] != '!' {
			return fmt.Appendf(nil, "<all>%s</all>", bytes.Repeat(document[i:], copies))
		}
	}
	return nil
}
