package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// A variant is one change that can be switched on.
type variant struct {
	key
	id, line int
}

// A rewriter puts the variants of one file behind switches.
type rewriter struct {
	*weakened
	file, source string
	function     string      // the one being visited
	seen         map[key]int // how often, to tell like changes apart

	// By offset: text to insert before and after expressions, and bytes to leave out.
	opening, closing map[int]string
	dropped          map[int]bool
}

// rewrite records the variants of a file, and returns its source with their switches.
func (p *weakened) rewrite(file, source string) string {
	r := &rewriter{
		weakened: p,
		file:     file,
		source:   source,
		seen:     map[key]int{},
		opening:  map[int]string{},
		closing:  map[int]string{},
		dropped:  map[int]bool{},
	}
	for _, declaration := range p.syntax[file].Decls {
		f, ok := declaration.(*ast.FuncDecl)
		if ok && !onlyPrints(f) {
			r.function = r.nameOf(f)
			ast.Inspect(f.Body, r.visit)
		}
	}
	return r.result()
}

func onlyPrints(f *ast.FuncDecl) bool {
	return slices.Contains([]string{"String", "Summary", "Error"}, f.Name.Name)
}

func (r *rewriter) nameOf(f *ast.FuncDecl) string {
	if f.Recv == nil {
		return f.Name.Name
	}
	return strings.TrimPrefix(r.text(f.Recv.List[0].Type), "*") + "." + f.Name.Name
}

// add records a variant of n, and returns its id.
func (r *rewriter) add(n ast.Node, change string) int {
	k := key{r.file, r.function, r.text(n) + ": " + change}
	r.seen[k]++
	if r.seen[k] > 1 {
		k.change += fmt.Sprintf(" (%d)", r.seen[k])
	}
	id := len(r.variants)
	r.variants = append(r.variants, variant{k, id, r.positions.Position(n.Pos()).Line})
	return id
}

// text returns the source of n on one line, up to the body of a function of several lines.
func (r *rewriter) text(n ast.Node) string {
	source, _, _ := strings.Cut(r.source[r.offset(n.Pos()):r.offset(n.End())], " {\n")
	return strings.Join(strings.Fields(source), " ")
}

func (r *rewriter) offset(p token.Pos) int { return r.positions.Position(p).Offset }

// wrap puts text around n, inside all that was put around it before.
func (r *rewriter) wrap(n ast.Node, before, after string) {
	from, to := r.offset(n.Pos()), r.offset(n.End())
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
