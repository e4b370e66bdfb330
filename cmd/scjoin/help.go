package main

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"
)

// A flagGroup is a part of the help. A flag that is in none belongs to the first.
type flagGroup struct{ title, names string }

var flagGroups = []flagGroup{
	{"Question", ""},
	{"Conditions", "implies wildcards any-of excludes where rank unique"},
	{"Result", "count count-by matched unmatched limit sort score show-sets integer-elements show-cols r-show-cols s-show-cols " +
		"summary order reduce report plot json explain list"},
	{"Reading", "format id-col set-col element-col sep list-dialect maps records sheet delimiter header no-header header-rows skip-lines encoding " +
		"keep-blank null nulls ignore-case node-labels node-header source-col label-col target-col undirected type-labels no-node-labels reachable"},
	{"Writing", "output node-output model output-format compression no-formula-guard"},
	{"Resources", "memory threads temp-dir resume store"},
	{"Algorithms", "algo enum signature-bits element-order strategy join eager index"},
	{"Messages", "stats quiet help"},
}

func groupOf(flag *pflag.Flag) int {
	return max(0, slices.IndexFunc(flagGroups, func(g flagGroup) bool { return slices.Contains(strings.Fields(g.names), flag.Name) }))
}

// optionalValue is how pflag shows a value that may be left out.
var optionalValue = regexp.MustCompile(`\[=true\|false\]| text\|json\[=text\]`)

func (c command) help(flags *pflag.FlagSet) string {
	const width = 100
	examples := strings.ReplaceAll(c.examples, "\n", "\n  ")
	return fmt.Sprintf("Usage: scjoin %s [flags] %s\n\n%s\n\nExamples:\n  %s\n%s", c.name, c.operands, c.about, examples, c.flagHelp(flags, width))
}

func (c command) flagHelp(flags *pflag.FlagSet, width int) (text string) {
	for i, group := range flagGroups {
		own := pflag.NewFlagSet("", pflag.ContinueOnError)
		own.SortFlags = false
		flags.VisitAll(func(flag *pflag.Flag) {
			if groupOf(flag) == i {
				own.AddFlag(flag)
			}
		})
		if i == 0 {
			group.title = cmp.Or(c.ownFlags, group.title)
		}
		if own.HasAvailableFlags() {
			text += "\n" + group.title + ":\n" + optionalValue.ReplaceAllStringFunc(own.FlagUsagesWrapped(width), tidyValue)
		}
	}
	return text
}

func tidyValue(value string) string {
	if strings.Contains(value, "json") {
		return fmt.Sprintf("%-*s", len(value), "[=json]")
	}
	return strings.Repeat(" ", len(value))
}

// manualCommand writes the manual pages, with the flags as the help groups them.
func manualCommand(root *cobra.Command) *cobra.Command {
	return &cobra.Command{
		Use: "man DIR", Short: "write the manual pages", Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			const width = 78
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return err
			}
			verbatim := func(text string) string { return "\n```\n" + text + "\n```\n" } // the pages go through Markdown
			root.Long = verbatim(overview())
			for _, c := range commands {
				page, _, _ := root.Find([]string{c.name})
				page.Long = verbatim(c.about + "\n" + c.flagHelp(page.Flags(), width))
				page.Flags().VisitAll(func(flag *pflag.Flag) { flag.Hidden = true })
			}
			return doc.GenManTree(root, &doc.GenManHeader{Source: "scjoin " + versionName(), Manual: "scjoin manual"}, args[0])
		},
	}
}
