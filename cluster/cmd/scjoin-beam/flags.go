package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"os"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"

	"github.com/scjoin/scjoin/cluster"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/setio"
)

const usage = `Usage: scjoin-beam --r GLOB [--s GLOB] --output PREFIX [flags]

       scjoin-beam --job maximal|minimal --r GLOB --output PREFIX [flags]
       scjoin-beam --job bisim -k N --graph GLOB --output PREFIX [flags]

The join finds every pair in which a set of R contains a set of S. Without --s, it joins R with
itself and leaves out each row's pair with itself. Bisimulation gives each node its class, as
'scjoin bisim' does, and says at which level the classes became stable. Each job writes
PREFIX-00000-of-0000N.tsv and so on, and last PREFIX.count, with the number of lines or classes.
--runner says where it runs. With prism that is here, and Prism then listens on every network interface.

Flags:
`

// jobFlags are those of every job.
type jobFlags struct {
	// The job to run.
	Job string `flag:"job JOB" of:"join maximal minimal bisim" default:"join"`

	// The start of the names of the files to write.
	Output string `flag:"output PREFIX"`

	// Show Beam's messages from this level up.
	LogLevel string `flag:"log-level LEVEL" of:"debug info warn error" default:"warn"`

	// List Beam's flags too.
	HelpBeam bool `flag:"help-beam"`

	Options cluster.Options
}

// setJob has the flags of the jobs on sets.
type setJob struct {
	// A glob of the files of the containing sets.
	R string `flag:"r GLOB"`

	// A glob of the files of the contained sets.
	S string `flag:"s GLOB" for:"join beam"`

	question.Selection
	Reading setio.Options

	RShown question.Shown `side:"r"`
	SShown question.Shown `side:"s"`
}

// A command is all flags.
type command struct {
	jobFlags
	sets  setJob
	bisim bisimJob
	flags option.Flags
}

// declare puts the flags in the standard set, as Beam's are.
func (c *command) declare() {
	c.flags = option.Bind("beam", &c.jobFlags, &c.sets, &c.bisim)
	for _, f := range c.flags {
		flag.Var(wordedFlag{f}, f.Name, f.Usage(option.AsFlags))
	}
	flag.Usage = func() {
		fmt.Fprint(os.Stderr, usage)
		for _, f := range c.flags {
			fmt.Fprint(os.Stderr, f.HelpLines(100))
		}
	}
}

// A wordedFlag words its errors, which package flag prints.
type wordedFlag struct{ *option.Flag }

func (f wordedFlag) Set(text string) error {
	if err := f.Flag.Set(text); err != nil {
		return errors.New(message.OfError(err).In(option.AsFlags))
	}
	return nil
}

// hasRunner reports whether one was asked for. Beam's default would open a port unasked.
func hasRunner() (isGiven bool) {
	flag.Visit(func(f *flag.Flag) { isGiven = isGiven || f.Name == "runner" && f.Value.String() != "" })
	return isGiven
}

// settle gives the flags their values, and reports those that do not go together.
func (c *command) settle() error {
	c.flags.Apply()
	log.LogLevel = c.LogLevel

	// A job takes the flags that the command of its name takes in scjoin.
	taken := option.Bind(c.Job, new(jobFlags), new(setJob))
	if c.Job == "bisim" {
		taken = option.Bind(c.Job, new(jobFlags), new(bisimJob))
	}
	for _, f := range c.flags.Given() {
		if taken.Named(f.Name) == nil {
			return fail.Errorf("%v is not for {Job=%s}", f.Mention(), c.Job)
		}
	}
	if !hasRunner() {
		return errors.New("give --runner; --runner prism runs here, but listens on every network interface, " +
			"and anyone who can reach it may run code")
	}
	if c.Job == "bisim" {
		if c.bisim.Graph == "" || !c.flags.IsGiven("k") || c.Output == "" || flag.NArg() > 0 {
			return errors.New("give -k, --graph and --output, and no other arguments; see --help")
		}
		return cmp.Or(c.bisim.source().Check(), c.Options.Check())
	}
	if c.sets.R == "" || c.Output == "" || flag.NArg() > 0 {
		return errors.New("give --r, perhaps --s, and --output, and no other arguments; see --help")
	}
	_, _, err := c.sets.Result()
	settled := question.Settle(&c.Options.Join, c.flags.IsGiven)
	return cmp.Or(err, settled, setio.Source{Options: c.sets.Reading}.Check(), c.Options.Check())
}
