package main

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/internal/file/records"
)

// figures is what --stats prints: named values, in the order they were added.
type figures struct {
	style string // "text", "json", or empty for none
	list  []figure
}

const nameWidth = 18

type figure struct{ name, text, json string }

func (f *figures) declare(flags *pflag.FlagSet) {
	flags.Var(oneOf(&f.style, "text", "json"), "stats", "print counts and times on standard error; json is one last line")
	flags.Lookup("stats").NoOptDefVal = "text"
}

func (f *figures) count(name string, n int64) {
	text := strconv.FormatInt(n, 10)
	f.list = append(f.list, figure{name, text, text})
}

func (f *figures) real(name string, x float64) {
	f.list = append(f.list, figure{name, strconv.FormatFloat(x, 'f', 3, 64), strconv.FormatFloat(x, 'f', 6, 64)})
}

// exact adds a number with all its digits.
func (f *figures) exact(name string, x float64) {
	text := strconv.FormatFloat(x, 'f', -1, 64)
	f.list = append(f.list, figure{name, text, text})
}

func (f *figures) truth(name string, b bool) {
	text := strconv.FormatBool(b)
	f.list = append(f.list, figure{name, text, text})
}

func (f *figures) seconds(name string, d time.Duration) { f.real(name+"_seconds", d.Seconds()) }

func (f *figures) word(name, value string) {
	encoded, _ := json.Marshal(value) // a string always encodes
	f.list = append(f.list, figure{name, records.Defuse(value), records.Defuse(string(encoded))})
}

func (f *figures) words(name string, values []string) {
	encoded, _ := json.Marshal(append([]string{}, values...)) // strings always encode
	f.list = append(f.list, figure{name, records.Defuse(strings.Join(values, ", ")), records.Defuse(string(encoded))})
}

// rows adds a list, whose items stand below each other as text.
func (f *figures) rows(name string, texts, objects []string) {
	if len(texts) > 0 {
		f.list = append(f.list, figure{name, strings.Join(texts, "\n"+strings.Repeat(" ", nameWidth+1)), "[" + strings.Join(objects, ",") + "]"})
	}
}

func (f *figures) String() string {
	var parts []string
	for _, fig := range f.list {
		if f.style == "json" {
			parts = append(parts, fmt.Sprintf("%q:%s", fig.name, fig.json))
		} else {
			parts = append(parts, strings.TrimSpace(fmt.Sprintf("%-*s %s", nameWidth, strings.ReplaceAll(fig.name, "_", " "), fig.text)))
		}
	}
	if f.style == "json" {
		return "{" + strings.Join(parts, ",") + "}\n"
	}
	return strings.Join(parts, "\n") + "\n"
}

// object returns figures in the JSON style, to stand within others.
func (f *figures) object() string { return strings.TrimSpace(f.String()) }

// print puts the figures on standard error, if they were asked for.
func (f *figures) print(a *app) {
	if f.style != "" {
		a.report(f.String())
	}
}
