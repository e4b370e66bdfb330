// Package cli is what the commands of scjoin share: the command line and its help, messages, outputs,
// and the way in which a process ends.
package cli

import (
	"context"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Command is one of scjoin's verbs.
type Command struct {
	Name, Operands, Summary string
	About, Examples         string
	Heading                 string // of the flags that have no group, if they ask no question

	// FirstOutput counts from 1. That operand, and those after it, name files to write. Zero is none.
	FirstOutput int

	// TakesAnyBudget allows one that is too small for a process. That bounds only what the command builds.
	TakesAnyBudget bool

	// Reads and Writes are the formats that its flags for those may name.
	Reads, Writes []string

	// Choices are those of other flags, by their names, where a table has them and not the declaration.
	Choices map[string][]string

	New func() Action
}

// An Action is a pointer to a struct, whose fields get the options of a command.
type Action interface {
	Run(ctx context.Context, app *App, operands []string) error
}

// Of returns a new action of some type.
func Of[T any, Pointer interface {
	*T
	Action
}]() Action {
	return Pointer(new(T))
}

// A Section is some commands, with their heading in the help. Those without a heading are only for Python.
type Section struct {
	Heading  string
	Commands []Command
}

// A Program is all commands.
type Program struct {
	Version  string
	Sections []Section
}

// commonFlags are those of every command.
type commonFlags struct {
	Threads int `like:"question.Options.Threads"`

	// Print counts and times on standard error. As json, they are one last line.
	Stats string `flag:"stats STYLE" group:"Messages" of:"text json" bare:"text"`

	// Print neither notes nor a progress bar.
	Quiet bool `flag:"quiet" short:"q" group:"Messages"`

	// Show this help.
	Help bool `flag:"help" short:"h" group:"Messages"`
}

// Flags returns a command's flags, which set the fields of an action and of an app.
func (c Command) Flags(action Action, app *App) option.Flags {
	flags := option.Bind(c.Name, action, &app.commonFlags)
	choices := map[string][]string{"format": c.Reads, "output-format": c.Writes, "list-dialect": cell.DialectNames}
	maps.Copy(choices, c.Choices)
	for _, flag := range flags {
		if listed := choices[strings.TrimPrefix(flag.Name, flag.Side+"-")]; listed != nil {
			flag.Choices = listed
		}
	}
	return flags
}

// Commands returns those that a person may run, and with isForPython the others too.
func (p Program) Commands(isForPython bool) (all []Command) {
	for _, section := range p.Sections {
		if section.Heading != "" || isForPython {
			all = append(all, section.Commands...)
		}
	}
	return all
}

func (p Program) dispatch(ctx context.Context, app *App, args []string) error {
	if len(args) == 0 {
		_, _ = io.WriteString(os.Stderr, p.overview())
		return Usagef("a command is needed")
	}
	switch args[0] {
	case engineWord:
		return p.runEngine(ctx, args[1:])
	case "--version", "version":
		return app.Print("scjoin " + p.Version + "\n")
	case "-h", "--help", "help":
		if len(args) == 1 {
			return app.Print(p.overview())
		}
		args = []string{args[1], "--help"}
	}
	if slices.Contains(shellWords, args[0]) {
		return p.serveShell(ctx, args)
	}
	var names []string
	for _, c := range p.Commands(app.frames != nil) {
		if c.Name == args[0] {
			return c.runWithAdvice(ctx, app, args[1:])
		}
		names = append(names, c.Name)
	}
	return Usagef("unknown command %q%s\nsee 'scjoin --help'", args[0], message.Suggest(args[0], append(names, shellWords...)))
}

// runWithAdvice points a person who has made a mistake to the help.
func (c Command) runWithAdvice(ctx context.Context, app *App, args []string) error {
	err := c.run(ctx, app, args)
	if IsMisuse(err) && app.frames == nil {
		return fail.Errorf("%w\nsee 'scjoin %s --help'", err, c.Name)
	}
	return err
}

func (c Command) run(ctx context.Context, app *App, args []string) error {
	action := c.New()
	app.Flags = c.Flags(action, app)
	operands, err := parse(app.Flags, args)
	if err != nil {
		return Misuse(err)
	}
	if app.Help {
		return app.Print(c.help(app.Flags))
	}
	inputs := len(operands)
	if c.FirstOutput > 0 {
		inputs = min(inputs, c.FirstOutput-1)
	}
	if err := app.guard.start(app.Flags, operands[:inputs], operands[inputs:]); err != nil {
		return err
	}
	if memory := app.Flags.Named("memory"); memory != nil {
		if err := app.enforce(memory, c.TakesAnyBudget); err != nil {
			return err
		}
	}
	if dir := app.Flags.Named("temp-dir"); dir != nil {
		sys.SweepTemp(dir.String())
	}
	if err := action.Run(input.WithWatcher(ctx, app.guard.reads), app, operands); err != nil {
		return err
	}
	if app.Stats != "" {
		app.Figures.Seconds("total", time.Since(app.Began))
		app.Figures.IsJSON = app.Stats == "json"
		if app.frames != nil {
			return app.frames.send(figuresFrame, []byte(app.Figures.String()))
		}
		app.report(app.Figures.String())
	}
	return nil
}
