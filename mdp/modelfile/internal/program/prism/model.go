package prism

import (
	"errors"
	"math"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// global stands for the module of a variable that belongs to none.
const global = -1

// A builder fills the network of a scope from the syntax of a model.
type builder struct {
	*Scope
	tree      *modelSyntax
	modules   []module
	variables []variable // by slot
}

type variable struct {
	variableSyntax
	module   int
	renaming *renaming
}

func (s *Scope) build(tree *modelSyntax) error {
	if len(tree.modules) == 0 {
		return tree.pos.Errorf("the model has no module: write its variables and commands between module and endmodule")
	}
	b := &builder{Scope: s, tree: tree}
	for _, step := range []func() error{
		func() error { return s.declare(tree.declarations) },
		b.copyModules,
		b.declareVariables,
		b.declareBuiltInLabels,
		s.checkDeclared,
		b.defineVariables,
		b.defineInitial,
		b.defineAutomata,
		b.compose,
		b.defineRewards,
	} {
		err := step()
		if _, isOpen := errors.AsType[*openConstant](err); isOpen {
			return s.allUndefined()
		}
		if err != nil {
			return err
		}
	}
	s.network.Labels = s.Labels()
	return nil
}

// declareVariables gives out the slots: first to the global variables, then by module.
func (b *builder) declareVariables() error {
	for _, v := range b.tree.globals {
		b.variables = append(b.variables, variable{v, global, nil})
	}
	for i, m := range b.modules {
		for _, v := range m.variables {
			if m.renaming != nil && m.renaming.of(v.name).text == v.text {
				return m.pos.Errorf("the module %s does not rename the variable %s: add %s=NEW to its renamings",
					m.text, v.text, v.text)
			}
			v.name = m.renaming.of(v.name)
			b.variables = append(b.variables, variable{v, i, m.renaming})
		}
	}
	for slot, v := range b.variables {
		if err := b.add(known(v.name, variableSymbol, expr.Var(v.pos, slot, v.typ))); err != nil {
			return err
		}
		b.network.Variables = append(b.network.Variables, network.Variable{Name: v.text, Pos: v.pos, Type: v.typ})
	}
	return nil
}

// declareBuiltInLabels comes after the variables, since its own take the last slots. So it must look for
// a label of the model that it has replaced.
func (b *builder) declareBuiltInLabels() error {
	b.addBuiltInLabels()
	for _, d := range b.tree.declarations {
		if d.kind == labelSymbol && b.labels[d.text].body == nil {
			return d.pos.Errorf("the label %q is built in: choose another name", d.text)
		}
	}
	return nil
}

func (b *builder) defineVariables() error {
	for slot, v := range b.variables {
		defined := &b.network.Variables[slot]
		var err error
		defined.Low, defined.High, err = b.rangeOf(v)
		if err != nil {
			return err
		}
		defined.Initial, err = b.initialValue(v, defined.Low, defined.High)
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) rangeOf(v variable) (low, high int64, _ error) {
	if v.typ == expr.Bool {
		return 0, 1, nil
	}
	if v.low == nil {
		return math.MinInt64, math.MaxInt64, nil
	}
	var ends [2]int64
	for i, n := range []*node{v.low, v.high} {
		e, err := b.value(n, v.renaming, expr.Int, "an end of the range of "+v.text)
		if err != nil {
			return 0, 0, err
		}
		ends[i] = e.Int64()
	}
	low, high = ends[0], ends[1]
	if low > high {
		return 0, 0, v.pos.Errorf("the range [%d..%d] of %s is empty: check its ends and their constants", low, high, v.text)
	}
	return low, high, nil
}

// initialValue returns nil if init ... endinit decides.
func (b *builder) initialValue(v variable, low, high int64) (*expr.Expr, error) {
	switch {
	case b.tree.initial != nil && v.initial != nil:
		return nil, v.initial.start().Errorf("%s has an initial value, and the model has init ... endinit: "+
			"move the value into that condition", v.text)
	case b.tree.initial != nil:
		return nil, nil
	case v.initial == nil && v.typ == expr.Bool:
		return expr.Boolean(v.pos, false), nil
	case v.initial == nil && v.low == nil:
		return expr.Integer(v.pos, 0), nil
	case v.initial == nil:
		return expr.Integer(v.pos, low), nil
	}
	e, err := b.value(v.initial, v.renaming, v.typ, "the initial value of "+v.text)
	if err != nil {
		return nil, err
	}
	if n := e.Int64(); n < low || n > high {
		return nil, v.initial.start().Errorf("the initial value %d of %s is outside its range [%d..%d]: change one of them",
			n, v.text, low, high)
	}
	return e, nil
}

func (b *builder) defineInitial() (err error) {
	b.network.Initial = expr.Boolean(b.tree.pos, true)
	if b.tree.initial != nil {
		b.network.Initial, err = b.typed(b.tree.initial, nil, expr.Bool, "the condition on the initial states")
	}
	return err
}
