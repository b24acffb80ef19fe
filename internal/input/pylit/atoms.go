package pylit

import (
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/rat"
)

// Atom reads a number, a word or a string. Its text is valid until the next read.
func (r *Reader) Atom() ([]byte, error) {
	err := r.value(Atom, "a number or a string", func() error {
		r.atom = append(r.atom[:0], r.token...)
		if r.kind == word && string(r.atom) == "..." {
			r.scanned = true
			return r.unexpected("")
		}
		return nil
	})
	return r.atom, err
}

// Number reads a number, or a string that holds one, exactly.
func (r *Reader) Number() (rat.Num, error) {
	text, err := r.Atom()
	if err != nil {
		return rat.Num{}, err
	}
	x, err := r.limits.Numbers.Parse(text)
	if err != nil {
		return x, r.Errorf("%w", err)
	}
	return x, nil
}

// Bool reads True, true, np.True_ or 1, or their opposites.
func (r *Reader) Bool() (bool, error) {
	text, err := r.Atom()
	if err != nil {
		return false, err
	}
	switch string(text) {
	case "True", "true", "np.True_", "1", "1.0", "1.":
		return true, nil
	case "False", "false", "np.False_", "0", "0.0", "0.":
		return false, nil
	}
	return false, r.Errorf("expected true or false, and found %s", textin.Quote(text))
}

// Name reads an atom, or a tuple of names, which it spells as Python does: "(0, 1)".
// A whole number such as 3.0 is spelled 3, which is the same key to Python.
func (r *Reader) Name() (string, error) {
	if r.Peek() != List {
		isWord := r.kind == word
		text, err := r.Atom()
		whole, rest, hasPoint := strings.Cut(string(text), ".")
		endsInZeros := hasPoint && strings.Trim(rest, "0") == ""
		if isWord && whole != "" && endsInZeros {
			return whole, err
		}
		return string(text), err
	}
	var parts []string
	size := 0
	err := r.List(func() error {
		part, err := r.Name()
		parts = append(parts, part)
		size += len(part) + 16 // with the header of its string
		if size > r.longest {
			return r.Errorf("%w", textin.TooLong(r.limits))
		}
		return err
	})
	return "(" + strings.Join(parts, ", ") + ")", err
}
