package cli

import (
	"errors"
	"io"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
)

// A usageError is a mistake on the command line.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// Misuse marks an error, which may be nil, as a mistake on the command line.
func Misuse(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

// Usagef is fail.Errorf for such a mistake.
func Usagef(format string, args ...any) error { return usageError{fail.Errorf(format, args...)} }

// IsMisuse reports whether an error is one.
func IsMisuse(err error) bool { return errors.As(err, new(usageError)) }

// declare gives some flags to pflag.
func declare(set *pflag.FlagSet, flags option.Flags) {
	for _, flag := range flags {
		declared := set.VarPF(flag, flag.Name, flag.Short, "")
		declared.NoOptDefVal = flag.Bare
		if flag.IsBoolFlag() {
			declared.NoOptDefVal = "true"
		}
	}
}

// parse sets the flags, and returns the operands. It refuses the mistakes that pflag would let pass.
func parse(flags option.Flags, args []string) ([]string, error) {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	declare(set, flags)
	err := set.ParseAll(args, func(flag *pflag.Flag, value string) error { return flag.Value.Set(value) })
	for i, arg := range args {
		name, _, _ := strings.Cut(strings.TrimPrefix(arg, "-"), "=")
		if err != nil && strings.HasPrefix(arg, "-") && flags.Named(name) != nil {
			return nil, fail.Errorf("-%s needs two dashes: --%s", name, name)
		}
		if i > 0 && args[i-1] == "--stats" && (arg == "json" || arg == "text") && !Exists(arg) {
			return nil, fail.Errorf("--stats takes its style after an equals sign: --stats=%s", arg)
		}
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		if other := option.Lookup(unknown.GetSpecifiedName()); other != nil && other.Name == unknown.GetSpecifiedName() {
			return nil, fail.Errorf("not supported: this command does not take --%s", other.Name)
		}
		var names []string
		for _, flag := range flags {
			names = append(names, "--"+flag.Name)
		}
		return nil, fail.Errorf("%w%s", err, message.Suggest("--"+unknown.GetSpecifiedName(), names))
	}
	flags.Apply()
	return set.Args(), err
}

// Exists reports whether there is something at a path.
func Exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
