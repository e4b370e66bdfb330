package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/sys"
)

// A command is one of scjoin's verbs.
type command struct {
	name, operands, summary string
	about, examples         string
	ownFlags                string // the title of its first group of flags, if those ask no question
	// setup declares the flags and returns the function that acts on them.
	setup func(flags *pflag.FlagSet) action
}

type action func(ctx context.Context, app *app, operands []string) error

var commands = []command{
	joinCommand, maximalCommand, minimalCommand, setcoverCommand, indexCommand, askCommand, statsCommand, convertCommand, genCommand, benchCommand,
	bisimCommand, simCommand, traceCommand, compareCommand, packCommand, queryCommand, extractCommand, updateCommand, verifyCommand,
}

const purpose = "finds every pair of sets in which one contains the other"

func dispatch(ctx context.Context, app *app, args []string) error {
	if len(args) == 0 {
		_, _ = io.WriteString(os.Stderr, overview())
		return usagef("a command is needed")
	}
	switch args[0] {
	case engineWord:
		return runEngine(ctx)
	case "--version", "version":
		return app.print("scjoin " + versionName() + "\n")
	case "-h", "--help", "help":
		if len(args) == 1 {
			return app.print(overview())
		}
		args = []string{args[1], "--help"}
	}
	root := newRoot(app, args[0])
	if args[0] == cobra.ShellCompRequestCmd || args[0] == cobra.ShellCompNoDescRequestCmd {
		addCompletions(root)
	} else if found, _, err := root.Find(args[:1]); err != nil || found == root {
		var names []string
		for _, c := range root.Commands() {
			names = append(names, c.Name())
		}
		return usagef("unknown command %q%s\nsee 'scjoin --help'", args[0], message.Suggest(args[0], names))
	}
	root.SetArgs(args)
	return root.ExecuteContext(ctx)
}

// newRoot returns the tree of commands, from which the completions and the manual are made too.
// If a command has the wanted name, the tree holds only that one: to declare the flags of all takes
// longer than a small join.
func newRoot(app *app, wanted string) *cobra.Command {
	root := &cobra.Command{Use: "scjoin", Short: purpose, SilenceErrors: true, SilenceUsage: true, DisableAutoGenTag: true}
	if i := slices.IndexFunc(commands, func(c command) bool { return c.name == wanted }); i >= 0 {
		root.AddCommand(commands[i].build(app))
		return root
	}
	for _, c := range commands {
		root.AddCommand(c.build(app))
	}
	for i := 0; app.frames != nil && i < len(engineCommands); i++ {
		root.AddCommand(engineCommands[i].build(app))
	}
	root.AddCommand(manualCommand(root))
	root.InitDefaultCompletionCmd()
	return root
}

func (c command) build(app *app) *cobra.Command {
	cmd := &cobra.Command{
		Use: c.name + " [flags] " + c.operands, Short: c.summary, Long: c.about, Example: c.examples,
		DisableFlagParsing: true, // parse is stricter
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	act := c.setup(flags)
	var own figures // of a command that has no others
	if flags.Lookup("stats") == nil {
		own.declare(flags)
	}
	if flags.Lookup("threads") == nil {
		declareThreads(flags, new(int))
	}
	flags.BoolVarP(&app.quiet, "quiet", "q", false, "print neither notes nor a progress bar")
	help := flags.BoolP("help", "h", false, "show this help")

	run := func(ctx context.Context, args []string) error {
		if err := parse(flags, args); err != nil {
			return usageError{err}
		}
		if *help {
			return app.print(c.help(flags))
		}
		if err := app.guard.start(flags, c.inputsAmong(flags.NArg())); err != nil {
			return err
		}
		ctx = input.WithWatcher(ctx, app.guard.reads)
		if dir, err := flags.GetString("temp-dir"); err == nil {
			sys.SweepTemp(dir)
		}
		if err := act(ctx, app, flags.Args()); err != nil {
			return err
		}
		own.list = slices.Clip(app.figures.list)
		own.seconds("total", time.Since(app.began))
		own.print(app)
		return nil
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		err := run(cmd.Context(), args)
		if _, misused := errors.AsType[usageError](err); misused {
			return fmt.Errorf("%w\nsee 'scjoin %s --help'", err, c.name)
		}
		return err
	}
	return cmd
}

// inputsAmong returns how many of the first operands are inputs. The others are outputs.
func (c command) inputsAmong(operands int) int {
	switch {
	case c.name == "gen":
		return 0
	case strings.Contains(c.operands, "OUT"):
		return min(operands, 1)
	}
	return operands
}

func overview() string {
	var b strings.Builder
	b.WriteString("scjoin " + purpose + ".\n\nUsage: scjoin COMMAND [flags] FILE...\n\nCommands:\n")
	for _, c := range commands {
		fmt.Fprintf(&b, "  %-9s%s\n", c.name, c.summary)
	}
	b.WriteString("\nExample:\n  scjoin join --id-col 1 profiles.txt wishes.txt\n\n")
	b.WriteString("'scjoin COMMAND --help' shows a command's flags, and 'scjoin --version' the version.\n")
	b.WriteString("'scjoin completion --help' shows how to complete them in bash, zsh or fish.\n")
	b.WriteString("'scjoin man DIR' writes the manual pages.\n")
	return b.String()
}
