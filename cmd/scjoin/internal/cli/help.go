package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/scjoin/scjoin/internal/option"
)

const purpose = "finds every pair of sets in which one contains the other"

// Groups are the headings of the flags, in their order. A flag that has none belongs to the first.
var Groups = []string{"Question", "Conditions", "Result", "Reading", "Reading graphs", "Writing", "Resources",
	"Algorithms", "Messages"}

func (p Program) overview() string {
	var b strings.Builder
	b.WriteString("scjoin " + purpose + ".\n\nUsage: scjoin COMMAND [flags] FILE...\n")
	for _, section := range p.Sections {
		if section.Heading == "" {
			continue
		}
		b.WriteString("\n" + section.Heading + ":\n")
		for _, c := range section.Commands {
			fmt.Fprintf(&b, "  %-9s%s\n", c.Name, c.Summary)
		}
	}
	b.WriteString(`
Example:
  scjoin join --id-col 1 profiles.txt wishes.txt

'scjoin COMMAND --help' shows a command's flags, and 'scjoin --version' the version.
'scjoin completion --help' shows how to complete them in bash, zsh or fish.
'scjoin man DIR' writes the manual pages.
`)
	return b.String()
}

func (c Command) help(flags option.Flags) string {
	const width = 100
	examples := strings.ReplaceAll(c.Examples, "\n", "\n  ")
	usage := fmt.Sprintf("Usage: scjoin %s [flags] %s", c.Name, c.Operands)
	return fmt.Sprintf("%s\n\n%s\n\nExamples:\n  %s\n%s", usage, c.About, examples, c.flagHelp(flags, width))
}

// flagHelp lists the flags by their groups. It leaves out the forms for one side.
func (c Command) flagHelp(flags option.Flags, width int) (text string) {
	for i, group := range Groups {
		var lines string
		for _, flag := range flags {
			if cmp.Or(flag.Group, Groups[0]) == group && flag.Side == "" {
				lines += flag.HelpLines(width)
			}
		}
		if i == 0 {
			group = cmp.Or(c.Heading, group)
		}
		if lines != "" {
			text += "\n" + group + ":\n" + lines
		}
	}
	return text
}
