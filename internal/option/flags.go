package option

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// A Flag is an option of one command, or the form of it for one side. It is a value for packages flag and pflag.
type Flag struct {
	Option
	Side   string   // "r" or "s" for a side's form, whose name starts with that
	Given  []string // its values on the command line
	fields []field
}

// Flags are those of a command, in the order of their fields.
type Flags []*Flag

// Bind returns a command's flags, which are the options among the fields of some structs. It takes pointers to those.
func Bind(command string, structs ...any) (flags Flags) {
	byName := map[string]*Flag{}
	bind := func(f field, side string) {
		name := strings.TrimPrefix(side+"-"+f.Name, "-")
		if byName[name] == nil {
			flag := &Flag{Option: *f.Option, Side: side}
			flag.Name = name
			byName[name], flags = flag, append(flags, flag)
		}
		if byName[name].Keys[0] != f.Keys[0] {
			panic("the command " + command + " has two options named " + name) // which any test of it shows
		}
		byName[name].fields = append(byName[name].fields, f)
	}
	for _, pointer := range structs {
		for f := range fieldsOf(reflect.ValueOf(pointer).Elem(), "") {
			if !f.isFor(command) {
				continue
			}
			bind(f, "")
			if f.IsSided && f.side != "" {
				bind(f, f.side)
			}
		}
	}
	return flags
}

// Named returns a flag, or nil.
func (flags Flags) Named(name string) *Flag {
	if i := slices.IndexFunc(flags, func(f *Flag) bool { return f.Name == name }); i >= 0 {
		return flags[i]
	}
	return nil
}

// IsGiven reports whether the flag of some name is on the command line, even if only as zero or false.
func (flags Flags) IsGiven(name string) bool {
	f := flags.Named(name)
	return f != nil && f.Given != nil
}

// Given returns the flags that are on the command line.
func (flags Flags) Given() Flags {
	return slices.DeleteFunc(slices.Clone(flags), func(f *Flag) bool { return f.Given == nil })
}

// Mention returns the advice that names the flag.
func (f *Flag) Mention() message.Advice {
	return message.Name(f.fields[0].Name).For(f.Side)
}

// Set checks a value from the command line, and keeps it for Apply.
func (f *Flag) Set(text string) error {
	if f.Kind.IsSubject() && f.Given != nil && text != f.String() {
		return fail.Errorf("%v is given twice, but takes only one %s", f.Mention(), strings.ToLower(f.Arg))
	}
	if err := f.parse(text, reflect.New(f.fields[0].value.Type()).Elem()); err != nil {
		return fail.Errorf("invalid argument %q for %v: %w", text, f.Mention(), err)
	}
	f.Given = append(f.Given, text)
	return nil
}

// String returns the last value that was given.
func (f *Flag) String() string {
	if len(f.Given) == 0 && f.IsBoolFlag() {
		return "false"
	}
	if len(f.Given) == 0 {
		return ""
	}
	return f.Given[len(f.Given)-1]
}

// Type returns the name of the value's kind, as pflag has it.
func (f *Flag) Type() string {
	if f.IsBoolFlag() {
		return "bool"
	}
	return string(f.Kind)
}

// IsBoolFlag reports whether the flag is a switch.
func (f *Flag) IsBoolFlag() bool { return f.Kind == Switch }

// Usage returns the flag's help, with its choices and its default.
func (f *Flag) Usage(wording func(message.Advice) string) string {
	text := message.Declared(f.Help).In(wording)
	if f.Choices != nil && f.Kind != Side {
		text += " Choices: " + strings.Join(f.Choices, ", ") + "."
	}
	if f.Default != "" {
		text += " Default: " + f.Default + "."
	}
	return text
}

// Apply gives the fields their values, once the command line has been read. The form for a side comes
// before the one for both, and that before the default.
func (flags Flags) Apply() {
	for _, f := range flags {
		for _, field := range f.fields {
			if f.Side == "" && flags.IsGiven(field.side+"-"+f.Name) {
				continue
			}
			f.applyTo(field)
		}
	}
}

func (f *Flag) applyTo(field field) {
	texts := f.Given
	if texts == nil && f.Side == "" && f.Default != "" {
		texts = []string{f.Default}
	}
	for _, text := range texts {
		_ = f.parse(text, field.value) // Set has tried it
	}
	if f.False != "" && texts != nil && !field.value.Bool() {
		field.parent.FieldByName(f.False).SetBool(true)
	}
}

// Synopsis returns the flag as it is typed: "-o, --output FILE".
func (f *Flag) Synopsis() string {
	text := "--" + f.Name
	if f.Short != "" {
		text = "-" + f.Short + ", " + text
	}
	if f.Bare != "" {
		return text + "[=" + f.Arg + "]"
	}
	return strings.TrimSpace(text + " " + f.Arg)
}

// HelpLines returns the flag's entry in the help of a command, in lines of some width.
func (f *Flag) HelpLines(width int) (text string) {
	const indent = 27
	line := fmt.Sprintf("  %-*s", indent-2, f.Synopsis())
	for word := range strings.FieldsSeq(f.Usage(AsFlags)) {
		if utf8.RuneCountInString(line+word) >= width {
			text, line = text+line+"\n", strings.Repeat(" ", indent)
		}
		line += " " + word
	}
	return text + line + "\n"
}
