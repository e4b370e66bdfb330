package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z]+) `)
	flagLine    = regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--?[\w-]+)`)
	completion  = regexp.MustCompile(`(?m)^--?[\w-]+`)
)

// samples are command lines that write each kind of table to standard output. Words in
// capitals, but for ASK, stand for files.
var samples = []string{
	"join SETS", "join --count SETS", "join --count-by r SETS", "join --count-by s SETS", "join --matched r SETS", "join --unmatched s SETS",
	"join --show-sets --missing 1 --score SETS", "join --matched r --show-sets SETS", "maximal --show-sets SETS", "minimal --count SETS",
	"convert SETS -", "gen", "gen --graph uniform", "bisim GRAPH", "bisim --count GRAPH", "sim GRAPH", "trace GRAPH",
	"query GRAPH --algebra id", "query GRAPH ASK{}", "query --count GRAPH ASK{}", "query XML --xpath /*", "query XML --queries PATHS", "query --count XML --queries PATHS",
}

// figureSamples print JSON objects.
var figureSamples = []string{
	"stats --json SETS", "stats --json --graph GRAPH", "join --count --strategy block --stats=json SETS",
	"bisim --count --stats=json GRAPH", "sim --count --stats=json GRAPH", "pack --json GRAPH PACKED",
}

// A probe runs scjoin in a folder of its own.
type probe struct{ dir string }

func (p probe) run(line string) (string, error) {
	cmd := exec.Command(filepath.Join(p.dir, "scjoin"), strings.Fields(line)...)
	cmd.Dir = p.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("scjoin %s: %w: %s", line, err, out)
	}
	return string(out), nil
}

// commandPromises returns the commands, their flags, and the columns that they write.
func commandPromises() ([]string, error) {
	dir, err := os.MkdirTemp("", "api")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	if _, err := goCommand(".", "build", "-o", dir, "./cmd/scjoin"); err != nil {
		return nil, err
	}
	for name, text := range map[string]string{"SETS": "a b\na\n", "GRAPH": "x\ta\ty\n", "XML": "<a/>", "PATHS": "/a"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			return nil, err
		}
	}
	var api []string
	for _, list := range []func() ([]string, error){probe{dir}.flags, probe{dir}.columns, probe{dir}.figures, beamFlags} {
		promises, err := list()
		if err != nil {
			return nil, err
		}
		api = append(api, promises...)
	}
	return api, nil
}

// flags asks as a shell would, which shows those that the help only describes.
func (p probe) flags() (api []string, err error) {
	overview, err := p.run("--help")
	if err != nil {
		return nil, err
	}
	commands, _, _ := strings.Cut(overview, "\nExample:")
	for _, match := range commandLine.FindAllStringSubmatch(commands, -1) {
		names, err := p.run("__complete " + match[1] + " -")
		if err != nil {
			return nil, err
		}
		api = append(api, "$ scjoin "+match[1])
		for _, name := range completion.FindAllString(names, -1) {
			api = append(api, "$ scjoin "+match[1]+" "+name)
		}
	}
	return api, nil
}

func (p probe) columns() (api []string, err error) {
	for _, line := range samples {
		table, err := p.run(line + " --output-format csv -q")
		if err != nil {
			return nil, err
		}
		api = append(api, "> scjoin "+line+": "+lines(table)[0])
	}
	return api, nil
}

func (p probe) figures() (api []string, err error) {
	for _, line := range figureSamples {
		out, err := p.run(line + " -q")
		if err != nil {
			return nil, err
		}
		var object map[string]json.RawMessage
		if err := json.Unmarshal([]byte(out[max(strings.Index(out, "{"), 0):]), &object); err != nil {
			return nil, fmt.Errorf("scjoin %s: %w", line, err)
		}
		for _, key := range slices.Sorted(maps.Keys(object)) {
			api = append(api, "> scjoin "+line+": "+key)
		}
	}
	return api, nil
}

func beamFlags() (api []string, err error) {
	help, err := goCommand("cluster", "run", "./cmd/scjoin-beam", "--help")
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		for _, name := range match[1:] {
			api = append(api, strings.TrimSpace("$ scjoin-beam "+name))
		}
	}
	return api, err
}
