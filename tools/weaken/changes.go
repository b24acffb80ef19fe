package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// visit meets an expression before its parts, so the outer switch is added first.
func (r *rewriter) visit(node ast.Node) bool {
	if e, ok := node.(ast.Expr); ok && r.isConstant(e) {
		return false
	}
	switch n := node.(type) {
	case *ast.BlockStmt:
		r.leaveOutAssignments(n.List)
	case *ast.CaseClause:
		r.leaveOutAssignments(n.Body)
	case *ast.IfStmt:
		r.force(n.Cond, false)
	case *ast.SwitchStmt:
		r.visitSwitch(n)
	case *ast.BinaryExpr:
		r.visitBinary(n)
	case *ast.CallExpr:
		r.visitCall(n)
		return calledName(n) != "reject" // its arguments are only the words of a refusal
	}
	return true
}

func (r *rewriter) leaveOutAssignments(statements []ast.Stmt) {
	for _, statement := range statements {
		if n, ok := statement.(*ast.AssignStmt); ok && n.Tok != token.DEFINE {
			r.wrap(n, fmt.Sprintf("if !weakOn(%d, true) { ", r.add(n, "left out")), " }")
		}
	}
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

// force adds the variant in which a condition has a fixed value.
func (r *rewriter) force(condition ast.Expr, value bool) {
	id := r.add(condition, fmt.Sprint("taken as ", value))
	r.wrap(condition, fmt.Sprintf("weakCondition(%d, %v, ", id, value), ")")
}

func (r *rewriter) visitBinary(n *ast.BinaryExpr) {
	if n.Op == token.LAND || n.Op == token.LOR {
		r.force(n.X, n.Op == token.LAND)
		r.force(n.Y, n.Op == token.LAND)
		return
	}
	if !r.isInteger(n.X) {
		return
	}
	switch n.Op {
	case token.LSS, token.LEQ, token.GTR, token.GEQ:
		r.callOn(n, fmt.Sprintf("weakOrder(%d, %q, ", r.add(n, "with its boundary moved"), n.Op))
	case token.EQL, token.NEQ:
		r.weakenEquality(n)
	case token.ADD, token.SUB:
		r.dropTerms(n, r.typeOf(n))
	}
}

// callOn makes the operands of n the last arguments of a call, whose beginning is given.
func (r *rewriter) callOn(n *ast.BinaryExpr, call string) {
	r.wrap(n, call, ")")
	r.replace(n.X.End(), n.Y.Pos(), ", ")
}

// weakenEquality sees only one side of an equality, such as that of a Cmp or a Sign with 0.
func (r *rewriter) weakenEquality(n *ast.BinaryExpr) {
	_, named := n.Y.(*ast.Ident)
	sentinel := named && r.isConstant(n.Y)
	if sentinel || r.typeOf(n.X) != "int" { // a name or a word of bits has no sides
		return
	}
	const none = -2
	less := none
	neverLess := strings.HasPrefix(r.text(n.X), "len(") && r.text(n.Y) == "0"
	if !neverLess {
		less = r.add(n, "with less taken as equal")
	}
	more := r.add(n, "with more taken as equal")
	r.callOn(n, fmt.Sprintf("weakEqual(%d, %d, %v, ", less, more, n.Op == token.EQL))
}

// dropTerms drops each term of a sum of integers, but the one from which another is taken.
func (r *rewriter) dropTerms(sum *ast.BinaryExpr, typ string) {
	r.zero(sum.Y, sum, typ)
	inner, ok := sum.X.(*ast.BinaryExpr)
	nested := ok && (inner.Op == token.ADD || inner.Op == token.SUB)
	switch {
	case nested && r.isConstant(inner): // visit does not enter it
		r.dropTerms(inner, typ)
	case !nested && sum.Op == token.ADD:
		r.zero(sum.X, sum, typ)
	}
}

// zero adds the variant in which a part of some whole is 0.
func (r *rewriter) zero(part, whole ast.Expr, typ string) {
	id := r.add(whole, "with 0 for "+r.text(part))
	r.wrap(part, fmt.Sprintf("weakZero[%s](%d, ", typ, id), ")")
}

// visitCall drops a sign, a term or a factor of exact arithmetic, or a part of a key.
func (r *rewriter) visitCall(n *ast.CallExpr) {
	name := calledName(n)
	method, isMethod := n.Fun.(*ast.SelectorExpr)
	if isMethod && r.isExact(method.X) {
		r.visitArithmetic(n, method)
	}
	if name == "appendKey" || strings.HasSuffix(strings.ToLower(name), "varint") {
		for _, part := range n.Args[1:] {
			r.zero(part, n, r.typeOf(part))
		}
	}
}

func (r *rewriter) visitArithmetic(n *ast.CallExpr, method *ast.SelectorExpr) {
	switch name := method.Sel.Name; name {
	case "Abs", "Neg":
		r.wrap(n, fmt.Sprintf("weakSign(%d, %q, ", r.add(n, "without "+name), name), ")")
		r.replace(method.X.End(), n.End(), "")
	case "Add", "Sub":
		r.wrap(n.Args[0], fmt.Sprintf("weakOperand(%d, 0, ", r.add(n.Args[0], "taken as 0")), ")")
	case "Mul", "Quo":
		r.wrap(n.Args[0], fmt.Sprintf("weakOperand(%d, 1, ", r.add(n.Args[0], "taken as 1")), ")")
	}
}

// calledName returns the name of the function or the method that n calls, if it has one.
func calledName(n *ast.CallExpr) string {
	switch f := n.Fun.(type) {
	case *ast.Ident:
		return f.Name
	case *ast.SelectorExpr:
		return f.Sel.Name
	}
	return ""
}

func (r *rewriter) isConstant(e ast.Expr) bool { return r.types.Types[e].Value != nil }

func (r *rewriter) isInteger(e ast.Expr) bool {
	basic, ok := r.types.TypeOf(e).Underlying().(*types.Basic)
	return ok && basic.Info()&types.IsInteger != 0
}

func (r *rewriter) isExact(e ast.Expr) bool {
	typ := strings.TrimPrefix(r.typeOf(e), "*")
	return typ == "rat.Num" || typ == "rat.Frac"
}

// typeOf returns the type of e as the file would spell it.
func (r *rewriter) typeOf(e ast.Expr) string {
	return types.TypeString(r.types.Types[e].Type, func(other *types.Package) string {
		if other == r.pkg {
			return ""
		}
		return other.Name()
	})
}
