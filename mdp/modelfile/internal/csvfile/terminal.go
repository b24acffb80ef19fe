package csvfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// A terminal state has no action to name. So a line with a state and no action declares
// one, if it goes nowhere else and earns nothing, and no other line gives the state an action.

// A terminalLine is such a line.
type terminalLine struct {
	state string
	stage string
	line  int
}

var errTerminalReward = errors.New("a terminal state is worth 0, and this line has a reward and no action: " +
	"name an action that earns it, or add it to the lines that lead here")

// lacksAction reports whether a row has a state and no action. Left of the
// state, an empty action is that of the line above.
func (l *layout) lacksAction(cells [][]byte) bool {
	return l.column[state] < l.column[action] && blank(l.cell(cells, action)) && !blank(l.cell(cells, state))
}

// earnsNothing reports whether a row's reward and cost are empty, 0 or of no use.
func (l *layout) earnsNothing(cells [][]byte) bool {
	earns := func(column int) bool { return 0 <= column && column < len(cells) && !isBlankOr(cells[column], 0) }
	return l.unpaid || !slices.ContainsFunc([]int{l.column[reward], l.column[rewardRate]}, earns)
}

func isBlankOr(cell []byte, n int64) bool {
	x, ok := smallNumber(cell)
	return blank(cell) || ok && x.Cmp(rat.Int(n)) == 0
}

// goesNowhere reports whether a line of transitions ends the episode, surely stays, or has no transition.
func (k *block) goesNowhere(cells [][]byte, stops bool) bool {
	to, p := k.layout.cell(cells, next), k.layout.cell(cells, probability)
	stays := bytes.Equal(table.Name(to), table.Name(k.layout.cell(cells, state)))
	if !stays && !stops {
		return blank(to) && blank(p) && k.layout.earnsNothing(cells)
	}
	return isBlankOr(p, 1) || k.layout.percent && isBlankOr(p, 100)
}

// checkTerminals has the model show that the states of these lines have no actions. If one
// has, its line may as well continue the action above.
func checkTerminals(review *source.Review, file string, lines []terminalLine) {
	byStage := map[string][]terminalLine{}
	for _, t := range lines {
		byStage[t.stage] = append(byStage[t.stage], t)
	}
	for stage, lines := range byStage {
		review.AddStageCheck(stage, func(m *mdp.Model) error {
			for _, t := range lines {
				if s, _ := m.FindState(t.state); !m.Terminal(s) {
					return &mdp.InputError{File: file, Line: t.line, Err: fmt.Errorf(
						"the cell %q is empty, and state %q has actions on other lines: fill it in", action, t.state)}
				}
			}
			return nil
		})
	}
}
