// Weaken tests the tests of package certify. It changes one comparison or check at a
// time, runs the tests on the result, and lists the changes that no test noticed.
//
//	go run ./tools/weaken certify/verify.go certify/classes.go:36,67 …
//
// Numbers after a colon limit it to those lines.
package main

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A change replaces the text between two positions.
type change struct {
	from, to token.Pos
	text     string
}

// Each comparison may move its boundary, or see only one side.
var weaker = map[token.Token][]string{
	token.LSS: {"<="}, token.LEQ: {"<"}, token.GTR: {">="}, token.GEQ: {">"}, token.EQL: {"<=", ">="}, token.NEQ: {"<", ">"},
}

func changes(file *ast.File) (all []change) {
	// The condition stays in the text, so that what it names is still used.
	force := func(e ast.Expr, text string) { all = append(all, change{e.Pos(), e.End(), text}) }
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			return !slices.Contains([]string{"String", "Summary", "Error"}, n.Name.Name) // these only print
		case *ast.IfStmt:
			force(n.Cond, "(false && (%s))")
		case *ast.CaseClause:
			if len(n.List) == 1 && !isLiteral(n.List[0]) {
				force(n.List[0], "(false && (%s))")
			}
		case *ast.BinaryExpr:
			if operand, joins := map[token.Token]string{token.LAND: "(true || (%s))", token.LOR: "(false && (%s))"}[n.Op]; joins {
				force(n.X, operand)
				force(n.Y, operand)
			} else if !isLiteral(n.Y) {
				for _, op := range weaker[n.Op] {
					all = append(all, change{n.OpPos, n.OpPos + token.Pos(len(n.Op.String())), op + "%.0s"})
				}
			}
		case *ast.CallExpr:
			if method, ok := n.Fun.(*ast.SelectorExpr); ok && (method.Sel.Name == "Abs" || method.Sel.Name == "Neg") {
				all = append(all, change{method.X.End(), n.End(), "%.0s"})
			}
		}
		return true
	})
	return all
}

// isLiteral reports whether e is nil or a string, which have no weaker comparison.
func isLiteral(e ast.Expr) bool {
	name, isName := e.(*ast.Ident)
	literal, isBasic := e.(*ast.BasicLit)
	return isName && name.Name == "nil" || isBasic && literal.Kind == token.STRING
}

// outcome builds the package with source in place of path, and returns what its tests do.
func outcome(scratch, path, source string) string {
	changed, overlay, binary := filepath.Join(scratch, "changed.go"), filepath.Join(scratch, "overlay.json"), filepath.Join(scratch, "test")
	mapping, _ := json.Marshal(map[string]any{"Replace": map[string]string{path: changed}})
	check(os.WriteFile(changed, []byte(source), 0o666))
	check(os.WriteFile(overlay, mapping, 0o666))
	if exec.Command("go", "test", "-c", "-vet=off", "-ldflags=-s -w", "-overlay", overlay, "-o", binary, "./"+filepath.Dir(path)).Run() != nil {
		return "did not compile"
	}
	tests := exec.Command(binary, "-test.failfast", "-test.short", "-test.timeout=1m")
	if tests.Dir = filepath.Dir(path); tests.Run() != nil {
		return "noticed"
	}
	return "unnoticed"
}

func main() {
	scratch, err := os.MkdirTemp("", "weaken")
	check(err)
	defer os.RemoveAll(scratch)
	counts := map[string]int{}
	for _, argument := range os.Args[1:] {
		path, lines, limited := strings.Cut(argument, ":")
		text, err := os.ReadFile(path)
		check(err)
		positions, source := token.NewFileSet(), string(text)
		file, err := parser.ParseFile(positions, path, source, 0)
		check(err)
		for _, c := range changes(file) {
			from, to := positions.Position(c.from), positions.Position(c.to)
			if limited && !slices.Contains(strings.Split(lines, ","), strconv.Itoa(from.Line)) {
				continue
			}
			old := source[from.Offset:to.Offset]
			result := outcome(scratch, path, source[:from.Offset]+fmt.Sprintf(c.text, old)+source[to.Offset:])
			if counts[result]++; result == "unnoticed" {
				fmt.Printf("%v: %s → %s\n", from, strings.Join(strings.Fields(old), " "), fmt.Sprintf(c.text, "…"))
			}
		}
	}
	fmt.Println(counts)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
