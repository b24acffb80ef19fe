package layout

import (
	"fmt"
	"strings"
)

// CutStage takes the letter n, for the stage, out of an order. place is 1 + that of its axis, or 0.
func CutStage(order string) (rest string, place int) {
	return strings.Replace(order, "n", "", 1), strings.IndexByte(order, 'n') + 1
}

// LeadsWithStage reports whether the first axis of some rewards is the stage, if the user has not said so.
// The other arguments are those of [Grid.Rewards], and the horizon, or -1 if none is known.
func (g Grid) LeadsWithStage(shape []int, given, transitions string, horizon int) (bool, error) {
	if len(shape) < 2 {
		return false, nil
	}
	plain, errPlain := g.Rewards(shape, given, transitions)
	rest, errRest := g.Rewards(shape[1:], given, transitions)
	switch {
	case errRest != nil:
		return false, nil
	case errPlain != nil: // a matrix of the wrong size is a likelier slip than a cube of one
		return shape[0] == horizon || len(shape) > 2, nil
	case shape[0] != horizon || horizon == 1:
		return false, nil
	}
	return false, fmt.Errorf("the shape %v fits rewards by %s, and also by %s: give --reward-axes %s or n%s",
		shape, Spell(plain), Spell("n"+rest), plain, rest)
}
