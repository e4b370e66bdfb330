package option

import (
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/message"
)

// Lookup returns the option that a message means by a field, or nil. A message may also give the
// option's name, with or without its hyphens, which tells apart two fields that are called alike.
func Lookup(field string) *Option {
	bare := func(name string) string { return strings.ToLower(strings.ReplaceAll(name, "-", "")) }
	i := slices.IndexFunc(catalog, func(o *Option) bool { return bare(o.Name) == bare(field) })
	if i < 0 {
		i = slices.IndexFunc(catalog, func(o *Option) bool { return o.Field == field })
	}
	if i < 0 {
		return nil
	}
	return catalog[i]
}

// nameOf returns that of a setting's flag. Only Go has a field that is no option, so that keeps its name.
func nameOf(s message.Setting) (name string, o *Option) {
	if o = Lookup(s.Field); o == nil {
		return s.Field, nil
	}
	return strings.TrimPrefix(s.Side+"-"+o.Name, "-"), o
}

// AsFlags words advice for a command line: --id-col 1 --header.
func AsFlags(advice message.Advice) string {
	var words []string
	for _, s := range advice {
		name, o := nameOf(s)
		if o == nil {
			return advice.String()
		}
		words = append(words, "--"+name)
		if s.Value != nil {
			words = append(words, message.ShellWord(*s.Value))
		}
	}
	return strings.Join(words, " ")
}

// AsKeywords words advice for Python: `id_col=1, header=True`.
func AsKeywords(advice message.Advice) string {
	var keywords []string
	for _, s := range advice {
		name, o := nameOf(s)
		keyword := strings.ReplaceAll(name, "-", "_")
		switch {
		case s.IsSwitch:
			keyword += "=True"
		case s.Value != nil:
			keyword += "=" + pythonLiteral(o, *s.Value)
		}
		keywords = append(keywords, keyword)
	}
	return "`" + strings.Join(keywords, ", ") + "`"
}

func pythonLiteral(o *Option, value string) string {
	number, err := strconv.Atoi(value)
	isNumber := err == nil && strconv.Itoa(number) == value
	if isNumber && o != nil && (o.Kind == Natural || o.Kind == Columns) {
		return value
	}
	return strconv.Quote(value)
}
