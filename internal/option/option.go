// Package option turns the declarations of options into flags, and into what else depends on them.
//
// An option is declared once, as a field of a struct. The first paragraph of its comment is its help, in
// which {Field} names another option. Its tags say the rest:
//
//	// The contained set may have up to K elements that the other lacks.
//	Missing int `flag:"missing K" group:"Question" for:"join beam"`
//
//	flag     the name, and the word that stands for its value
//	short    a name of one letter
//	group    its heading in the help; without one, it comes first
//	for      the commands that take it, or after a minus those that do not; without it, all that have the struct
//	kind     what the value is, where the Go type does not say: one of the Kinds
//	of       its choices, unless the constants of its type are those
//	hint     values for a shell to offer, besides which there are others
//	default  its value if it is not given
//	bare     its value if it is given without one
//	false    a switch of the same struct, which is turned on if this one is given as false
//	is       any of: sided (it has r- and s- forms), neutral (it does not change the answer, so a job
//	         may be resumed with another value), shell (Python does not have it)
//
// A field with the tag like:"package.Type.Field" declares nothing. It gets the value of that option.
//
// scripts/generate gathers the declarations in catalog.go, and a test fails if that is stale.
package option

import (
	"fmt"
	"iter"
	"reflect"
	"slices"
	"sync"
)

// An Option is one declaration. Most of its fields are the tags of the same names.
type Option struct {
	Keys  []string // the fields that get its value, as "package.Type.Field"; the first declares it
	Field string   // the name of that one

	Name, Arg, Short string
	Help             string // for message.Declared
	Group            string
	For              []string

	Kind                 Kind
	Choices, Hints       []string
	Default, Bare, False string

	IsSided, IsNeutral, IsShell bool
}

// A Kind says what an option's value is.
type Kind string

// The kinds that follow from a field's type.
const (
	Switch   Kind = "switch"
	Text     Kind = "text"
	Natural  Kind = "natural" // a whole number from zero up
	Real     Kind = "real"
	Duration Kind = "duration"
	Repeated Kind = "repeated" // a text for each time that it is given
)

// The kinds that a tag gives.
const (
	List     Kind = "list"     // like Repeated, and commas separate texts too
	Size     Kind = "size"     // of memory
	Fraction Kind = "fraction" // a decimal from 0 to 1, which a float64 stands for exactly
	Columns  Kind = "columns"  // names or numbers, with commas between them
	Side     Kind = "side"     // r or s
	Input    Kind = "input"    // the path of something that is read, and must not be replaced
	Output   Kind = "output"   // the path of a file to write
	Folder   Kind = "folder"   // the path of a folder to write in
	Store    Kind = "store"    // the path of a folder that is both
)

// IsSubject reports whether the value is a thing to work on. A second one cannot override the first.
func (k Kind) IsSubject() bool {
	return slices.Contains([]Kind{Columns, Side, Input, Output, Folder, Store}, k)
}

// isFor reports whether a command takes the option.
func (o *Option) isFor(command string) bool {
	if len(o.For) > 0 && o.For[0][0] != '-' {
		return slices.Contains(o.For, command)
	}
	return !slices.Contains(o.For, "-"+command)
}

var byKey = sync.OnceValue(func() map[string]*Option {
	options := make(map[string]*Option, 2*len(catalog))
	for _, o := range catalog {
		for _, key := range o.Keys {
			options[key] = o
		}
	}
	return options
})

// A field is one that gets an option's value.
type field struct {
	*Option
	value, parent reflect.Value
	side          string // of the input that it is about, if there are two
}

// fieldsOf yields those of a struct, and of the structs within it. A struct with the tag side is about that input.
func fieldsOf(parent reflect.Value, side string) iter.Seq[field] {
	return func(yield func(field) bool) {
		for f, value := range parent.Fields() {
			if o := byKey()[parent.Type().String()+"."+f.Name]; o != nil {
				if !yield(field{o, value, parent, side}) {
					return
				}
				continue
			}
			if value.Kind() == reflect.Interface {
				value = value.Elem()
			}
			if inner := reflect.Indirect(value); inner.Kind() == reflect.Struct && (f.IsExported() || f.Anonymous) {
				for within := range fieldsOf(inner, side+f.Tag.Get("side")) {
					if !yield(within) {
						return
					}
				}
			}
		}
	}
}

// Values yields each option of a struct that changes the answer, with its value as text. It leaves out those
// that are zero or at their default, so that a new option leaves the values of older jobs as they were.
func Values[T any](options T) iter.Seq2[*Option, string] {
	return func(yield func(*Option, string) bool) {
		for f := range fieldsOf(reflect.ValueOf(options), "") {
			text := fmt.Sprint(f.value)
			if f.Kind == Repeated {
				text = fmt.Sprintf("%q", f.value)
			}
			isUnset := f.value.IsZero() || f.Kind == Repeated && f.value.Len() == 0 || text == f.Default
			if !isUnset && !f.IsNeutral && !yield(f.Option, text) {
				return
			}
		}
	}
}

// SetField gives a value to the option of a struct that has some field. It does nothing if that cannot be done.
func SetField[T any](options *T, name, text string) {
	for f := range fieldsOf(reflect.ValueOf(options).Elem(), "") {
		if f.Field == name {
			_ = f.parse(text, f.value)
		}
	}
}
