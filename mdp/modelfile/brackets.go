package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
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
	begins := func(start string) bool { return bytes.HasPrefix(body, []byte(start)) }
	isOther := begins("(define") || begins("[,1]") || begins("[1,] ") // PDDL, or a matrix as R prints it
	isList := kind == pylit.List && bytes.ContainsAny(body, "[{") && !isOther
	isData := kind == pylit.Dict || isList
	return isData && byExtension[f.extension()] != "csv" && !csvfile.Claims(f.head)
}

var errFound = errors.New("found")

// nativeKeys are the members of the native JSON.
var nativeKeys = []string{"states", "discount", "objective", "initial", "must_end", "horizon", "stages"}

// detectBrackets tells the kinds of JSON, and Python's printouts, by their keys.
func detectBrackets(body []byte, alone bool) (string, error) {
	if isJANI(body) {
		return jani, nil
	}
	if err := refuseOtherJSON(body); err != nil {
		return "", err
	}
	hasStates := bytes.Contains(body, []byte(`"states"`))
	isObject := body[0] == '{'
	key := firstKey(body)
	_, numbered := textin.Whole([]byte(key))
	switch {
	case holdsTables(body) || !alone && !hasStates:
		return "csv", nil
	case isObject && slices.Contains(nativeKeys, key):
		return "json", nil
	case key == "terminal" && !startsGymTable(body):
		return "json", nil
	case !isObject || numbered:
		return "gym", nil
	case hasStates || key == "": // the native reader says what is wrong
		return "json", nil
	case startsGymTable(body):
		return "gym", nil
	}
	return "", fmt.Errorf("no key is called transitions or P, and the layout is not known: "+
		"name that key with --transitions, or rewrite the file. %s", source.Layouts)
}

func firstKey(body []byte) string { return append(peek(body).Keys(), "")[0] }

// isJANI also knows a file with sorted members, whose version comes long after its start.
func isJANI(body []byte) bool {
	keys := peek(body).Keys()
	hasAutomata := slices.Contains(keys, "automata") && !slices.Contains(keys, "states")
	return hasAutomata || bytes.Contains(body, []byte(`"jani-version"`))
}

// refuseOtherJSON names the files that are given for a model by mistake.
func refuseOtherJSON(body []byte) error {
	has := func(text string) bool { return bytes.Contains(body, []byte(text)) }
	key := firstKey(body)
	switch {
	case key == "format" && has(`"dmdpcert-certificate"`):
		return errors.New("this is a certificate, not a model: check it with dmdpcert verify")
	case peek(body).Peek() == pylit.List && has(`"c"`) && has(`"index"`):
		return errors.New("this is a Storm scheduler, not a model: give it to dmdpcert audit with --policy")
	}
	return nil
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
	keys := r.Keys()
	if tables.IsKeyedTable(peek(body), keys) {
		return true
	}
	// The states of a Gymnasium table may have such names too.
	if startsGymTable(body) {
		return false
	}
	return slices.ContainsFunc(keys, tables.NamesPart) || listsStates(body)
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
			mayBeKey := tables.NamesPart(state) || state == "states" || state == "rates"
			if !mayBeKey || r.Peek() != pylit.List {
				return foundIf(r.Peek() == pylit.List)
			}
			return r.List(func() error { return findOutcome(r) })
		})
	})
}

// findOutcome returns errFound if a list of three or four comes next that is no row of probabilities.
func findOutcome(r *pylit.Reader) error {
	var fields []string
	err := r.List(func() error {
		if fields == nil && r.Peek() == pylit.List {
			return errAbsent // an array with an axis for the stage
		}
		field, err := r.Name()
		fields = append(fields, field)
		return err
	})
	if err != nil || len(fields) < 3 || len(fields) > 4 {
		return errAbsent
	}
	isWord := func(field string) bool {
		isSpelled := field != "" && (field[0] > '9' || field[0] == '(')
		return isSpelled && matrix.Special([]byte(field)) == matrix.Finite
	}
	return foundIf(isWord(fields[1]) || slices.ContainsFunc(fields[3:], isWord))
}
