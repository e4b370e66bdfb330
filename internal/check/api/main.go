// Command api lists what programs may rely on: every exported name with its type,
// every flag, and the columns of each kind of output. Run from the top folder, it fails if that differs from api.txt. With -add,
// it writes what is new to that file. Nothing may leave it.
package main

import (
	"errors"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

const (
	module   = "github.com/scjoin/scjoin"
	listFile = "api.txt"
)

func main() {
	add := flag.Bool("add", false, "write what is new to "+listFile)
	flag.Parse()
	if err := run(*add); err != nil {
		fmt.Fprintln(os.Stderr, "api:", err)
		os.Exit(1)
	}
}

func run(add bool) error {
	core, coreErr := exported(".")
	cluster, clusterErr := exported("cluster")
	flags, flagsErr := commandPromises()
	promised, err := os.ReadFile(listFile)
	if err := errors.Join(coreErr, clusterErr, flagsErr, err); err != nil {
		return err
	}
	now := slices.Compact(slices.Sorted(slices.Values(slices.Concat(core, cluster, flags))))
	if err := compare(lines(string(promised)), now, add); err != nil || !add {
		return err
	}
	return os.WriteFile(listFile, []byte(strings.Join(now, "\n")+"\n"), 0o644)
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
}

func compare(promised, now []string, mayGrow bool) error {
	without := func(all, others []string) string {
		return strings.Join(slices.DeleteFunc(slices.Clone(all), func(s string) bool { return slices.Contains(others, s) }), "\n")
	}
	if gone := without(promised, now); gone != "" {
		return fmt.Errorf("these were released, and are gone or changed:\n%s", gone)
	}
	if added := without(now, promised); added != "" && !mayGrow {
		return fmt.Errorf("these are new; -add promises them for good:\n%s", added)
	}
	return nil
}

func goCommand(dir string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%v: %w: %s", cmd, err, out)
	}
	return string(out), nil
}

// exported describes the packages of a module that others can import.
func exported(dir string) (api []string, err error) {
	out, err := goCommand(dir, "list", "-export", "-f", `{{if ne .Name "main"}}{{.ImportPath}} {{.Export}}{{end}}`, "./...")
	if err != nil {
		return nil, err
	}
	for _, line := range lines(out) {
		path, file, _ := strings.Cut(line, " ")
		if !strings.HasPrefix(path, module) || strings.Contains(path, "/internal") {
			continue
		}
		open := func(string) (io.ReadCloser, error) { return os.Open(file) }
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(path)
		if err != nil {
			return nil, err
		}
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				api = append(api, describe(pkg.Name()+"."+name, pkg.Scope().Lookup(name))...)
			}
		}
	}
	return api, nil
}

// parameterName matches a name before a type, which a caller does not depend on. The compiler's own start with #.
var parameterName = regexp.MustCompile(`(\(|, )#?\b[a-z_]\w* `)

// onlyResult matches a single result that is in brackets, as it had a name.
var onlyResult = regexp.MustCompile(`\) \(([^(),]+)\)$`)

func spell(t types.Type) string {
	unnamed := parameterName.ReplaceAllString(types.TypeString(t, (*types.Package).Name), "$1")
	return onlyResult.ReplaceAllString(unnamed, ") $1")
}

func describe(name string, object types.Object) (api []string) {
	t := object.Type()
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprint(name, " ", spell(t), " = ", object.Val())}
	case *types.Func, *types.Var:
		return []string{name + " " + spell(t)}
	}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		api = append(api, name+" struct")
		for field := range fields.Fields() {
			if field.Exported() {
				api = append(api, name+"."+field.Name()+" "+spell(field.Type()))
			}
		}
	} else {
		api = append(api, name+" "+spell(t.Underlying()))
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if method.Obj().Exported() {
			api = append(api, name+"."+method.Obj().Name()+" "+spell(method.Type()))
		}
	}
	return api
}
