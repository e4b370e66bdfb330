package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// wordsKey is the annotation of a flag whose values can be listed, though its type does not say so.
const wordsKey = "words"

// suggest notes such values.
func suggest(flags *pflag.FlagSet, name string, words ...string) {
	_ = flags.SetAnnotation(name, wordsKey, words) // the flag has just been declared
}

// addCompletions prepares the commands to answer a shell.
func addCompletions(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		cmd.DisableFlagParsing = false
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			flag.Hidden = false // those with a side's prefix
			if flag.Value.Type() != "bool" {
				_ = cmd.RegisterFlagCompletionFunc(flag.Name, completionOf(flag)) // each is registered once
			}
			_, flag.Usage = pflag.UnquoteUsage(flag)
		})
		if strings.HasSuffix(cmd.Use, " DIR") {
			cmd.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
		}
	}
}

func completionOf(flag *pflag.Flag) cobra.CompletionFunc {
	words := flag.Annotations[wordsKey]
	if choice, ok := flag.Value.(interface{ words() []string }); ok {
		words = choice.words()
	}
	switch operandOf(flag) {
	case "FILE":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	case "DIR":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	}
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}
