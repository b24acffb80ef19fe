package present

import (
	"fmt"
	"io"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A Solution presents the result of a solve, finished or stopped.
type Solution struct {
	*solve.Result
	summary

	notation
	problem   *mdp.Problem
	criterion criterion
	m         *mdp.Model
	values    *values

	textDigits int // the most in a decimal for a person
}

// NewSolution chooses how many digits of the values mean something. It takes the
// number that the user asked for, or 0.
func NewSolution(p *mdp.Problem, r *solve.Result, digits int) *Solution {
	const leastDigits, usualDigits = 6, 12
	s := &Solution{Result: r, problem: p, criterion: criteria[p.Criterion()], m: r.Certificate.Model}
	s.textDigits = max(usualDigits, digits)
	s.values = newValues(r.Certificate, r.Verdict)
	distance := s.values.distance
	s.exact = r.Verdict != nil && distance.Sign() == 0
	s.digits = floatDigits
	if distance.Sign() != 0 {
		s.digits = max(digitsWithin(s.values.largest(), distance)+guardDigits, leastDigits)
	}
	s.summary = s.claim()
	s.scope = s.criterion.describe(p) + "; " + phrase.Count(r.Rounds, "round")
	return s
}

func (s *Solution) claim() summary {
	restated, isRestated := s.criterion.restate(s.Certificate)
	switch {
	case s.Verdict == nil:
		return say("stopped", "nothing is proven about this policy")
	case s.Verdict.Claim == certify.Within:
		return say("within", "the policy is proven to lose at most "+s.Verdict.LossBound.Decimal(6, rat.Up))
	case isRestated:
		return restated
	case s.exact:
		return say("optimal", "proven, with exact values")
	}
	return say("optimal", "proven by margins, with values to ±"+withRounding(s.values.distance))
}

// Text writes the solution for a person.
func (s *Solution) Text(w io.Writer) error { return s.text(w, s.criterion.screen(s)) }

// stateSections returns a table of the states, or of the first and the last if they are many.
func (s *Solution) stateSections() []section {
	const whole, head, tail = 40, 20, 5
	states := s.m.States()
	header := []string{"state", "action", "value"}
	if s.exact {
		header = append(header, "decimal")
	}
	rows := [][]string{header}
	if states <= whole {
		return []section{{Rows: s.appendRows(rows, 0, states)}}
	}
	rows = append(s.appendRows(rows, 0, head), slices.Repeat([]string{"…"}, len(header)))
	note := fmt.Sprintf("%d states are not shown: --json and --table FILE.csv give everything", states-head-tail)
	return []section{{Rows: s.appendRows(rows, states-tail, states)}, {Note: note}}
}

func (s *Solution) appendRows(rows [][]string, lo, hi int) [][]string {
	for state := lo; state < hi; state++ {
		x := s.values.at(state)
		row := []string{stateName(s.m, state)}
		switch a := s.Certificate.Policy[state]; {
		case a >= 0:
			row = append(row, name(s.m.ActionName(a)))
		case x.infinite != 0:
			row = append(row, "(doomed)")
		default:
			row = append(row, "(terminal)")
		}
		switch {
		case s.exact && x.infinite != 0:
			row = append(row, x.infinity())
		case s.exact:
			row = append(row, fraction(x.value))
		}
		rows = append(rows, append(row, x.decimal(min(s.textDigits, s.digitsOf(x)))))
	}
	return rows
}

// startSections returns the value at the start, if there is one, with no more digits than its own error allows.
func (s *Solution) startSections() []section {
	const fewDigits, longestFraction = 6, 200
	start, ok := s.values.start()
	if !ok {
		return nil
	}
	var note string
	text := start.decimal(s.textDigits)
	switch {
	case s.Verdict == nil || start.infinite != 0:
	case start.distance.Sign() == 0:
		exactly := start.value.String()
		if exactly != text && len(exactly) <= longestFraction {
			note = "exact start value:  " + exactly + "\n"
		}
	case digitsWithin(start.value, start.distance) < fewDigits:
		text = s.full(start) + " ± " + s.errorBound(start)
	default:
		text = start.decimal(min(s.textDigits, digitsWithin(start.value, start.distance)))
	}
	return []section{{Note: note + "value at the start: " + text}}
}
