package layout

import (
	"errors"
	"fmt"
	"strings"
)

// A Reading is one way to read an array of probabilities.
type Reading struct {
	Order string
	Grid
}

// Readings returns every way to read probabilities of a shape, the usual ones first.
// A matrix is read as square matrices below or beside each other.
func Readings(shape []int) (readings []Reading) {
	switch {
	case len(shape) == 3:
		for _, order := range []string{"ast", "sat", "sta", "ats", "tsa", "tas"} {
			g := NewGrid(shape[strings.IndexByte(order, 's')], shape[strings.IndexByte(order, 'a')])
			if g.Fits(order, shape) {
				readings = append(readings, Reading{order, g})
			}
		}
	case len(shape) != 2 || shape[0] == 0 || shape[1] == 0:
	case shape[0]%shape[1] == 0:
		g := NewGrid(shape[1], shape[0]/shape[1])
		readings = []Reading{{"sat", g}, {"ast", g}, {"ats", g}}
	case shape[1]%shape[0] == 0:
		readings = []Reading{{"sat", NewGrid(shape[0], shape[1]/shape[0])}}
	}
	return readings
}

// Transitions returns how to read probabilities of a shape. given is the user's
// order, or "". If the shape leaves the order open, settled is false.
func Transitions(shape []int, given string) (r Reading, settled bool, err error) {
	readings := Readings(shape)
	switch {
	case given != "" && len(given) != 3:
		return r, false, errors.New("--axes needs all three of s, a and t, as in ast")
	case len(shape) != 2 && len(shape) != 3:
		return r, false, fmt.Errorf("the shape is %v, and transitions have two or three axes", shape)
	case len(readings) == 0 && len(shape) == 2:
		return r, false, fmt.Errorf("the shape %v is not a stack of square matrices: give a row and a column "+
			"for each state, or add QuantEcon's s_indices and a_indices", shape)
	case len(readings) == 0:
		return r, false, fmt.Errorf("the shape %v has no two axes of one length, for the state and the successor",
			shape)
	case given == "":
		first := readings[0]
		if len(shape) == 2 {
			return first, shape[0] <= shape[1], nil // matrices below each other may be by state or by action
		}
		return first, first.States != first.Actions || first.States == 1, nil
	}
	for _, r := range readings {
		if r.Order == given {
			return r, true, nil
		}
	}
	return r, false, fmt.Errorf("the shape %v does not fit --axes %s: it allows %s", shape, given, Offer(readings))
}

// Offer lists readings as options for a message.
func Offer(readings []Reading) string {
	users := map[string]string{"ast": " as in pymdptoolbox", "sat": " as in QuantEcon", "sta": " as in MATLAB"}
	var offers []string
	for _, r := range readings {
		offers = append(offers, fmt.Sprintf("--axes %s for %s%s", r.Order, Spell(r.Order), users[r.Order]))
	}
	return strings.Join(offers, ", or ")
}
