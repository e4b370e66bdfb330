package cli

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/scjoin/scjoin/internal/file/records"
)

// Figures are named values, in the order in which they were added.
type Figures struct {
	IsJSON bool
	list   []figure
}

const nameWidth = 18

type figure struct{ name, text, json string }

// Add adds a value as it is for people and in JSON.
func (f *Figures) Add(name, text, json string) { f.list = append(f.list, figure{name, text, json}) }

// Count adds a whole number.
func (f *Figures) Count(name string, n int64) {
	text := strconv.FormatInt(n, 10)
	f.Add(name, text, text)
}

// Real adds a number, rounded.
func (f *Figures) Real(name string, x float64) {
	f.Add(name, strconv.FormatFloat(x, 'f', 3, 64), strconv.FormatFloat(x, 'f', 6, 64))
}

// Exact adds a number with all its digits.
func (f *Figures) Exact(name string, x float64) {
	text := strconv.FormatFloat(x, 'f', -1, 64)
	f.Add(name, text, text)
}

// Truth adds true or false.
func (f *Figures) Truth(name string, b bool) {
	text := strconv.FormatBool(b)
	f.Add(name, text, text)
}

// Seconds adds a time.
func (f *Figures) Seconds(name string, d time.Duration) { f.Real(name+"_seconds", d.Seconds()) }

// Word adds a text.
func (f *Figures) Word(name, value string) {
	encoded, _ := json.Marshal(value) // a string always encodes
	f.Add(name, records.Defuse(value), records.Defuse(string(encoded)))
}

// Words adds some texts.
func (f *Figures) Words(name string, values []string) {
	encoded, _ := json.Marshal(append([]string{}, values...)) // strings always encode
	f.Add(name, records.Defuse(strings.Join(values, ", ")), records.Defuse(string(encoded)))
}

// Rows adds a list, whose items stand below each other as text.
func (f *Figures) Rows(name string, texts, objects []string) {
	if len(texts) > 0 {
		f.Add(name, strings.Join(texts, "\n"+strings.Repeat(" ", nameWidth+1)), "["+strings.Join(objects, ",")+"]")
	}
}

func (f *Figures) String() string {
	var parts []string
	for _, fig := range f.list {
		if f.IsJSON {
			parts = append(parts, fmt.Sprintf("%q:%s", fig.name, fig.json))
		} else {
			parts = append(parts,
				strings.TrimSpace(fmt.Sprintf("%-*s %s", nameWidth, strings.ReplaceAll(fig.name, "_", " "), fig.text)))
		}
	}
	if f.IsJSON {
		return "{" + strings.Join(parts, ",") + "}\n"
	}
	return strings.Join(parts, "\n") + "\n"
}

// Object returns figures in the JSON style, to stand within others.
func (f *Figures) Object() string { return strings.TrimSpace(f.String()) }
