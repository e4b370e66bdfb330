package extmem

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// resume has the job work in the resumable folder.
func (c *call) resume() error {
	settings := c.settings()
	err := c.job.Resume(c.Resume, func(dir *spill.Dir) (map[string]string, error) {
		for i := range c.sources {
			digest, err := c.digest(dir, &c.sources[i])
			if err != nil {
				return nil, fmt.Errorf("%s: %w", c.job.Names[i], err)
			}
			settings.values["the content of "+sideNames[i]] = digest
		}
		return settings.values, nil
	})
	if changed, ok := errors.AsType[*disk.ChangeError](err); ok {
		changed.Setting = cmp.Or(settings.fields[changed.Setting], changed.Setting)
		return fmt.Errorf("cannot resume from %s: %w; run it as it was then, or remove the folder to start again", c.Resume, changed)
	}
	return err
}

var sideNames = [2]string{"R", "S"}

// settings are what must be the same for a folder to be resumed. Their keys are a part of its format.
type settings struct {
	values map[string]string // by key, unless it is the default
	fields map[string]string // by key: the option, as a message names it
}

type setting struct{ key, field, value string }

// add takes some settings. A value that is one of the defaults is left out.
func (s settings) add(suffix string, defaults []string, list ...setting) {
	for _, own := range list {
		if own.field != "" {
			s.fields[own.key+suffix] = "`" + own.field + "`" + suffix
		}
		if !slices.Contains(defaults, own.value) {
			s.values[own.key+suffix] = own.value
		}
	}
}

func (c *call) settings() settings {
	q, m := c.job.Question, c.job.Method
	result := string(q.Result)
	if q.Result == question.Pairs {
		result = fmt.Sprint("pairs, sets ", c.NeedSets)
	} else if q.IsAboutRows() {
		result += " " + string(q.Side)
	}
	all := settings{map[string]string{}, map[string]string{}}
	rules, isEmpty := cmp.Or(c.Join.Meaning, new(sets.Meaning)), func(text string) bool { return text == "" }
	usual := []string{"", "0", "false", "auto", "contains", "ignore", "[]"}
	all.add("", usual,
		setting{"the result", "", result},
		setting{"the number of files", "", fmt.Sprint(q.Self)},
		setting{"--op", "Op", string(q.Op)},
		setting{"--distance", "Distance", fmt.Sprint(q.Distance)},
		setting{"--missing", "Missing", fmt.Sprint(q.Missing)},
		setting{"--min-containment", "MinContainment", fmt.Sprint(q.MinContainment)},
		setting{"--top", "Top", fmt.Sprint(q.Top)},
		setting{"--per", "Per", string(q.Per)},
		setting{"--proper", "Proper", fmt.Sprint(q.Proper)},
		setting{"--limit", "Limit", fmt.Sprint(q.Limit)},
		setting{"--sort", "Sort", fmt.Sprint(q.Sort)},
		setting{"--implies", "Implies", digestOfPairs(rules.Implies)},
		setting{"--wildcards", "Wildcards", fmt.Sprint(rules.Wildcards)},
		setting{"--any-of", "AnyOf", fmt.Sprintf("%q", slices.DeleteFunc([]string{rules.AnyOf}, isEmpty))},
		setting{"--excludes", "Excludes", fmt.Sprintf("%q", slices.DeleteFunc([]string{c.Join.Excludes}, isEmpty))},
		setting{"--where", "Where", fmt.Sprintf("%q", c.Join.Where)},
		setting{"--rank", "Rank", c.Join.Rank},
		setting{"--unique", "Unique", fmt.Sprint(c.Join.Unique)},
		setting{"--algo", "Algorithm", string(m.Algorithm)},
		setting{"--enum", "Enumerator", string(m.Enumerator)},
		setting{"--signature-bits", "SignatureBits", fmt.Sprint(m.SignatureBits)},
		setting{"--ignore-case", "IgnoreCase", fmt.Sprint(c.IgnoreCase)},
		setting{"--memory", "Memory", fmt.Sprint(c.Memory)},
		setting{"--strategy", "Strategy", string(c.Strategy)},
	)
	for i, source := range c.sources {
		byName, _ := setio.ByExtension(source.Path)
		all.add(" of "+sideNames[i], []string{""},
			setting{"--format", "Format", string(cmp.Or(source.Format, byName))},
			setting{"--id-col", "IDCol", source.IDCol},
			setting{"--set-col", "SetCol", source.SetCol},
			setting{"--element-col", "ElementCol", source.ElementCol},
			setting{"--sep", "Sep", source.Sep},
			setting{"--delimiter", "Delimiter", source.Delimiter},
			setting{"--encoding", "Encoding", source.Encoding},
			setting{"--list-dialect", "ListDialect", source.ListDialect},
			setting{"--maps", "Maps", string(source.Maps)},
			setting{"--records", "Records", source.Records},
			setting{"--sheet", "Sheet", source.Sheet},
			setting{"--on", "On", source.On},
		)
		all.add(" of "+sideNames[i], usual,
			setting{"--header", "Header", fmt.Sprint(source.Header)},
			setting{"--no-header", "NoHeader", fmt.Sprint(source.NoHeader)},
			setting{"--header-rows", "HeaderRows", fmt.Sprint(source.HeaderRows)},
			setting{"--skip-lines", "SkipLines", fmt.Sprint(source.SkipLines)},
			setting{"--keep-blank", "KeepBlank", fmt.Sprint(source.KeepBlank)},
			setting{"--nulls", "Nulls", string(source.Nulls)},
			setting{"--null", "NullWords", fmt.Sprintf("%q", source.NullWords)},
			setting{"the other columns", "", fmt.Sprintf("%q", slices.Concat(source.Columns, source.Lists))},
			setting{"--merge-parts", "MergeParts", fmt.Sprint(source.MergeParts)},
			setting{"--multiset", "Multiset", fmt.Sprint(source.Multiset)},
			setting{"--by-column", "ByColumn", fmt.Sprint(source.ByColumn)},
		)
	}
	return all
}

func digestOfPairs(pairs [][2]string) string {
	if len(pairs) == 0 {
		return ""
	}
	hash := sha256.New()
	for _, pair := range pairs {
		_, _ = fmt.Fprintf(hash, "%q", pair) // a hash takes anything
	}
	return hex.EncodeToString(hash.Sum(nil))
}
