package drn

import (
	"bytes"
	"slices"

	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/marks"
	"dmdpcert/mdp/modelfile/internal/words"
)

// readState reads the words after "state".
func (r *reader) readState(line []words.Word) error {
	if len(line) == 0 {
		return r.in.Errorf("the state has no number: write a whole number from 0")
	}
	s, err := r.in.Index(line[0], "state", r.states)
	if err != nil {
		return err
	}
	if s != r.state+1 {
		return r.in.Errorf("state %d comes where state %d should: states must be listed in order, without gaps",
			s, r.state+1)
	}
	r.state = s
	r.hasAction = false
	r.list.AddStates(s + 1)
	r.b.SetLine(r.in.Line())
	r.b.Numbered(s) // in order, whether it has labels or not
	items := line[1:]
	r.exitRate = nil
	if len(items) > 0 && isExitRate(r.in.Bytes(items[0])) {
		if err := r.readExitRate(r.in.Bytes(items[0])[1:]); err != nil {
			return err
		}
		items = items[1:]
	}
	return r.readStateItems(r.in.Span(items))
}

func (r *reader) readExitRate(text []byte) error {
	if !r.list.Rates {
		return r.in.Errorf("the state has an exit rate, and @type is %s, not CTMC: export the model again", r.kind)
	}
	rate, err := r.number(text)
	r.exitRate = &rate
	return err
}

// readStateItems reads an observation, a bracket of rewards and labels. Storm names
// a label after any formula, such as !(busy), so its first character tells nothing:
// what is not exactly one of the others is a label.
func (r *reader) readStateItems(text []byte) error {
	observed := r.kind != "POMDP"
	paid := false
	for len(text) > 0 {
		var err error
		awaitsRewards := !paid && r.hasRewards()
		switch {
		case text[0] == '{' && (!observed || isObservation(text)):
			observed = true
			_, text, err = r.enclosed(text, '}')
		case text[0] == '[' && (opensNumber(text[1:]) || awaitsRewards):
			if paid {
				return r.in.Errorf("the state has two brackets of rewards: write them in one, as in [1, 2.5]")
			}
			paid = true
			text, err = r.readStateReward(text)
		default:
			text, err = r.readLabel(text)
		}
		if err != nil {
			return err
		}
	}
	return r.b.Err()
}

// isExitRate recognises the "!2.5" that follows the number of a state in continuous time.
func isExitRate(word []byte) bool {
	isMarked := len(word) > 1 && word[0] == '!'
	return isMarked && isDigit(word[1]) && len(bytes.Trim(word[1:], "0123456789.eE+-/")) == 0
}

// isObservation reports whether text begins like "{3}".
func isObservation(text []byte) bool {
	inside, _, closed := bytes.Cut(text[1:], []byte("}"))
	_, isNumber := textin.Whole(inside)
	return closed && isNumber
}

// opensNumber reports whether the text after a "[" begins as rewards do.
func opensNumber(text []byte) bool {
	text = trimLeft(text)
	return len(text) == 0 || isDigit(text[0]) || bytes.IndexByte([]byte("+-.$([]"), text[0]) >= 0
}

func (r *reader) readStateReward(text []byte) (rest []byte, err error) {
	reward, rest, err := r.readBracket(text)
	r.list.SetStateReward(r.state, r.list.Numbers.Add(reward))
	return rest, err
}

func (r *reader) readLabel(text []byte) (rest []byte, err error) {
	word, rest := textin.Word(text)
	if text[0] == '"' {
		word, rest, err = r.enclosed(text, '"')
		if err != nil {
			return nil, err
		}
	}
	label := string(word)
	if n := len(r.initial); label == "init" && (n == 0 || r.initial[n-1] != r.state) {
		r.initial = append(r.initial, r.state)
	}
	r.b.Label(r.b.Numbered(r.state), label)
	return rest, nil
}

// enclosed returns what lies between the first character of text and closing, and
// what follows from the next word on.
func (r *reader) enclosed(text []byte, closing byte) (inside, rest []byte, err error) {
	n := bytes.IndexByte(text[1:], closing)
	if n < 0 {
		return nil, nil, r.in.Errorf("the %c is never closed", text[0])
	}
	return text[1 : 1+n], trimLeft(text[n+2:]), nil
}

func trimLeft(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

// readComment keeps the variables that Storm writes below a state, as "//[x=0 & !b]".
func (r *reader) readComment(line []byte) {
	inside, opened := bytes.CutPrefix(line, []byte("//["))
	inside, closed := bytes.CutSuffix(inside, []byte("]"))
	isBelowState := r.state >= 0 && !r.hasAction
	if opened && closed && isBelowState {
		r.readVariables(inside)
	}
}

// readVariables reads "x=0 & !b", in which blanks mean nothing.
func (r *reader) readVariables(text []byte) {
	r.scratch = append(r.scratch[:0], text...)
	r.names = r.names[:0]
	r.values = r.values[:0]
	tight := slices.DeleteFunc(r.scratch, func(c byte) bool { return c <= ' ' })
	for item := range bytes.SplitSeq(tight, []byte("&")) {
		name, value, hasValue := bytes.Cut(item, []byte("="))
		switch {
		case len(item) == 0:
			continue
		case hasValue:
		case item[0] == '!':
			name = item[1:]
			value = []byte("false")
		default:
			value = []byte("true")
		}
		r.names = append(r.names, name)
		r.values = append(r.values, marks.Parse(value))
	}
	variables := &marks.Of(r.b).Variables
	variables.Set(r.b.Numbered(r.state), variables.Class(r.names), r.values)
}
