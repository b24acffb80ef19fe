package modelfile

import (
	"bytes"
	"errors"
	"slices"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/tables"
)

func peek(body []byte) *pylit.Reader { return pylit.NewReader(bytes.NewReader(body), "", mdp.Limits{}) }

// hasBrackets reports whether the text is JSON, or a list or a dictionary as Python prints them.
func (f *file) hasBrackets() bool {
	body := uncommented(f.head)
	if bytes.HasPrefix(body, []byte("{")) {
		return true
	}
	kind := peek(body).Peek()
	isList := kind == pylit.List && bytes.ContainsAny(body, "[{") && !bytes.HasPrefix(body, []byte("(define")) &&
		!bytes.HasPrefix(body, []byte("[,1]")) && !bytes.HasPrefix(body, []byte("[1,] ")) // a matrix as R prints it
	return (kind == pylit.Dict || isList) && byExtension[f.extension()] != "csv" && !csvfile.Claims(f.head)
}

var errFound = errors.New("found")

// topKeys returns the keys of a dictionary, as far as body goes.
func topKeys(body []byte) (keys []string) {
	r := peek(body)
	_ = r.Dict(func(key string) error { // body may be cut anywhere
		keys = append(keys, key)
		return r.Skip()
	})
	return keys
}

// detectBrackets tells the kinds of JSON, and Python's printouts, by their keys.
func detectBrackets(body []byte, alone bool) (string, error) {
	has := func(text string) bool { return bytes.Contains(body, []byte(text)) }
	isList := peek(body).Peek() == pylit.List
	key := append(topKeys(body), "")[0]
	_, numbered := textin.Whole([]byte(key))
	hasAutomata := slices.Contains([]string{"automata", "actions", "constants"}, key) && has(`"locations"`)
	switch {
	case has(`"jani-version"`) || hasAutomata:
		return "", errors.New(janiModel)
	case key == "format" && has(`"dmdpcert-certificate"`):
		return "", errors.New("this is a certificate, not a model: check it with dmdpcert verify")
	case isList && has(`"c"`) && has(`"index"`):
		return "", errors.New("this is a Storm scheduler, not a model: give it to dmdpcert audit with --policy")
	case holdsTables(body) || !alone && !has(`"states"`):
		return "csv", nil
	case slices.Contains([]string{"states", "discount", "objective", "initial"}, key) && body[0] == '{':
		return "json", nil
	case numbered || isList || body[0] != '{' || !has(`"states"`) && startsGymTable(body):
		return "gym", nil
	}
	return "json", nil
}

// holdsTables reports whether body is an object with arrays or tables under their
// usual names, or a list of objects with one transition each.
func holdsTables(body []byte) bool {
	r := peek(body)
	if r.Peek() == pylit.List {
		return errFound == r.List(func() error {
			return r.Dict(func(string) error { return foundIf(r.Peek() == pylit.Atom) })
		})
	}
	// The states of a Gymnasium table may have such names too.
	if startsGymTable(body) {
		return false
	}
	return slices.ContainsFunc(topKeys(body), tables.NamesPart) || listsStates(body)
}

// listsStates reports whether "states" is a list, which it never is in the native JSON.
func listsStates(body []byte) bool {
	r := peek(body)
	return errFound == r.Dict(func(key string) error {
		if key != "states" {
			return r.Skip()
		}
		return foundIf(r.Peek() == pylit.List && len(body) > 4096) // the arrays are beyond body
	})
}

var errAbsent = errors.New("not found")

func foundIf(found bool) error {
	if found {
		return errFound
	}
	return errAbsent
}

// startsGymTable reports whether body begins as {state: {action: [ does. If the state
// is called as an array would be, an outcome must follow: [(p, t, r, terminated).
func startsGymTable(body []byte) bool {
	r := peek(body)
	return errFound == r.Dict(func(state string) error {
		return r.Each(func(string) error {
			mayBeKey := tables.NamesPart(state) || state == "states"
			if !mayBeKey || r.Peek() != pylit.List {
				return foundIf(r.Peek() == pylit.List)
			}
			return r.List(func() error { return findOutcome(r) })
		})
	})
}

// findOutcome returns errFound if a list of four comes next that is no row of probabilities.
func findOutcome(r *pylit.Reader) error {
	var fields []string
	err := r.List(func() error {
		field, err := r.Name()
		fields = append(fields, field)
		return err
	})
	if err != nil || len(fields) != 4 {
		return errAbsent
	}
	isWord := func(field string) bool { return field != "" && (field[0] > '9' || field[0] == '(') }
	return foundIf(isWord(fields[1]) || isWord(fields[3]))
}
