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
	{"Result", "count count-by matched unmatched limit sort score show-sets summary order reduce report plot json explain list"},
	{"Reading", "format id-col set-col element-col sep list-dialect maps records sheet delimiter header no-header skip-lines encoding " +
		"keep-blank null nulls ignore-case node-labels node-header source-col label-col target-col undirected type-labels no-node-labels reachable"},
	{"Writing", "output output-format compression no-formula-guard"},
	{"Resources", "memory threads temp-dir resume store"},
	{"Algorithms", "algo enum signature-bits element-order strategy"},
	{"Messages", "stats quiet help"},
}

func groupOf(flag *pflag.Flag) int {
	return max(0, slices.IndexFunc(flagGroups, func(g flagGroup) bool { return slices.Contains(strings.Fields(g.names), flag.Name) }))
}

// optionalValue is how pflag shows a value that may be left out.
var optionalValue = regexp.MustCompile(`\[=true\|false\]| text\|json\[=text\]`)

func (c command) help(flags *pflag.FlagSet) string {
	const width = 100
	text := fmt.Sprintf("Usage: scjoin %s [flags] %s\n\n%s\n\nExamples:\n  %s\n", c.name, c.operands, c.about, strings.ReplaceAll(c.examples, "\n", "\n  "))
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

// manualCommand is how a release gets its manual pages.
func manualCommand(root *cobra.Command) *cobra.Command {
	return &cobra.Command{
		Use: "man DIR", Short: "write the manual pages", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return err
			}
			// The pages go through Markdown, which would take these for its own.
			escape := strings.NewReplacer("<", `\<`, "*", `\*`, "_", `\_`).Replace
			for _, c := range root.Commands() {
				c.Long = escape(c.Long)
				c.Flags().VisitAll(func(flag *pflag.Flag) {
					operand, usage := pflag.UnquoteUsage(flag)
					flag.Usage = escape(usage)
					if flag.NoOptDefVal == "" {
						flag.DefValue = operand
					}
				})
			}
			return doc.GenManTree(root, &doc.GenManHeader{Source: "scjoin " + versionName(), Manual: "scjoin manual"}, args[0])
		},
	}
}
