package extmem

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/setio"
)

// resume has the job work in the resumable folder.
func (c *call) resume() error {
	settings := c.settings()
	err := c.job.Resume(c.Resume, func(dir *spill.Dir) (map[string]string, error) {
		for i := range c.sources {
			digest, err := c.digest(dir, &c.sources[i])
			if err != nil {
				return nil, fail.Errorf("%s: %w", c.job.Names[i], err)
			}
			settings["the content of "+sideNames[i]] = digest
		}
		return settings, nil
	})
	if changed, ok := errors.AsType[*disk.ChangeError](err); ok {
		const advice = "run it as it was then, or remove the folder to start again"
		return fail.Errorf("cannot resume from %s: this has changed since it was started: %v; %s",
			c.Resume, nameOf(changed.Key), advice)
	}
	if c.job.HasStartedAgain && c.Note != nil {
		c.note("starting again: the release that began %s compared keys and other columns by their spelling", c.Resume)
	}
	return err
}

var sideNames = [2]string{"R", "S"}

// The key of an option is this mark and its name, and for reading a space and the side: "--id-col of R".
const optionMark = "--"

// nameOf returns a setting's key as a message has it.
func nameOf(key string) message.Text {
	name, _, _ := strings.Cut(key, " ")
	if o := option.Lookup(strings.TrimPrefix(name, optionMark)); o != nil && strings.HasPrefix(key, optionMark) {
		return message.Of("%v%s", message.Name(o.Field), key[len(name):])
	}
	return message.Of("%s", key)
}

// settings returns what must be the same for a folder to be resumed, by keys that are a part of its format.
func (c *call) settings() map[string]string {
	values := map[string]string{}
	addOptions := func(options iter.Seq2[*option.Option, string], suffix string) {
		for o, value := range options {
			values[optionMark+o.Name+suffix] = value
		}
	}
	q, asked := c.job.Question, c.Options
	asked.Join = q.Options
	addOptions(option.Values(asked), "")
	values[disk.Result] = c.resultName()
	if q.Self {
		values["the number of files"] = "true"
	}
	if q.Meaning != nil && len(q.Meaning.Implies) > 0 {
		values[optionMark+"implies"] = digestOfPairs(q.Meaning.Implies)
	}
	for i, source := range c.sources {
		byName, _ := setio.ByExtension(source.Path)
		source.Format = cmp.Or(source.Format, byName)
		addOptions(option.Values(source.Options), " of "+sideNames[i])
		if others := slices.Concat(source.Columns, source.Lists); len(others) > 0 {
			values[disk.OtherColumns+sideNames[i]] = fmt.Sprintf("%q", others)
		}
	}
	return values
}

func (c *call) resultName() string {
	switch q := c.job.Question; {
	case q.Result == question.Pairs:
		return fmt.Sprint("pairs, sets ", c.NeedSets)
	case q.IsAboutRows():
		return string(q.Result) + " " + string(q.Side)
	default:
		return string(q.Result)
	}
}

func digestOfPairs(pairs [][2]string) string {
	hash := sha256.New()
	for _, pair := range pairs {
		_, _ = fmt.Fprintf(hash, "%q", pair) // a hash takes anything
	}
	return hex.EncodeToString(hash.Sum(nil))
}
