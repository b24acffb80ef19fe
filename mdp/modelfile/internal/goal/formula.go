package goal

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"dmdpcert/internal/trusted/marks"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/mdp/modelfile/internal/program/prism"
	"dmdpcert/rat"
)

// operators are the characters that make a GOAL a formula, if it is no label and names no states.
const operators = "!&|=<>"

// A formula is a condition in the PRISM language on the labels and the variables of a model's states.
type formula struct {
	*question
	net    network.Network // has the model's variables, and then a boolean for each label
	slotOf map[string]int  // of each of the model's variables
}

// withFormula returns the states that satisfy text.
func (q *question) withFormula(text string) (stateSet, error) {
	f := &formula{question: q, slotOf: map[string]int{}}
	f.declareVariables()
	f.declareLabels()
	text, err := f.quoteLabels(text)
	if err != nil {
		return nil, err
	}
	e, err := prism.NewScope(&f.net, nil, nil, mdp.Limits{}).Formula("", text)
	if err != nil {
		return nil, withoutPlace(err)
	}
	return f.evaluate(e)
}

// withoutPlace returns the cause of a fault, whose column counts the quotes that were added.
func withoutPlace(err error) error {
	if fault, ok := errors.AsType[*mdp.InputError](err); ok && errors.Unwrap(fault.Err) != nil {
		return errors.Unwrap(fault.Err)
	}
	return err
}

var typeOfKind = map[marks.Kind]expr.Type{marks.Boolean: expr.Bool, marks.Integer: expr.Int, marks.Text: expr.Real}

// declareVariables gives each variable the widest type that it has in any state.
func (f *formula) declareVariables() {
	variables := &marks.Of(f.m).Variables
	for s := range f.m.States() {
		for name, value := range variables.At(s) {
			slot, known := f.slotOf[name]
			if !known {
				slot = len(f.net.Variables)
				f.slotOf[name] = slot
				f.net.Variables = append(f.net.Variables, network.Variable{Name: name})
			}
			v := &f.net.Variables[slot]
			v.Type = max(v.Type, typeOfKind[value.Kind])
		}
	}
}

func (f *formula) declareLabels() {
	for _, name := range marks.Of(f.m).Labels.Names() {
		holds := expr.Var(expr.Pos{}, len(f.net.Variables), expr.Bool)
		f.net.Labels = append(f.net.Labels, network.Label{Name: name, Holds: holds})
		f.net.Variables = append(f.net.Variables, network.Variable{Name: name, Role: network.Transient})
	}
}

// quoteLabels lets a label go without the quotes that PRISM wants, and that a shell would remove.
func (f *formula) quoteLabels(text string) (quoted string, err error) {
	word := regexp.MustCompile(`"[^"]*"|[^!&|()\s"]+`)
	quoted = word.ReplaceAllStringFunc(text, func(word string) string {
		labelled := f.withLabel(word)
		slot, isVariable := f.slotOf[word]
		switch {
		case labelled == nil:
			return word
		case !isVariable:
			return `"` + word + `"`
		case f.net.Variables[slot].Type == expr.Bool && !f.agrees(slot, labelled):
			err = fmt.Errorf(`%s is both a label and a variable, and they differ: write "%[1]s" or %[1]s=true`, word)
		}
		return word
	})
	return quoted, err
}

// agrees reports whether a boolean variable holds in just these states.
func (f *formula) agrees(slot int, states stateSet) bool {
	holds, _ := f.evaluate(expr.Var(expr.Pos{}, slot, expr.Bool))
	return slices.Equal(holds, states)
}

func (f *formula) evaluate(e *expr.Expr) (stateSet, error) {
	var variables []int
	labelled := map[int]stateSet{}
	for _, slot := range expr.Reads(e) {
		v := f.net.Variables[slot]
		if v.Role == network.Stored {
			variables = append(variables, slot)
			continue
		}
		labelled[slot] = f.withLabel(v.Name)
		if labelled[slot] == nil { // "init" or "deadlock", which a source model always has
			return nil, fmt.Errorf("the model has no label %q", v.Name)
		}
	}
	machine := expr.NewMachine(len(f.net.Variables))
	holds := machine.Bool(e)
	states := make(stateSet, f.m.States())
	for s := range states {
		for slot, set := range labelled {
			machine.Ints[slot] = bit(set[s])
		}
		err := f.load(machine, s, variables)
		states[s] = holds()
		if err := cmp.Or(err, withoutPlace(machine.Fault())); err != nil {
			return nil, fmt.Errorf("in state %q, %w", f.m.StateName(s), err)
		}
	}
	return states, nil
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// load gives the machine the values that some variables have in state s.
func (f *formula) load(machine *expr.Machine, s int, slots []int) error {
	for _, slot := range slots {
		v := f.net.Variables[slot]
		value := f.valueAt(s, v.Name)
		switch {
		case value.Kind == marks.Absent:
			return fmt.Errorf("%s has no value", v.Name)
		case v.Type == expr.Real:
			x, err := rat.Parse(value.String())
			if err != nil {
				return fmt.Errorf("%s is %s, which is no number", v.Name, phrase.Quote(value.String()))
			}
			machine.Reals[slot] = x
		case typeOfKind[value.Kind] != v.Type:
			return fmt.Errorf("%s is a boolean, and in other states a number", v.Name)
		default:
			machine.Ints[slot] = value.Number
		}
	}
	return nil
}

func (q *question) valueAt(s int, variable string) marks.Value {
	for name, value := range marks.Of(q.m).Variables.At(s) {
		if name == variable {
			return value
		}
	}
	return marks.Value{}
}
