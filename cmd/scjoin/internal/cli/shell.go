package cli

import (
	"context"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"github.com/scjoin/scjoin/internal/option"
)

// shellWords start the command lines that cobra answers: those for completion and for the manual pages.
var shellWords = []string{"completion", "man", cobra.ShellCompRequestCmd, cobra.ShellCompNoDescRequestCmd}

func (p Program) serveShell(ctx context.Context, args []string) error {
	const manualWidth = 78
	verbatim := func(text string) string { return "\n```\n" + text + "\n```\n" } // the pages go through Markdown
	root := &cobra.Command{
		Use: "scjoin", Short: purpose, Long: verbatim(p.overview()),
		SilenceErrors: true, SilenceUsage: true, DisableAutoGenTag: true,
	}
	for _, c := range p.Commands(false) {
		flags := c.Flags(c.New(), newApp())
		cmd := &cobra.Command{
			Use: c.Name + " [flags] " + c.Operands, Short: c.Summary, Example: c.Examples,
			Long: verbatim(c.About + "\n" + c.flagHelp(flags, manualWidth)), Run: func(*cobra.Command, []string) {},
		}
		if c.Operands == "DIR" {
			cmd.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
		}
		declare(cmd.Flags(), flags)
		for _, flag := range flags {
			declared := cmd.Flag(flag.Name)
			declared.Usage = flag.Usage(option.AsFlags)
			declared.Hidden = args[0] == "man"                                // whose page has them in their groups
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, completionOf(flag)) // each is registered once
		}
		root.AddCommand(cmd)
	}
	root.AddCommand(&cobra.Command{
		Use: "man DIR", Short: "write the manual pages", Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return err
			}
			return doc.GenManTree(root, &doc.GenManHeader{Source: "scjoin " + p.Version, Manual: "scjoin manual"}, args[0])
		},
	})
	root.SetArgs(args)
	return root.ExecuteContext(ctx)
}

func completionOf(flag *option.Flag) cobra.CompletionFunc {
	switch flag.Kind {
	case option.Input, option.Output:
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	case option.Folder, option.Store:
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	}
	return cobra.FixedCompletions(slices.Concat(flag.Choices, flag.Hints), cobra.ShellCompDirectiveNoFileComp)
}
