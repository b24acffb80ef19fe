package goal

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// operators are those of PRISM and Storm: ! binds more tightly than &, and & than |.
const operators = "!&|"

// A formula evaluates labels that are joined by operators and brackets.
type formula struct {
	*question
	tokens []string
}

// withFormula returns the states that satisfy text.
func (q *question) withFormula(text string) (stateSet, error) {
	token := regexp.MustCompile(`"[^"]*"|[!&|()]|[^!&|()\s]+`)
	f := &formula{question: q, tokens: token.FindAllString(text, -1)}
	states, err := f.either()
	if err == nil && len(f.tokens) > 0 {
		return nil, fmt.Errorf("%q needs & or | before it", f.tokens[0])
	}
	return states, err
}

func (f *formula) skip(token string) bool {
	found := len(f.tokens) > 0 && f.tokens[0] == token
	if found {
		f.tokens = f.tokens[1:]
	}
	return found
}

func (f *formula) either() (stateSet, error) {
	return f.joined("|", f.both, func(x, y bool) bool { return x || y })
}

func (f *formula) both() (stateSet, error) {
	return f.joined("&", f.operand, func(x, y bool) bool { return x && y })
}

func (f *formula) joined(operator string, part func() (stateSet, error), join func(x, y bool) bool) (stateSet, error) {
	states, err := part()
	for err == nil && f.skip(operator) {
		var others stateSet
		others, err = part()
		for s := range others {
			states[s] = join(states[s], others[s])
		}
	}
	return states, err
}

func (f *formula) operand() (stateSet, error) {
	if len(f.tokens) == 0 {
		return nil, errors.New("a label is missing at the end")
	}
	token := f.tokens[0]
	f.tokens = f.tokens[1:]
	switch {
	case token == "!":
		states, err := f.operand()
		for s := range states {
			states[s] = !states[s]
		}
		return states, err
	case token == "(":
		states, err := f.either()
		if err == nil && !f.skip(")") {
			return nil, errors.New("a bracket is not closed")
		}
		return states, err
	case strings.Contains(operators+")", token):
		return nil, fmt.Errorf("a label is missing before %q", token)
	}
	label, _ := unquote(token)
	if states := f.withLabel(label); states != nil {
		return states, nil
	}
	return nil, fmt.Errorf("the model has no label %q", label)
}
