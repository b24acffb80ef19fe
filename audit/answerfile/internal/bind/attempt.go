package bind

import (
	"fmt"
	"slices"
	"strconv"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/rat"
)

// An attempt reads entries in one way, and notes what it met.
type attempt struct {
	*binder
	numbering numbering
	vector    *rat.Vector
	infinite  []int8  // the signs of its infinite entries, or nil
	stages    *Staged // with a finite horizon: what follows the vector

	usedNumbering bool // some action was told by its number or its place
	greatest      int  // of the numbers that stood for actions
	excused       bool // a number that fits no action was let pass, where it could not matter
	turned        bool // the file has a row for each action
	rescaled      int  // states whose probabilities were divided by their sum

	// In words.
	ofStates, ofActions, ofRows string
	byPosition                  bool // the file has no names for the states
	remarks, notices            []string
}

func (b *binder) newAttempt(n numbering) *attempt {
	return &attempt{binder: b, numbering: n, vector: b.newVector()}
}

func (b *binder) newVector() *rat.Vector {
	if b.role == content.Values {
		return rat.NewVector(b.m.States())
	}
	return rat.NewVector(b.m.Actions())
}

func (a *attempt) read(src source, entries *content.Node) error {
	if a.horizon != nil {
		return a.eachStage(src, entries)
	}
	return a.readRow(src, entries)
}

// readRow reads an entry for each state.
func (a *attempt) readRow(src source, entries *content.Node) error {
	switch a.role {
	case content.Values:
		return a.values(entries, src.denominator)
	case content.Q:
		return a.q(entries)
	}
	_, err := a.eachState(entries, a.decision)
	return err
}

// describe returns how the entries were read, in words.
func (a *attempt) describe() []string {
	if a.rescaled > 0 {
		a.notices = append(a.notices, "the policy's probabilities miss 1 by rounding at "+
			phrase.Count(a.rescaled, "state")+", and were divided by their sum")
	}
	isFromSource := a.m.Valuation(0) == a.m.StateName(0)
	if isFromSource && a.byPosition {
		a.notices = append(a.notices, "the file gives states by their positions, and other tools put those of a "+
			"source model in other orders: if it is from one, audit it against that tool's export of the model")
	}
	rows := a.ofRows
	if a.turned {
		rows = "a row for each action"
	}
	return append([]string{rows, a.ofStates, a.ofActions}, a.remarks...)
}

// noteHeadings notes names of columns that were taken for the model's numbered actions.
func (a *attempt) noteHeadings(headings []string) {
	if headings == nil {
		return
	}
	a.ofActions = fmt.Sprintf("%s as the actions %s", phrase.List(headings), phrase.List(a.actions.columns))
	a.notices = append(a.notices, "the model numbers its actions, so the names in the file are taken in their order: "+
		a.ofActions)
}

// eachState calls do on the entry of each state in a dictionary, or in a list in the
// model's order. It returns which states have one.
func (a *attempt) eachState(n *content.Node, do func(s int, entry *content.Node) error) ([]bool, error) {
	if n.Kind == content.Dict {
		return a.eachNamedState(n, do)
	}
	if len(n.Items) != a.m.States() {
		return nil, a.Errorf(nil, "the length of the %s is %d, and the model has %s: "+
			"give one entry for each state in order, or name the states",
			a.role, len(n.Items), phrase.Count(a.m.States(), "state"))
	}
	a.ofStates = "states in the model's order"
	a.byPosition = true
	for s := range n.Items {
		if err := do(s, &n.Items[s]); err != nil {
			return nil, err
		}
	}
	return slices.Repeat([]bool{true}, a.m.States()), nil
}

func (a *attempt) eachNamedState(n *content.Node, do func(s int, entry *content.Node) error) ([]bool, error) {
	keys := n.Keys()
	from, err := a.decideStates(keys)
	if err != nil {
		return nil, err
	}
	a.ofStates = "states by name"
	given := make([]bool, a.m.States())
	for i, key := range keys {
		entry := &n.Items[i]
		s, ok := a.states.find(key, from)
		if !ok {
			return nil, a.noState(entry, key, keys)
		}
		if given[s] {
			return nil, a.Errorf(entry, "state %q is given twice: remove one", a.m.StateName(s))
		}
		given[s] = true
		if i == 0 && key != a.m.StateName(s) {
			a.describeStates(key, s)
		}
		if err := do(s, entry); err != nil {
			return nil, err
		}
	}
	return given, nil
}

// describeStates notes how a key that is not the name of state s stands for it.
func (a *attempt) describeStates(key string, s int) {
	if number, ok := content.Integer(key); ok && strconv.Itoa(number) != a.m.StateName(s) {
		a.ofStates = fmt.Sprintf("states numbered from %d", number-s)
		a.byPosition = true
	} else if !ok && a.m.Valuation(s) != "" {
		a.ofStates = "states by their variables"
	}
}

// findAction returns the action of state s that text stands for. exists says whether
// it stands for one in any state.
func (a *attempt) findAction(s int, text string) (action int, ok, exists bool) {
	number, isInteger := content.Integer(text)
	if !isInteger {
		name, exists := a.actions.spell(text)
		action, ok = a.actions.named(s, name)
		if ok && a.ofActions == "" {
			a.ofActions = "actions by name"
		}
		return action, ok, exists
	}
	if !a.usedNumbering {
		a.usedNumbering = true
		a.describeNumbering(fmt.Sprintf("actions numbered from %d", a.numbering.from))
	}
	a.greatest = max(a.greatest, number)
	return a.actions.numberedAction(s, number, a.numbering)
}

func (a *attempt) describeNumbering(plain string) {
	switch n := a.numbering; {
	case n.by == ByName && n.from == 0 && a.actions.least != 0:
		a.ofActions = "actions by name"
	case n.by == ByName || a.actions.uniform:
		a.ofActions = plain
	case n.by == ByColumn:
		a.ofActions = plain + " among " + phrase.List(a.actions.columns)
	default:
		a.ofActions = plain + " within each state"
	}
}

func (a *attempt) noAction(at *content.Node, s int, text string) error {
	what := fmt.Sprintf("state %q has no action %s (it has %s)",
		a.m.StateName(s), textin.Quote(text), a.actions.listed(s))
	if content.IsInteger(text) {
		return &misfit{at.Line, what, "check that the answer is for this model"}
	}
	return a.Errorf(at, "%s: check the name, and that the answer is for this model", what)
}
