package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/folder"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// sideHints turns the options that a message offers for one of two files into that file's own.
type sideHints struct {
	flags   option.Flags
	sources [2]setio.Source
}

var sides = [2]string{"r", "s"}

func (h sideHints) inNote(note fault.Note) fault.Note {
	for side, source := range h.sources {
		if note.Path == source.Path {
			note.Text = h.withOwnOptions(note.Text, side)
			break
		}
	}
	return note
}

func (h sideHints) inError(err error) error {
	bad, isOfFile := errors.AsType[*fault.InputError](err)
	if !isOfFile || cli.IsMisuse(err) {
		return err
	}
	unclear, isUnclear := errors.AsType[*fault.AmbiguousError](err)
	for side, source := range h.sources {
		switch other := h.sources[1-side]; {
		case !isPartOf(bad.Path, source) || isPartOf(bad.Path, other):
		case !isUnclear:
			return fail.Reworded(err, h.withOwnOptions(message.OfError(err), side))
		case !isUnclearAlike(other, unclear):
			return fail.Reworded(err, h.forSide(message.OfError(err), side))
		}
	}
	return err
}

// hasOwn reports whether an option can be given for one side, and not for the other.
func (h sideHints) hasOwn(field string, side int) bool {
	o := option.Lookup(field)
	return o != nil && h.flags.Named(sides[side]+"-"+o.Name) != nil && h.sources[0].Path != h.sources[1].Path
}

// forSide returns a message whose advice is for one side, as far as they can be.
func (h sideHints) forSide(text message.Text, side int) message.Text {
	text = slices.Clone(text)
	for i := range text {
		text[i].Advice = slices.Clone(text[i].Advice)
		for k, setting := range text[i].Advice {
			if isOnlyNamed := setting.Value == nil && !setting.IsSwitch; !isOnlyNamed && h.hasOwn(setting.Field, side) {
				text[i].Advice[k].Side = sides[side]
			}
		}
	}
	return text
}

// layoutFields are the options that seldom suit two different files.
var layoutFields = strings.Fields(
	"Format IDCol SetCol ElementCol Records Sep Delimiter Header NoHeader HeaderRows SkipLines Sheet")

// withOwnOptions adds to a message how to give those of its options to one side.
func (h sideHints) withOwnOptions(text message.Text, side int) message.Text {
	var sided []message.Text
	for _, field := range text.Fields() {
		if slices.Contains(layoutFields, field) && h.hasOwn(field, side) {
			sided = message.AppendNew(sided, message.Of("%v", message.Name(field).For(sides[side])))
		}
	}
	if sided == nil {
		return text
	}
	return message.Of("%v\nfor this file alone: %v", text, message.Join(sided, ", "))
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
	unclear, isUnclear := errors.AsType[*fault.AmbiguousError](err)
	return isUnclear && reflect.DeepEqual(unclear.Readings, other.Readings)
}
