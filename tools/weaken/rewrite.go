package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"slices"
	"strconv"
	"strings"
)

// A variant is one change that can be switched on.
type variant struct {
	place  token.Position
	change string
}

// A rewriter puts the variants of one file behind switches.
type rewriter struct {
	pkg       string
	source    string
	positions *token.FileSet
	lines     []string // those to change; nil means all

	firstID  int
	variants []variant

	// By offset: text to insert before and after expressions, and bytes to leave out.
	opening, closing map[int]string
	dropped          map[int]bool
}

// rewrite finds the variants of a file, and numbers them from firstID.
func rewrite(path, lines string, firstID int) (*rewriter, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r := &rewriter{
		source:    string(text),
		positions: token.NewFileSet(),
		firstID:   firstID,
		opening:   map[int]string{},
		closing:   map[int]string{},
		dropped:   map[int]bool{},
	}
	if lines != "" {
		r.lines = strings.Split(lines, ",")
	}
	file, err := parser.ParseFile(r.positions, path, text, 0)
	if err != nil {
		return nil, err
	}
	r.pkg = file.Name.Name
	ast.Inspect(file, r.visit)
	return r, nil
}

// visit meets an expression before its parts, so the outer switch is added first.
func (r *rewriter) visit(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.FuncDecl:
		onlyPrints := slices.Contains([]string{"String", "Summary", "Error"}, n.Name.Name)
		return !onlyPrints
	case *ast.IfStmt:
		r.force(n.Cond, false)
	case *ast.SwitchStmt:
		r.visitSwitch(n)
	case *ast.BinaryExpr:
		r.visitBinary(n)
	case *ast.CallExpr:
		r.visitCall(n)
	}
	return true
}

func (r *rewriter) visitSwitch(n *ast.SwitchStmt) {
	if n.Tag != nil {
		return
	}
	for _, clause := range n.Body.List {
		for _, condition := range clause.(*ast.CaseClause).List {
			r.force(condition, false)
		}
	}
}

// visitBinary drops an operand of && or ||, moves a boundary, or sees only one side of an equality.
func (r *rewriter) visitBinary(n *ast.BinaryExpr) {
	if n.Op == token.LAND || n.Op == token.LOR {
		r.force(n.X, n.Op == token.LAND)
		r.force(n.Y, n.Op == token.LAND)
		return
	}
	if isLiteral(n.Y) || !r.wanted(n) {
		return
	}
	var call string
	switch n.Op {
	case token.LSS, token.LEQ, token.GTR, token.GEQ:
		call = fmt.Sprintf("weakOrder(%d, %q, ", r.add(n, "with its boundary moved"), n.Op)
	case token.EQL, token.NEQ:
		call = fmt.Sprintf("weakEqual(%d, ", r.add(n, "with less taken as equal"))
		r.add(n, "with more taken as equal")
	default:
		return
	}
	if n.Op == token.NEQ {
		call = "!" + call
	}
	r.wrap(n, call, ")")
	r.replace(n.X.End(), n.Y.Pos(), ", ")
}

// visitCall drops an Abs, a Neg, or the term of an Add or a Sub.
func (r *rewriter) visitCall(n *ast.CallExpr) {
	method, ok := n.Fun.(*ast.SelectorExpr)
	if !ok || !r.wanted(n) {
		return
	}
	name := method.Sel.Name
	switch {
	case (name == "Abs" || name == "Neg") && len(n.Args) == 0:
		r.wrap(n, fmt.Sprintf("weakSign(%d, %q, ", r.add(n, "without "+name), name), ")")
		r.replace(method.X.End(), n.End(), "")
	case (name == "Add" || name == "Sub") && len(n.Args) == 1 && !isConstant(n.Args[0]):
		r.wrap(n.Args[0], fmt.Sprintf("weakTerm(%d, ", r.add(n.Args[0], "taken as 0")), ")")
	}
}

// force adds the variant in which a condition has a fixed value.
func (r *rewriter) force(condition ast.Expr, value bool) {
	if !r.wanted(condition) {
		return
	}
	id := r.add(condition, fmt.Sprint("taken as ", value))
	if value {
		r.wrap(condition, fmt.Sprintf("(weakOn(%d) || (", id), "))")
	} else {
		r.wrap(condition, fmt.Sprintf("(!weakOn(%d) && (", id), "))")
	}
}

// isLiteral reports whether e is nil or a string, which have no weaker comparison.
func isLiteral(e ast.Expr) bool {
	if name, ok := e.(*ast.Ident); ok {
		return name.Name == "nil"
	}
	literal, ok := e.(*ast.BasicLit)
	return ok && literal.Kind == token.STRING
}

func isConstant(e ast.Expr) bool {
	_, ok := e.(*ast.BasicLit)
	return ok
}

func (r *rewriter) wanted(e ast.Expr) bool {
	line := r.positions.Position(e.Pos()).Line
	return r.lines == nil || slices.Contains(r.lines, strconv.Itoa(line))
}

// add records a variant of e, and returns its number.
func (r *rewriter) add(e ast.Expr, change string) int {
	words := strings.Fields(r.source[r.offset(e.Pos()):r.offset(e.End())])
	change = strings.Join(words, " ") + ": " + change
	r.variants = append(r.variants, variant{r.positions.Position(e.Pos()), change})
	return r.firstID + len(r.variants) - 1
}

func (r *rewriter) offset(p token.Pos) int { return r.positions.Position(p).Offset }

// wrap puts text around e, inside all that was put around it before.
func (r *rewriter) wrap(e ast.Expr, before, after string) {
	from, to := r.offset(e.Pos()), r.offset(e.End())
	r.opening[from] += before
	r.closing[to] = after + r.closing[to]
}

// replace puts text in place of what lies between two expressions.
func (r *rewriter) replace(from, to token.Pos, text string) {
	r.opening[r.offset(from)] += text
	for i := r.offset(from); i < r.offset(to); i++ {
		r.dropped[i] = true
	}
}

// result returns the source with its switches.
func (r *rewriter) result() string {
	var text strings.Builder
	for i := range len(r.source) {
		text.WriteString(r.closing[i])
		text.WriteString(r.opening[i])
		if !r.dropped[i] {
			text.WriteByte(r.source[i])
		}
	}
	return text.String()
}
