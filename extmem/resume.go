package extmem

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/spill/intake"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/setio"
)

// resumeVersion is the version of the folder's format.
const resumeVersion = 2

// A header says which job a folder belongs to.
type header struct {
	Version int `json:"version"`
	// Job has every setting that is not at its default, by name, so that a later
	// release can add settings and still resume this folder.
	Job map[string]string `json:"job"`
}

// openResumable opens the folder, and checks that it is new or belongs to this job.
func (j *job) openResumable(question string) (err error) {
	if j.journal, err = openJournal(j.Resume); err != nil {
		return fmt.Errorf("cannot resume from %s: %w", j.Resume, err)
	}
	j.dir = scratch.Durable(j.Resume)
	j.journal.sweep(j.dir)
	settings, err := j.settings(question)
	if err == nil && j.journal.header == nil {
		err = j.journal.record(entry{Header: &header{resumeVersion, settings}})
	}
	if err == nil {
		recorded := j.journal.header.Job
		names := slices.Sorted(maps.Keys(settings))
		names = slices.DeleteFunc(append(names, slices.Sorted(maps.Keys(recorded))...), func(name string) bool { return settings[name] == recorded[name] })
		if len(names) > 0 {
			err = fmt.Errorf("cannot resume from %s: this has changed since it was started: %s; remove the folder to start again", j.Resume, names[0])
		}
	}
	if err == nil && j.journal.header.Version == 1 {
		err = j.migrate()
	}
	if err != nil {
		j.journal.close(j.dir, j.journal.header == nil)
	}
	return err
}

func (j *job) settings(question string) (map[string]string, error) {
	all := map[string]string{}
	set := func(name, value string) {
		if !slices.Contains([]string{"", "0", "false", "auto", "contains", "ignore"}, value) {
			all[name] = value
		}
	}
	o := j.Join
	for name, value := range map[string]string{
		"the result": question, "--op": string(o.Op), "--distance": fmt.Sprint(o.Distance), "--missing": fmt.Sprint(o.Missing),
		"--min-containment": fmt.Sprint(o.MinContainment), "--top": fmt.Sprint(o.Top), "--per": string(o.Per),
		"--proper": fmt.Sprint(o.Proper), "the number of files": fmt.Sprint(o.Self), "--limit": fmt.Sprint(o.Limit), "--sort": fmt.Sprint(o.Sort),
		"--algo": string(o.Algorithm), "--enum": string(o.Enumerator), "--signature-bits": fmt.Sprint(o.SignatureBits),
		"--ignore-case": fmt.Sprint(j.IgnoreCase), "--memory": fmt.Sprint(j.Memory), "--strategy": string(j.Strategy),
	} {
		set(name, value)
	}
	for side := range j.reader.Sources {
		source, name := &j.reader.Sources[side], sideNames[side]
		byName, _ := setio.ByExtension(source.Path)
		for flag, value := range map[string]string{
			"format": string(cmp.Or(source.Format, byName)), "id-col": source.IDCol, "set-col": source.SetCol, "element-col": source.ElementCol,
			"sep": source.Sep, "delimiter": source.Delimiter, "encoding": source.Encoding,
			"list-dialect": source.ListDialect, "maps": string(source.Maps), "records": source.Records, "sheet": source.Sheet, "on": source.On,
		} {
			if value != "" {
				all["--"+flag+" of "+name] = value
			}
		}
		for flag, value := range map[string]string{
			"header": fmt.Sprint(source.Header), "no-header": fmt.Sprint(source.NoHeader), "skip-lines": fmt.Sprint(source.SkipLines),
			"keep-blank": fmt.Sprint(source.KeepBlank), "nulls": string(source.Nulls),
			"multiset": fmt.Sprint(source.Multiset), "by-column": fmt.Sprint(source.ByColumn),
		} {
			set("--"+flag+" of "+name, value)
		}
		if len(source.NullWords) > 0 {
			all["--null of "+name] = fmt.Sprintf("%q", source.NullWords)
		}
		digest, err := j.digest(source)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", source.Path, err)
		}
		set("the content of "+name, digest)
	}
	return all, nil
}

// digest hashes a source's bytes. A stream is copied into the folder meanwhile, and
// the source changed to read that copy.
func (j *job) digest(source *setio.Source) (string, error) {
	hash := xxh3.New()
	copyFile := func(to io.Writer, path string) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		_, err = io.Copy(to, cancellable{j, file})
		return err
	}
	var err error
	switch _, isFile := intake.SizeOf(*source); {
	case isFile && input.IsGlob(source.Path):
		var parts []input.Part
		parts, err = input.Parts(source.Path)
		for i := 0; i < len(parts) && err == nil; i++ {
			_, _ = hash.WriteString(filepath.ToSlash(parts[i].Path) + "\x00")
			err = copyFile(hash, parts[i].Path)
		}
	case isFile:
		root := source.Path
		if info, err := os.Stat(root); err == nil && info.IsDir() {
			root += string(filepath.Separator) // follows a link to a folder
		}
		err = filepath.WalkDir(root, func(path string, e fs.DirEntry, err error) error {
			if err != nil || e.IsDir() {
				return err
			}
			_, _ = hash.WriteString(filepath.ToSlash(strings.TrimPrefix(path, root)) + "\x00")
			return copyFile(hash, path)
		})
	default:
		_, _ = hash.WriteString("\x00")
		err = j.copyStream(source, hash, copyFile)
	}
	return fmt.Sprintf("%x", hash.Sum128().Bytes()), err
}

func (j *job) copyStream(source *setio.Source, hash io.Writer, copyFile func(io.Writer, string) error) error {
	const bufferSize = 64 << 10
	w, err := j.dir.Create("input-*.copy", bufferSize)
	if err != nil {
		return err
	}
	defer w.Abandon()
	if source.Reader != nil {
		_, err = io.Copy(io.MultiWriter(w, hash), cancellable{j, source.Reader})
	} else {
		err = copyFile(io.MultiWriter(w, hash), source.Path)
	}
	if err != nil {
		return err
	}
	copied, err := w.Finish()
	if err != nil {
		return err
	}
	file, err := j.dir.Open(copied)
	source.Reader, j.opened = file, append(j.opened, file)
	return err
}

type cancellable struct {
	job *job
	io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.job.ctx.Err(); err != nil {
		return 0, err
	}
	return c.Reader.Read(p)
}
