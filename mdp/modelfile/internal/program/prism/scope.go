package prism

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// A Scope holds the names that properties and formulas may use. It is not safe for concurrent use.
type Scope struct {
	network *network.Network
	given   map[string]string
	limits  mdp.Limits

	names      map[string]*symbol // constants, formulas and variables
	labels     map[string]*symbol
	properties map[string]*symbol
	declared   []*symbol // the constants, formulas and labels, in order

	depth int // of the recursion in resolve
}

type symbolKind string

const (
	constantSymbol symbolKind = "constant"
	formulaSymbol  symbolKind = "formula"
	labelSymbol    symbolKind = "label"
	variableSymbol symbolKind = "variable"
	propertySymbol symbolKind = "property"
)

// A symbol is something with a name. Its meaning is worked out when it is first needed.
type symbol struct {
	declaration
	supply func() (*expr.Expr, error) // if it comes from another reader

	value *expr.Expr
	err   error
	busy  bool // its meaning is being worked out, so to meet it again is a cycle
}

func emptyScope(n *network.Network, given map[string]string, limits mdp.Limits) *Scope {
	return &Scope{
		network: n, given: given, limits: limits.WithDefaults(),
		names: map[string]*symbol{}, labels: map[string]*symbol{}, properties: map[string]*symbol{},
	}
}

// NewScope returns the scope of a model that is not in the PRISM language: the stored variables, labels and
// rewards of n, and further names with the functions that give their meaning. It adds to n the variables behind
// the labels "init" and "deadlock", unless n has them. The constants of property files take their values from given.
func NewScope(n *network.Network, names map[string]func() (*expr.Expr, error),
	given map[string]string, limits mdp.Limits) *Scope {
	s := emptyScope(n, given, limits)
	for text, supply := range names {
		s.names[text] = &symbol{declaration: declaration{name: name{text: text}, kind: constantSymbol}, supply: supply}
	}
	for slot, v := range n.Variables {
		if v.Role == network.Stored {
			s.names[v.Name] = known(name{v.Name, v.Pos}, variableSymbol, expr.Var(v.Pos, slot, v.Type))
		}
	}
	s.addBuiltInLabels()
	for _, label := range n.Labels {
		s.labels[label.Name] = known(name{label.Name, label.Holds.Pos}, labelSymbol, label.Holds)
		s.declared = append(s.declared, s.labels[label.Name])
	}
	return s
}

func known(n name, kind symbolKind, value *expr.Expr) *symbol {
	return &symbol{declaration: declaration{name: n, kind: kind}, value: value}
}

func (s *Scope) addBuiltInLabels() {
	n := s.network
	for _, builtIn := range []network.Variable{
		{Name: "init", Type: expr.Bool, Role: network.IsInitial, High: 1},
		{Name: "deadlock", Type: expr.Bool, Role: network.IsDeadlock, High: 1},
	} {
		slot := slices.IndexFunc(n.Variables, func(v network.Variable) bool { return v.Role == builtIn.Role })
		if slot < 0 {
			slot = len(n.Variables)
			builtIn.Initial = expr.Boolean(expr.Pos{}, false)
			n.Variables = append(n.Variables, builtIn)
		}
		s.labels[builtIn.Name] = known(name{text: builtIn.Name}, labelSymbol, expr.Var(expr.Pos{}, slot, expr.Bool))
	}
}

// add gives a symbol its name, which must be new.
func (s *Scope) add(sym *symbol) error {
	table := s.names
	switch sym.kind {
	case labelSymbol:
		table = s.labels
	case propertySymbol:
		table = s.properties
	}
	if first := table[sym.text]; first != nil {
		return sym.pos.Errorf("%s is already the name of a %s%s: choose another",
			phrase.Quote(sym.text), first.kind, declaredAt(first.pos, sym.pos))
	}
	table[sym.text] = sym
	return nil
}

// declaredAt says where first is, for a message about the place here.
func declaredAt(first, here expr.Pos) string {
	switch {
	case first.Line == 0:
		return ""
	case first.File != here.File:
		return fmt.Sprintf(", in line %d of %s", first.Line, first.File)
	}
	return fmt.Sprintf(", in line %d", first.Line)
}

func (s *Scope) declare(declarations []declaration) error {
	for _, d := range declarations {
		sym := &symbol{declaration: d}
		if err := s.add(sym); err != nil {
			return err
		}
		s.declared = append(s.declared, sym)
		if err := s.takeGiven(sym); err != nil {
			return err
		}
	}
	return nil
}

// checkDeclared finds the faults of declarations that nothing may use. To need an open constant is not yet one.
func (s *Scope) checkDeclared() error {
	for _, sym := range s.declared {
		_, err := s.meaning(sym, sym.pos)
		_, isOpen := errors.AsType[*openConstant](err)
		_, isUnsupported := errors.AsType[unsupported](err)
		if err != nil && !isOpen && !isUnsupported {
			return err
		}
	}
	return nil
}

// Labels returns those of the model and of the property files, but for any that need a constant with no value.
func (s *Scope) Labels() []network.Label {
	var labels []network.Label
	for _, sym := range s.declared {
		if sym.kind == labelSymbol && sym.value != nil {
			labels = append(labels, network.Label{Name: sym.text, Holds: sym.value})
		}
	}
	return labels
}

// meaning returns the expression for which a symbol stands, where it is used at a place.
func (s *Scope) meaning(sym *symbol, use expr.Pos) (*expr.Expr, error) {
	switch {
	case sym.value != nil:
		return usedAt(sym.value, use), nil
	case sym.err != nil:
		return nil, sym.err
	case sym.supply != nil:
		return sym.supply()
	case sym.body == nil:
		return nil, sym.pos.Errorf("%w", &openConstant{[]string{sym.text}})
	case sym.busy:
		return nil, circular(sym, use)
	}
	sym.busy = true
	switch sym.kind {
	case constantSymbol:
		sym.value, sym.err = s.defineConstant(sym.declaration)
	case labelSymbol:
		sym.value, sym.err = s.typed(sym.body, nil, expr.Bool, "a label")
	default:
		sym.value, sym.err = s.resolve(sym.body, nil)
	}
	sym.busy = false
	return s.meaning(sym, use)
}

// usedAt moves a constant or a variable to the place of its use, which is where a fault with its type is.
func usedAt(e *expr.Expr, use expr.Pos) *expr.Expr {
	if len(e.Args) > 0 {
		return e
	}
	moved := *e
	moved.Pos = use
	return &moved
}

func circular(sym *symbol, use expr.Pos) error {
	return use.Errorf("the %s %s is defined in terms of itself: break the cycle", sym.kind, phrase.Quote(sym.text))
}

// lookUp returns the meaning of a constant, a formula or a variable.
func (s *Scope) lookUp(n name) (*expr.Expr, error) {
	if sym := s.names[n.text]; sym != nil {
		return s.meaning(sym, n.pos)
	}
	remedy := "check its spelling, or declare it"
	for _, other := range slices.Sorted(maps.Keys(s.names)) {
		if strings.EqualFold(other, n.text) {
			remedy = "write " + other
		}
	}
	if s.labels[n.text] != nil {
		remedy = "a label is written in double quotes"
	}
	return nil, n.pos.Errorf("%s is not a variable, a constant or a formula: %s", phrase.Quote(n.text), remedy)
}

// lookUpLabel returns the meaning of a label, or else of the property with that name.
func (s *Scope) lookUpLabel(n name) (*expr.Expr, error) {
	if sym := s.labels[n.text]; sym != nil {
		return s.meaning(sym, n.pos)
	}
	if sym := s.properties[n.text]; sym != nil {
		return s.meaning(sym, n.pos)
	}
	remedy := "the labels are " + phrase.List(slices.Sorted(maps.Keys(s.labels)))
	if sym := s.names[n.text]; sym != nil {
		remedy = fmt.Sprintf("write the %s without quotes", sym.kind)
	}
	return nil, n.pos.Errorf("there is no label %s: %s", phrase.Quote(n.text), remedy)
}
