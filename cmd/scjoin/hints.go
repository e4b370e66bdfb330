package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/file/folder"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/wording"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// sideHints turns the options that a message offers for one of two files into that file's own flags.
type sideHints struct {
	flags   *pflag.FlagSet
	sources [2]setio.Source
}

var sidePrefixes = [2]string{"r-", "s-"}

func (h sideHints) inNote(note string) string {
	for side, source := range h.sources {
		if strings.HasPrefix(note, source.Path+": ") {
			return h.withOwnFlags(note, side)
		}
	}
	return note
}

func (h sideHints) inError(err error) error {
	bad, isOfFile := errors.AsType[*fault.InputError](err)
	if !isOfFile || errors.As(err, new(usageError)) {
		return err
	}
	for side, source := range h.sources {
		unclear, isUnclear := errors.AsType[*fault.AmbiguousError](err)
		switch other := h.sources[1-side]; {
		case !isPartOf(bad.Path, source) || isPartOf(bad.Path, other):
		case !isUnclear:
			return errors.New(h.withOwnFlags(wording.Plain(err), side))
		case !isUnclearAlike(other, unclear):
			return errors.New(wording.Replace(wording.Plain(err), func(field string) string { return h.ownFlag(field, side) }))
		}
	}
	return err
}

// ownFlag returns the flag that sets a field for one side, or "" if there is none.
func (h sideHints) ownFlag(field string, side int) string {
	own := sidePrefixes[side] + strings.TrimPrefix(wording.Flag(field), "--")
	if h.flags.Lookup(own) == nil || h.sources[0].Path == h.sources[1].Path {
		return ""
	}
	return "--" + own
}

// layoutFields are the options that seldom suit two different files.
var layoutFields = []string{
	"Format", "IDCol", "SetCol", "ElementCol", "Records", "Sep", "Delimiter", "Header", "NoHeader", "HeaderRows", "SkipLines", "Sheet",
}

// withOwnFlags adds to a message how to give those of its options to one side.
func (h sideHints) withOwnFlags(text string, side int) string {
	var own []string
	wording.Replace(text, func(field string) string {
		if slices.Contains(layoutFields, field) {
			own = sniff.AppendNew(own, h.ownFlag(field, side))
		}
		return ""
	})
	if own == nil {
		return text
	}
	return text + "\nfor this file alone: " + strings.Join(own, ", ")
}

func isPartOf(path string, source setio.Source) bool {
	return path == source.Path || folder.Matches(filepath.ToSlash(filepath.Clean(source.Path)), filepath.ToSlash(path))
}

// isUnclearAlike reports whether a file has the same readings as another. One flag then helps both.
func isUnclearAlike(source setio.Source, other *fault.AmbiguousError) bool {
	if _, isFile := disk.SizeOf(source); !isFile {
		return false
	}
	err := source.Scan(context.Background(), sets.NewDict, func(*setio.Table) error { return io.EOF })
	own, isUnclear := errors.AsType[*fault.AmbiguousError](err)
	return isUnclear && reflect.DeepEqual(own.Readings, other.Readings)
}
