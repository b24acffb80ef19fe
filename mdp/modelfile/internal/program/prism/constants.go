package prism

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// An openConstant is the fault of needing constants that have no value.
type openConstant struct{ names []string }

func (e *openConstant) Error() string {
	flags := "--const " + strings.Join(e.names, "=VALUE --const ") + "=VALUE"
	if len(e.names) == 1 {
		return fmt.Sprintf("the constant %s is undefined: give it a value with %s", e.names[0], flags)
	}
	return fmt.Sprintf("the constants %s are undefined: give them values with %s", strings.Join(e.names, ", "), flags)
}

// openConstants returns the constants that their files leave to the user.
func (s *Scope) openConstants() []*symbol {
	return slices.DeleteFunc(slices.Clone(s.declared), func(sym *symbol) bool {
		return sym.kind != constantSymbol || sym.body != nil
	})
}

// allUndefined returns the fault that names every constant without a value, so that one run tells the user of all.
func (s *Scope) allUndefined() error {
	undefined := slices.DeleteFunc(s.openConstants(), func(sym *symbol) bool { return sym.value != nil })
	return undefined[0].pos.Errorf("%w", &openConstant{namesOf(undefined)})
}

func namesOf(symbols []*symbol) []string {
	names := make([]string, len(symbols))
	for i, sym := range symbols {
		names[i] = sym.text
	}
	return names
}

// takeGiven gives a constant the user's value, if there is one.
func (s *Scope) takeGiven(sym *symbol) error {
	text, isGiven := s.given[sym.text]
	if !isGiven || sym.kind != constantSymbol {
		return nil
	}
	if sym.body != nil {
		return sym.pos.Errorf("the constant %s is already defined here, so --const cannot set it: "+
			"leave out one of the two values", sym.text)
	}
	var err error
	sym.value, err = Given(sym.pos, sym.text, sym.typ, text, s.limits.Numbers)
	return err
}

// Given returns the value that the user's text gives to a constant, which is declared at pos.
func Given(pos expr.Pos, constant string, typ expr.Type, text string, limits rat.Limits) (*expr.Expr, error) {
	if value := parseValue(pos, text, typ, limits); value != nil {
		return value, nil
	}
	example := map[expr.Type]string{expr.Bool: "true", expr.Int: "3", expr.Real: "0.25 or 1/3"}
	return nil, pos.Errorf("the constant %s is %v, and --const gives it %s: give one value, such as %s",
		constant, typ, phrase.Quote(text), example[typ])
}

// parseValue returns the value of a type that text spells, perhaps as a calculation such as 1-1e-9, or nil.
func parseValue(pos expr.Pos, text string, typ expr.Type, limits rat.Limits) *expr.Expr {
	s := emptyScope(&network.Network{}, nil, mdp.Limits{Numbers: limits})
	p := newParser("", strings.ToLower(text), s.limits)
	n := p.expression()
	if !p.atEnd() || p.err != nil {
		return nil
	}
	wanted := expr.Real // also for an integer, which may be written 1e6
	if typ == expr.Bool {
		wanted = expr.Bool
	}
	e, err := s.value(n, nil, wanted, "")
	if err != nil {
		return nil
	}
	switch k, isWhole := whole(e.Value); {
	case typ == expr.Bool:
		return expr.Boolean(pos, e.IsTrue())
	case typ == expr.Real:
		return expr.Number(pos, e.Value)
	case isWhole:
		return expr.Integer(pos, k)
	}
	return nil
}

// whole returns x, if that is an integer of 64 bits.
func whole(x rat.Num) (int64, bool) {
	r := x.Rat()
	return r.Num().Int64(), r.IsInt() && r.Num().IsInt64()
}

// CheckGiven refuses a value for a constant that none of the files read so far declares.
func (s *Scope) CheckGiven() error {
	for _, text := range slices.Sorted(maps.Keys(s.given)) {
		if sym := s.names[text]; sym != nil && sym.kind == constantSymbol {
			continue
		}
		remedy := "check its spelling, or leave it out"
		if open := s.openConstants(); len(open) > 0 {
			remedy = "those left open are " + phrase.List(namesOf(open))
		}
		return fmt.Errorf("--const sets %s, and there is no constant of that name: %s", phrase.Quote(text), remedy)
	}
	return nil
}

// defineConstant does not insist on a value: log(10,2) has none here, but its floor has.
func (s *Scope) defineConstant(d declaration) (*expr.Expr, error) {
	e, err := s.resolve(d.body, nil)
	if err != nil {
		return nil, err
	}
	if !e.Type.Fits(d.typ) {
		keyword := map[expr.Type]string{expr.Bool: "bool", expr.Int: "int", expr.Real: "double"}
		return nil, d.pos.Errorf("the constant %s is %v, and its value is %v: declare it as const %s",
			d.text, d.typ, e.Type, keyword[e.Type])
	}
	if err := s.checkConstant(e, d.body, "the value of "+d.text); err != nil {
		return nil, err
	}
	if e.Type != d.typ {
		return expr.Apply(d.pos, expr.ToReal, e)
	}
	return e, nil
}

// checkConstant refuses an expression e, written as n, that reads a variable.
func (s *Scope) checkConstant(e *expr.Expr, n *node, what string) error {
	slots := expr.Reads(e)
	if len(slots) == 0 {
		return nil
	}
	return n.start().Errorf("%s depends on the variable %s: use only constants in it", what, s.network.Variables[slots[0]].Name)
}

// value returns the constant for which n stands.
func (s *Scope) value(n *node, r *renaming, typ expr.Type, what string) (*expr.Expr, error) {
	e, err := s.typed(n, r, typ, what)
	if err != nil {
		return nil, err
	}
	if err := s.checkConstant(e, n, what); err != nil {
		return nil, err
	}
	return expr.Evaluate(e)
}
