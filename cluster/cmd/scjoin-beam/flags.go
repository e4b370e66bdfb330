package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/s3"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"

	"github.com/scjoin/scjoin/cluster"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/setio"
)

const usage = `Usage: scjoin-beam --r GLOB [--s GLOB] --output PREFIX [flags]

       scjoin-beam --job maximal|minimal --r GLOB --output PREFIX [flags]
       scjoin-beam --job bisim -k N --graph GLOB --output PREFIX [flags]

The join finds every pair in which a set of R contains a set of S. Without --s, it joins R with
itself and leaves out each row's pair with itself. Bisimulation gives each node its class, as
'scjoin bisim' does, and says at which level the classes became stable. Each job writes
PREFIX-00000-of-0000N.tsv and so on, and last PREFIX.count, with the number of lines or classes.
Without --runner, it runs here, on Prism.

Flags:
`

// A command is the flags. They are in the standard set, as Beam's are.
type command struct {
	job, r, s, output           string
	bisim                       bisimJob
	count                       bool
	countBy, matched, unmatched string // a side
	read                        setio.Options
	join                        cluster.Options
}

func (c *command) declare() {
	own := flag.NewFlagSet("", flag.ExitOnError)
	own.StringVar(&c.job, "job", "join", "the `JOB`: join, maximal, minimal or bisim")
	c.bisim.declare(own, &c.join)
	own.StringVar(&c.r, "r", "", "a `GLOB` of the files of containing sets")
	own.StringVar(&c.s, "s", "", "a `GLOB` of the files of contained sets")
	own.StringVar(&c.output, "output", "", "the `PREFIX` of the files to write")
	own.BoolVar(&c.count, "count", false, "write and print only the number of pairs")
	own.StringVar(&c.countBy, "count-by", "", "write each row of `SIDE`, r or s, with its number of pairs")
	own.StringVar(&c.matched, "matched", "", "write the rows of `SIDE` that are in a pair")
	own.StringVar(&c.unmatched, "unmatched", "", "write the rows of `SIDE` that are in no pair")
	own.IntVar(&c.join.Top, "top", 0, "keep each row's `K` best pairs: by score, then by shared elements, then the earlier row")
	own.StringVar((*string)(&c.join.Per), "per", "", "the `SIDE`, r or s, for whose rows --top counts")
	own.StringVar((*string)(&c.join.Op), "op", "", "the `OPERATOR`: contains (the default), within, equal or hamming")
	own.IntVar(&c.join.Distance, "distance", 0, "for hamming: at most `N` elements are in only one of the sets")
	own.BoolVar(&c.join.Proper, "proper", false, "leave out the pairs of equal sets")
	own.BoolVar(&c.read.Multiset, "multiset", false, "count the repeats of an element")
	own.IntVar(&c.join.Missing, "missing", 0, "let a set of S have `K` elements that the other lacks")
	own.Func("min-containment", "the least `FRACTION` of a set of S that the other must have", func(text string) (err error) {
		c.join.MinContainment, err = strconv.ParseFloat(text, 64)
		if err == nil && c.join.MinContainment <= 0 {
			return errors.New("it must be above 0")
		}
		return err
	})
	own.StringVar(&c.read.On, "on", "", "pair only rows that agree in `COLUMN`")
	own.IntVar(&c.join.Partitions, "partitions", 0, "about `N` partitions, or more if the memory needs them (default 8)")
	own.Func("memory", "the `SIZE` of one bundle's memory on a worker (default 1GiB)", func(text string) (err error) {
		c.join.Memory, err = sys.ParseSize(text)
		return err
	})
	own.StringVar((*string)(&c.read.Format), "format", "", "read this `FORMAT` (default: detect it)")
	own.StringVar(&c.read.IDCol, "id-col", "", "the `COLUMN` of IDs")
	own.StringVar(&c.read.SetCol, "set-col", "", "the `COLUMN` of sets")
	own.StringVar(&c.read.ElementCol, "element-col", "", "the `COLUMN` of a long table that has one element a row")
	own.StringVar(&c.read.Sep, "sep", "", "the `TEXT` between the elements in a cell")
	own.StringVar(&c.read.Delimiter, "delimiter", "", "the `CHARACTER` between fields")
	own.StringVar(&c.read.Encoding, "encoding", "", "the `NAME` of the encoding of text that is not UTF-8")
	own.StringVar((*string)(&c.read.Nulls), "nulls", "", "the `RULE` for NULL elements: ignore, never-match or error")
	own.IntVar(&c.read.SkipLines, "skip-lines", 0, "pass over `N` lines at the start of each file")
	own.BoolVar(&c.read.Header, "header", false, "delimited text starts with the columns' names")
	own.BoolVar(&c.read.NoHeader, "no-header", false, "delimited text does not")
	own.BoolVar(&c.read.KeepBlank, "keep-blank", false, "a blank line is an empty set")
	own.StringVar(&log.LogLevel, "log-level", "warn", "show Beam's messages from this `LEVEL` up: debug, info, warn or error")
	own.BoolFunc("help-beam", "list Beam's flags too", func(string) error {
		flag.CommandLine.SetOutput(os.Stdout)
		flag.PrintDefaults()
		os.Exit(0)
		return nil
	})
	own.VisitAll(func(f *flag.Flag) { flag.Var(f.Value, f.Name, f.Usage) })
	flag.Usage = func() {
		fmt.Fprint(os.Stderr, usage)
		own.PrintDefaults()
	}
}

// The flags that only some jobs take.
const (
	setFlags   = "r on multiset id-col set-col element-col sep nulls keep-blank"
	joinFlags  = "s count count-by matched unmatched top per op distance proper missing min-containment"
	graphFlags = "graph k direction node-labels source-col label-col target-col undirected"
)

var flagsOfJob = map[string]string{
	"join": setFlags + " " + joinFlags, "maximal": setFlags, "minimal": setFlags, "bisim": graphFlags,
}

func (c *command) check() (err error) {
	if flagsOfJob[c.job] == "" {
		return errors.New("--job must be join, maximal, minimal or bisim")
	}
	flag.Visit(func(f *flag.Flag) {
		takes := func(job string) bool { return slices.Contains(strings.Fields(flagsOfJob[job]), f.Name) }
		for _, job := range []string{"join", "bisim"} {
			if takes(job) && !takes(c.job) {
				err = fmt.Errorf("--%s is only for --job %s", f.Name, job)
			}
		}
	})
	switch {
	case err != nil:
		return err
	case c.job != "bisim":
		return c.checkJoin()
	case c.bisim.source.Path == "" || c.bisim.k < 0 || c.output == "" || flag.NArg() > 0:
		return errors.New("give -k, --graph and --output, and no other arguments; see --help")
	}
	return errors.Join(c.bisim.sourceLike(c.read).Check(), c.join.Check())
}

func (c *command) checkJoin() error {
	sides := slices.DeleteFunc([]string{c.countBy, c.matched, c.unmatched}, func(side string) bool { return side == "" })
	switch {
	case c.r == "" || c.output == "" || flag.NArg() > 0:
		return errors.New("give --r, perhaps --s, and --output, and no other arguments; see --help")
	case len(sides) > 1 || len(sides) == 1 && c.count:
		return errors.New("give only one of --count, --count-by, --matched and --unmatched")
	case len(sides) == 1 && sides[0] != "r" && sides[0] != "s":
		return fmt.Errorf("the side must be r or s, not %q", sides[0])
	}
	return errors.Join(c.read.Check(), c.join.Check())
}
