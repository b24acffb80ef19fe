package csvfile

import (
	"bytes"
	"errors"
	"fmt"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// row adds the record of any line.
func (k *block) row(cells [][]byte) error {
	l := k.layout
	if len(cells) != l.width {
		if err := l.checkWidth(cells); err != nil {
			return err
		}
	}
	if l.stage >= 0 && !k.isOtherOutcome(cells) {
		if err := k.readStage(cells); err != nil {
			return err
		}
	}
	t := record{line: int32(k.rows.Line - k.firstLine)}
	from := cells[l.column[state]]
	act := l.cell(cells, action)
	to := cells[l.column[next]]
	numbers := len(l.cell(cells, probability)) + len(l.cell(cells, reward)) + len(l.cell(cells, rewardRate))
	if len(from) > 0 && len(act)+len(to)+numbers == 0 {
		k.addState(t, from)
		return nil
	}
	if l.hasExtras() {
		if skip, err := k.extras(cells, &t); skip || err != nil {
			return err
		}
	}
	if l.lacksAction(cells) && k.goesNowhere(cells, t.stops) {
		return k.addTerminal(t, cells)
	}
	if err := k.readPair(&t, from, act); err != nil {
		return err
	}
	if !t.stops && blank(to) {
		return errBlank(next)
	}
	t.arrives = !t.stops || k.keepArrivals && !blank(to)
	if t.arrives {
		k.mention(to)
	}
	if err := k.readNumbers(&t, cells); err != nil {
		return err
	}
	if l.timesLines() {
		if err := k.readTiming(cells); err != nil {
			return err
		}
	}
	k.records = append(k.records, t)
	return nil
}

// addState adds the record of a line that only mentions a state.
func (k *block) addState(t record, cell []byte) {
	t.kind = stateOnly
	k.state = nil
	k.mention(cell)
	k.records = append(k.records, t)
}

func (k *block) addTerminal(t record, cells [][]byte) error {
	if !k.layout.earnsNothing(cells) {
		return errTerminalReward
	}
	from := k.layout.cell(cells, state)
	k.addState(t, from)
	k.terminals = append(k.terminals, terminalLine{string(table.Name(from)), string(k.lastStage()), k.rows.Line})
	return nil
}

// readNumbers reads the probability and the reward.
func (k *block) readNumbers(t *record, cells [][]byte) (err error) {
	l := k.layout
	p := rat.Int(1)
	if i := l.column[probability]; i >= 0 {
		p, err = k.number(cells[i], probability, k.rows.Line)
	}
	t.p = k.keep(p)
	if err != nil {
		return err
	}
	if !l.has(reward) {
		t.r = k.keep(rat.Num{})
		return nil
	}
	cell := cells[l.column[reward]]
	r, err := k.number(cell, reward, k.rows.Line)
	if err == nil {
		t.r = k.keep(r)
		return nil
	}
	x := matrix.Number{Kind: matrix.Special(cell)}
	if x.Forbids(k.marks) || blank(cell) && l.otherTermForbids(cells) {
		t.forbids = p.Sign() != 0 // a transition that cannot happen earns nothing
		k.irregular = true
		return nil
	}
	if x.Kind == matrix.MinusInfinity || x.Kind == matrix.PlusInfinity {
		return fmt.Errorf("column %q: %s would be the best of all: mark an action that is not available "+
			"with the reward -inf or the cost inf", reward, textin.Quote(cell))
	}
	return err
}

func (k *block) continues(from, act []byte) bool {
	return k.state != nil && string(from) == string(k.state) && string(act) == string(k.action)
}

// readPair reads the state and the action.
func (k *block) readPair(t *record, from, act []byte) error {
	if k.continues(from, act) {
		t.kind = continuing
		return nil
	}
	hasActions := k.layout.column[action] >= 0
	if blank(from) || hasActions && blank(act) {
		return k.fillDown(t, from, act)
	}
	k.state, k.action = from, act
	if !hasActions {
		act = k.soleAction
	}
	t.action = k.name(act)
	k.mention(from)
	return nil
}

// fillDown reads a line that leaves out its state or its action, as merged cells do.
// Those are at the left: a name at the left with none after it is more likely "Total".
func (k *block) fillDown(t *record, from, act []byte) error {
	stateIsLeft := k.layout.column[state] < k.layout.column[action]
	switch {
	case k.layout.column[outcome] >= 0 && blank(from): // the line above may be of another model
		return errBlank(state)
	case k.layout.column[outcome] >= 0:
		return errBlank(action)
	case blank(from) && blank(act):
		t.kind = filled
	case blank(from) && stateIsLeft:
		t.kind = newAction
		t.action = k.name(act)
	case blank(from):
		return errBlank(state)
	case stateIsLeft:
		return errBlank(action)
	default:
		t.kind = newState
		k.mention(from)
	}
	k.state = nil
	k.irregular = true
	return nil
}

func blank(cell []byte) bool {
	return len(cell) == 0 || cell[0]-'0' > 'z'-'0' && table.Empty([][]byte{cell})
}

func errBlank(r role) error {
	return fmt.Errorf("the cell %q is empty: fill it in on every line, "+
		"or remove the line if it holds totals or units", r)
}

// extras reads the optional columns. skip is true on a line of another outcome.
func (k *block) extras(cells [][]byte, t *record) (skip bool, err error) {
	l := k.layout
	if l.column[outcome] >= 0 {
		name := table.Name(l.cell(cells, outcome))
		if len(name) == 0 {
			return false, errBlank(outcome)
		}
		k.outcomes = noteOutcome(k.outcomes, name)
		if k.isOtherOutcome(cells) {
			return true, nil
		}
	}
	if cell := table.Name(l.cell(cells, terminated)); len(cell) > 0 && !k.ignoreTerminated {
		var ok bool
		t.stops, ok = source.Flag(cell)
		if !ok {
			return false, fmt.Errorf("column %q: %s is neither true nor false: write one of the two",
				terminated, textin.Quote(cell))
		}
		if t.stops && k.goals[string(table.Name(l.cell(cells, next)))] {
			t.stops = false
		}
	}
	if cell := l.cell(cells, discount); len(cell) > 0 {
		x, err := k.numbers.Parse(cell, true, k.rows.Line)
		if err != nil {
			return false, fmt.Errorf("column %q: %w", discount, err)
		}
		k.discountLine = k.rows.Line
		return false, noteDiscount(&k.discount, &x)
	}
	return false, nil
}

// isOtherOutcome reports whether a line belongs to another model than the user picked.
func (k *block) isOtherOutcome(cells [][]byte) bool {
	return len(k.outcome) > 0 && !bytes.Equal(table.Name(k.layout.cell(cells, outcome)), k.outcome)
}

// noteOutcome keeps the first few outcomes, for messages.
func noteOutcome(seen []string, name []byte) []string {
	for _, known := range seen {
		if known == string(name) {
			return seen
		}
	}
	if len(seen) == 10 {
		return seen
	}
	return append(seen, string(name))
}

func noteDiscount(known **rat.Num, x *rat.Num) error {
	if *known == nil {
		*known = x
	} else if x != nil && x.Cmp(**known) != 0 {
		return errors.New("the discount differs from that of an earlier line: a model has one discount")
	}
	return nil
}
