// Command scjoin finds the pairs of sets, in one or two files, where one contains
// the other. Run "scjoin --help" for its commands.
package main

import (
	"cmp"
	"os"
	"runtime/debug"
	"strings"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/graphs"
)

// version is set by release builds.
var version string

func program() cli.Program {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok && strings.HasPrefix(info.Main.Version, "v") {
		version = info.Main.Version
	}
	joins := []cli.Command{
		joinCommand, maximalCommand, minimalCommand, setcoverCommand, indexCommand, askCommand, statsCommand, convertCommand,
	}
	return cli.Program{Version: cmp.Or(version, "devel"), Sections: []cli.Section{
		{Heading: "Set joins", Commands: joins},
		{Heading: "Benchmarks", Commands: []cli.Command{genCommand, benchCommand}},
		{Heading: "Graphs", Commands: graphs.Commands},
		{Commands: sparkCommands},
	}}
}

func main() {
	status, _ := program().Run() // it has reported the error
	os.Exit(status)
}
