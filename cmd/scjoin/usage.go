package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/internal/message"
)

// parse sets the flags, and refuses the mistakes that pflag would let pass.
func parse(flags *pflag.FlagSet, args []string) error {
	err := flags.ParseAll(args, func(flag *pflag.Flag, value string) error {
		// A later value may override a setting, but not a thing to work on.
		if flag.Changed && slices.Contains([]string{"FILE", "DIR", "COLUMN", "SIDE"}, operandOf(flag)) && value != flag.Value.String() {
			return fmt.Errorf("--%s is given twice, but takes only one %s", flag.Name, strings.ToLower(operandOf(flag)))
		}
		return flags.Set(flag.Name, value)
	})
	for i, arg := range args {
		name, _, _ := strings.Cut(strings.TrimPrefix(arg, "-"), "=")
		switch {
		case err != nil && strings.HasPrefix(arg, "-") && flags.Lookup(name) != nil:
			return fmt.Errorf("-%s needs two dashes: --%[1]s", name)
		case i > 0 && args[i-1] == "--stats" && (arg == "json" || arg == "text") && !exists(arg):
			return fmt.Errorf("--stats takes its style after an equals sign: --stats=%s", arg)
		}
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		var names []string
		flags.VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
		return fmt.Errorf("%w%s", err, message.Suggest("--"+unknown.GetSpecifiedName(), names))
	}
	return err
}

// operandOf returns the word that stands for a flag's value in the help.
func operandOf(flag *pflag.Flag) string {
	word, _ := pflag.UnquoteUsage(flag)
	return word
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
