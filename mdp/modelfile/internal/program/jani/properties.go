package jani

import (
	"slices"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

var (
	measureOps = []string{"filter", "Pmin", "Pmax", "Emin", "Emax", "Smin", "Smax"}
	pathOps    = []string{"U", "W", "R", "F", "G", "X"}
)

// properties reads those of the file. A fault in one is its own.
func (r *reader) properties(list *node, instances []*instance) (properties []network.Property) {
	r.byName(r.list(list))
	if r.failed() {
		return nil
	}
	s := r.propertyScope(instances)
	for _, n := range r.list(list) {
		head := network.Property{Name: n.get("name").word(), Pos: r.pos(n), Text: r.spell(n.get("expression"))}
		p := head
		f := r.attempt(func() {
			r.object(n, "name", "expression")
			s.question(r.need(n, "expression"), &p)
		})
		if f != nil {
			p = f.of(head)
		}
		properties = append(properties, p)
	}
	return properties
}

func (f *failure) of(p network.Property) network.Property {
	p.Unsupported = f.unsupported
	if f.unsupported == "" {
		p.Fault = f.err
	}
	return p
}

// propertyScope has the global names, and the local variables that show under their own names.
func (r *reader) propertyScope(instances []*instance) scope {
	s := scope{reader: r, names: newNames(r.globals), moment: inState, states: map[string]*expr.Expr{}}
	uses := map[string]int{}
	for _, a := range instances {
		for name, meaning := range a.names.symbols {
			uses[name]++
			s.names.symbols[name] = meaning
			if uses[name] > 1 {
				delete(s.names.symbols, name)
			}
		}
	}
	s.states["initial"] = r.builtIn("init", network.IsInitial)
	s.states["deadlock"] = r.builtIn("deadlock", network.IsDeadlock)
	return s
}

func (r *reader) builtIn(name string, role network.Role) *expr.Expr {
	v := network.Variable{Name: name, Type: expr.Bool, Role: role, High: 1, Initial: expr.Boolean(r.pos(nil), false)}
	r.net.Variables = append(r.net.Variables, v)
	return expr.Var(r.pos(nil), len(r.net.Variables)-1, expr.Bool)
}

func (s scope) question(n *node, p *network.Property) {
	inner, threshold := s.threshold(n)
	if inner.op() != "filter" {
		p.Threshold = threshold
		s.measure(inner, p)
		return
	}
	s.object(inner, "op", "fun", "values", "states")
	var values *node
	values, p.Threshold = s.threshold(s.need(inner, "values"))
	s.measure(values, p)
	if !s.failed() {
		s.filter(inner, threshold, p)
	}
}

// filterOps has PRISM's word for each function of a filter.
var filterOps = map[string]string{
	"min": "min", "max": "max", "sum": "sum", "avg": "avg", "count": "count", "∀": "forall", "∃": "exists",
	"values": "state",
}

func (s scope) filter(n *node, threshold *network.Threshold, p *network.Property) {
	fun, states := s.name(s.need(n, "fun")), s.need(n, "states")
	f := &network.Filter{Op: filterOps[fun], States: s.typed(states, expr.Bool), Threshold: threshold}
	isBoolean := p.Threshold != nil || p.Measure == network.StateValue && p.Goal.Type == expr.Bool
	takesBoolean := fun == "count" || fun == "∀" || fun == "∃"
	switch {
	case f.Op == "":
		s.refuse(n, "it has the filter %s", phrase.Quote(fun))
	case fun != "values" && takesBoolean != isBoolean:
		s.fail(n, "the filter %s does not fit its values: count, ∀ and ∃ take booleans, and the others numbers", fun)
	case threshold != nil && isBoolean && fun != "count":
		s.fail(n, "this filter gives a boolean, which cannot be compared with a number")
	case fun != "values" || states.op() != "initial" || threshold != nil:
		p.Filter = f
	}
}

// relations has, for each comparison, that with its sides swapped and that which is its negation.
var relations = map[expr.Op]struct{ swapped, negated expr.Op }{
	expr.Lt: {expr.Gt, expr.Ge}, expr.Le: {expr.Ge, expr.Gt},
	expr.Gt: {expr.Lt, expr.Le}, expr.Ge: {expr.Le, expr.Lt},
	expr.Eq: {expr.Eq, expr.Ne}, expr.Ne: {expr.Ne, expr.Eq},
}

// threshold splits the comparison of a measure with a constant. It returns anything else as it is.
func (s scope) threshold(n *node) (measure *node, t *network.Threshold) {
	if n.op() == "¬" {
		s.object(n, "op", "exp")
		measure, t = s.threshold(n.get("exp"))
		if t == nil {
			return n, nil
		}
		t.Relation = relations[t.Relation].negated
		return measure, t
	}
	relation, measure, bound := binaryOps[n.op()], n.get("left"), n.get("right")
	if _, ok := relations[relation]; !ok {
		return n, nil
	}
	if !isMeasure(measure) {
		relation, measure, bound = relations[relation].swapped, bound, measure
	}
	if !isMeasure(measure) || bound == nil {
		return n, nil
	}
	s.object(n, "op", "left", "right")
	return measure, &network.Threshold{Relation: relation, Bound: s.constant(bound, expr.Real).Value}
}

func isMeasure(n *node) bool { return slices.Contains(measureOps, n.op()) }

func (s scope) measure(n *node, p *network.Property) {
	switch n.op() {
	case "Pmin", "Pmax":
		s.object(n, "op", "exp")
		s.path(s.need(n, "exp"), p)
	case "Emin", "Emax":
		s.expectation(n, p)
	case "Smin", "Smax":
		s.longRun(n, p)
	default:
		p.Measure, p.Goal = network.StateValue, s.operand(n)
		return
	}
	switch {
	case s.net.Kind != network.MDP:
	case strings.HasSuffix(n.op(), "min"):
		p.Direction = network.Least
	default:
		p.Direction = network.Greatest
	}
}
