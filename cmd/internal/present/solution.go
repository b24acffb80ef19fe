package present

import (
	"bufio"
	"fmt"
	"io"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A Solution presents the result of a solve, finished or stopped.
type Solution struct {
	*solve.Result
	Warning string // about the rows of the model, or ""

	notation
	m      *mdp.Model
	values *values

	textDigits int // the most in a decimal for a person
}

// NewSolution chooses how many digits of the values mean something. It takes the
// number that the user asked for, or 0.
func NewSolution(r *solve.Result, digits int) *Solution {
	const leastDigits, usualDigits = 6, 12
	s := &Solution{Result: r, m: r.Certificate.Model, textDigits: max(usualDigits, digits)}
	s.values = newValues(r.Certificate, r.Verdict)
	distance := s.values.distance
	s.exact = r.Verdict != nil && distance.Sign() == 0
	s.digits = floatDigits
	if distance.Sign() != 0 {
		s.digits = max(digitsWithin(s.values.largest(), distance)+guardDigits, leastDigits)
	}
	return s
}

// Headline returns the verdict line.
func (s *Solution) Headline() string {
	var claim string
	switch {
	case s.Verdict == nil:
		claim = "stopped: nothing is proven about this policy"
	case s.Verdict.Claim == certify.Within:
		claim = "within: the policy is proven to lose at most " + s.Verdict.LossBound.Decimal(6, rat.Up)
	case s.allDoomed():
		claim = s.noFiniteValue()
	case s.exact:
		claim = "optimal: proven, with exact values"
	default:
		claim = "optimal: proven by margins, with values to ±" + withRounding(s.values.distance)
	}
	return fmt.Sprintf("%s (%v; %s)", claim, Facts(s.m), phrase.Count(s.Rounds, "round"))
}

// allDoomed reports whether some states have actions, and all of those are doomed.
func (s *Solution) allDoomed() bool {
	for state := range s.m.States() {
		if !s.m.Terminal(state) && !s.values.doomed(state) {
			return false
		}
	}
	return s.m.Actions() > 0
}

// noFiniteValue returns the claim about such a model.
func (s *Solution) noFiniteValue() string {
	subject := "no state"
	if doomedStates(s.Certificate) < s.m.States() {
		subject = "no state with an action"
	}
	if s.m.MustEnd() {
		return subject + " has a finite value: proven, as no policy surely reaches the end"
	}
	average := "average reward"
	if s.m.Minimize() {
		average = "average cost"
	}
	return fmt.Sprintf("%s has a finite value: proven; the question for a process that never ends is its %s per step, "+
		"which is not computed here, so give a --discount below 1", subject, average)
}

// Text writes the verdict and a table for a person.
func (s *Solution) Text(w io.Writer) error {
	const whole, head, tail = 40, 20, 5
	states := s.m.States()
	header := []string{"state", "action", "value"}
	if s.exact {
		header = append(header, "decimal")
	}
	rows := [][]string{header}
	if states <= whole {
		rows = s.appendRows(rows, 0, states)
	} else {
		rows = s.appendRows(rows, 0, head)
		rows = append(rows, []string{"…", "…", "…", "…"}[:len(header)])
		rows = s.appendRows(rows, states-tail, states)
	}

	out := bufio.NewWriter(w)
	writeVerdict(out, s.Headline(), s.Warning)
	columns(out, rows)
	if states > whole {
		fmt.Fprintf(out, "\n%d states are not shown: --json and --table FILE.csv give everything\n", states-head-tail)
	}
	s.writeDoomed(out)
	if start, ok := s.values.start(); ok {
		fmt.Fprintln(out)
		s.writeStart(out, start)
	}
	return out.Flush()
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

// writeDoomed says what an infinite value means, if there is one.
func (s *Solution) writeDoomed(w io.Writer) {
	doomed := doomedStates(s.Certificate)
	if doomed == 0 {
		return
	}
	way := "surely ends the episode or stops earning"
	switch {
	case s.m.MustEnd():
		way = "surely reaches the end"
	case s.m.Minimize():
		way = "surely ends the episode or stops paying"
	}
	fmt.Fprintf(w, "\ndoomed: %s, from which no policy %s\n", phrase.Count(doomed, "state"), way)
}

// writeStart writes the value at the start, with no more digits than its own error allows.
func (s *Solution) writeStart(w io.Writer, start number) {
	const fewDigits, longestFraction = 6, 200
	text := start.decimal(s.textDigits)
	switch {
	case s.Verdict == nil || start.infinite != 0:
	case start.distance.Sign() == 0:
		exactly := start.value.String()
		if exactly != text && len(exactly) <= longestFraction {
			fmt.Fprintf(w, "exact start value:  %s\n", exactly)
		}
	case digitsWithin(start.value, start.distance) < fewDigits:
		text = s.full(start) + " ± " + s.errorBound(start)
	default:
		text = start.decimal(min(s.textDigits, digitsWithin(start.value, start.distance)))
	}
	fmt.Fprintf(w, "value at the start: %s\n", text)
}
