package modeljson

import (
	"fmt"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A piece is a name or a number from a model's text.
type piece struct {
	kind   kind
	line   int // or 0, to keep the last one
	number rat.Num
	length int // of its name
}

type kind int

const (
	// Names.
	newState     kind = iota
	newAction         // of the state in hand
	firstOutcome      // of a distribution
	laterOutcome

	// Numbers.
	probability // of the outcome in hand
	initialProbability
	stop
	reward
	rewardRate
	duration

	rates // has neither
)

// An assembler gives pieces to a builder, and refuses a state that comes twice.
type assembler struct {
	b    *mdp.Builder
	file string

	state, outcome int // in hand

	// Most distributions are short, and looking through a few states is quicker than a look into lastIn.
	leading []int   // the first states of the distribution in hand
	rows    int32   // distributions so far
	lastIn  []int32 // by state: the last distribution that named it after those
}

func (a *assembler) take(p *piece, name string) error {
	if p.line != 0 {
		a.b.SetLine(p.line)
	}
	switch p.kind {
	case newState:
		if a.b.Declared(a.b.Successor(name)) {
			return a.refuse(p, "the state %q is defined twice: remove or rename one", name)
		}
		a.state = a.b.State(name)
	case newAction:
		a.b.Action(a.state, name)
	case firstOutcome, laterOutcome:
		return a.takeOutcome(p, name)
	case probability:
		a.b.Next(a.outcome, p.number)
	case initialProbability:
		a.b.Initial(a.outcome, p.number)
	case stop:
		a.b.Next(mdp.Stop, p.number)
	case reward:
		a.b.Reward(p.number)
	case rewardRate:
		a.b.RewardRate(p.number)
	case duration:
		a.b.Duration(p.number)
	case rates:
		a.b.SetRates()
	}
	return a.b.Err()
}

func (a *assembler) takeOutcome(p *piece, name string) error {
	if p.kind == firstOutcome {
		a.rows++
		a.leading = a.leading[:0]
	}
	a.outcome = a.b.Successor(name)
	if err := a.b.Err(); err != nil {
		return err
	}
	if a.isNamed(a.outcome) {
		return a.refuse(p, "the state %q is given twice in one distribution: add its probabilities up", name)
	}
	a.markNamed(a.outcome)
	return nil
}

const mostLeading = 8

// isNamed reports whether the distribution in hand has state s.
func (a *assembler) isNamed(s int) bool {
	if slices.Contains(a.leading, s) {
		return true
	}
	return len(a.leading) == mostLeading && s < len(a.lastIn) && a.lastIn[s] == a.rows
}

func (a *assembler) markNamed(s int) {
	if len(a.leading) < mostLeading {
		a.leading = append(a.leading, s)
		return
	}
	for s >= len(a.lastIn) {
		a.lastIn = append(a.lastIn, 0)
	}
	a.lastIn[s] = a.rows
}

func (a *assembler) refuse(p *piece, format, name string) error {
	return &mdp.InputError{File: a.file, Line: p.line, Err: fmt.Errorf(format, name)}
}
