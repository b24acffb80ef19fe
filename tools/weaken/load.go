package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path"
	"strings"
)

// A weakened package has the variants of some files behind switches.
type weakened struct {
	dir      string
	sources  map[string]string // by path
	variants []variant         // by id

	positions *token.FileSet
	syntax    map[string]*ast.File // by path
	pkg       *types.Package
	types     types.Info
}

func rewritePackage(files []string) (*weakened, error) {
	if len(files) == 0 {
		return nil, errors.New("name a file that is not a test")
	}
	p := &weakened{dir: path.Dir(files[0]), sources: map[string]string{}}
	if err := p.load(); err != nil {
		return nil, err
	}
	for _, file := range files {
		if p.syntax[file] == nil {
			return nil, fmt.Errorf("%s is no file of the package in %s", file, p.dir)
		}
		text, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		p.sources[file] = p.rewrite(file, string(text))
	}
	p.sources[path.Join(p.dir, "weakened.go")] = fmt.Sprintf(switches, p.pkg.Name(), len(p.variants))
	return p, nil
}

// load parses the package and finds the types of its expressions.
func (p *weakened) load() error {
	names, err := goCommand("list", "-f", `{{join .GoFiles "\n"}}`, "./"+p.dir)
	if err != nil {
		return err
	}
	p.positions = token.NewFileSet()
	p.syntax = map[string]*ast.File{}
	var files []*ast.File
	for name := range strings.FieldsSeq(names) {
		file, err := parser.ParseFile(p.positions, path.Join(p.dir, name), nil, 0)
		if err != nil {
			return err
		}
		p.syntax[path.Join(p.dir, name)] = file
		files = append(files, file)
	}
	imports, err := p.importer()
	if err != nil {
		return err
	}
	p.types.Types = map[ast.Expr]types.TypeAndValue{}
	config := types.Config{Importer: imports}
	p.pkg, err = config.Check(p.dir, p.positions, files, &p.types)
	return err
}

// importer reads the package's imports as the compiler left them.
func (p *weakened) importer() (types.Importer, error) {
	text, err := goCommand("list", "-deps", "-export", "-f", "{{.ImportPath}} {{.Export}}", "./"+p.dir)
	if err != nil {
		return nil, err
	}
	compiled := map[string]string{}
	for line := range strings.Lines(text) {
		name, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		compiled[name] = file
	}
	open := func(name string) (io.ReadCloser, error) { return os.Open(compiled[name]) }
	return importer.ForCompiler(p.positions, "gc", open), nil
}

func goCommand(arguments ...string) (string, error) {
	var complaints strings.Builder
	cmd := exec.Command("go", arguments...)
	cmd.Stderr = &complaints
	text, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", arguments[0], err, &complaints)
	}
	return string(text), nil
}
