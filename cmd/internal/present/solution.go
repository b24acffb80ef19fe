package present

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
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
	shares    *solve.Shares // of time; nil unless a table has them
	overview  *overview     // nil until Survey

	textDigits int // the most in a decimal for a person

	Fractions  bool                // the user asked for exact values
	Property   *modelfile.Property // what the query stands for, or nil
	Summarised bool                // the text and the JSON show the summary, for which Survey must come first
}

// NewSolution chooses how many digits of the values mean something. It takes the
// number that the user asked for, or 0.
func NewSolution(p *mdp.Problem, r *solve.Result, digits int) *Solution {
	const usualDigits = 12
	s := &Solution{Result: r, problem: p, criterion: criterionOf(p, r.Certificate), m: r.Certificate.Model}
	s.textDigits = max(usualDigits, digits)
	s.values = s.criterion.valuesOf(r.Certificate, r.Verdict)
	s.notation = notationOf(s.values, r.Verdict != nil)
	s.summary = s.criterion.claim(s)
	s.scope = s.criterion.describe(p)
	isBounded := boundsOf(r.Certificate) != nil
	if p.Criterion() != mdp.Horizon && r.Certificate.Claim != certify.Answered && !isBounded { // those have no rounds
		s.scope += "; " + phrase.Count(r.Rounds, "round")
	}
	return s
}

// leastDigits is the length of a decimal about which little is known.
const leastDigits = 6

// notationOf takes whether the distance of the values is proven.
func notationOf(v *values, proven bool) notation {
	if v.distance.Sign() == 0 {
		return notation{exact: proven, digits: floatDigits}
	}
	return notation{digits: max(digitsWithin(v.largest(), v.distance)+guardDigits, leastDigits)}
}

func (discounted) claim(s *Solution) summary {
	restated, isRestated := s.criterion.restate(s.Certificate)
	switch {
	case s.Verdict == nil:
		return say("stopped", "nothing is proven about this policy")
	case s.Verdict.Claim == certify.Within:
		return say("within", "the policy is proven to lose at most "+lossBound(s))
	case isRestated:
		return restated
	case s.exact:
		return say("optimal", "proven, with exact values")
	}
	return say("optimal", "proven by margins, with values to ±"+withRounding(s.values.distance))
}

func lossBound(s *Solution) string { return s.Verdict.LossBound.Decimal(6, rat.Up) }

// Text writes the solution for a person.
func (s *Solution) Text(w io.Writer) error {
	if s.Summarised {
		return s.text(w, s.overviewSections())
	}
	return s.text(w, s.criterion.screen(s))
}

// Fits reports whether the table of all states fits a screen of so many lines. That of a query is always short.
func (s *Solution) Fits(lines int) bool {
	if s.problem.Query() != nil {
		return true
	}
	if s.m.States() > wholeTable {
		return false
	}
	var text strings.Builder
	_ = s.text(&text, s.criterion.screen(s)) // a Builder does not fail
	return strings.Count(text.String(), "\n") < lines
}

// wholeTable is the most states of which the screen lists all.
const wholeTable = 40

// A column of the screen shows the values of a solution.
type column struct {
	heading string
	*Solution
	end *end // nil for the values themselves
}

// stateSections returns a table of the states with their values.
func (s *Solution) stateSections() []section { return s.listStates(s.valueColumns()...) }

// listStates returns a table of the states, or of the first and the last if they are many.
func (s *Solution) listStates(columns ...column) []section {
	const head, tail = 20, 5
	states := s.m.States()
	header := headerOf(columns)
	rows := [][]string{header}
	addRows := func(lo, hi int) {
		for state := lo; state < hi; state++ {
			rows = append(rows, s.row(state, columns))
		}
	}
	if states <= wholeTable {
		addRows(0, states)
		return []section{{Rows: rows}}
	}
	addRows(0, head)
	rows = append(rows, slices.Repeat([]string{"…"}, len(header)))
	addRows(states-tail, states)
	note := fmt.Sprintf("%d states are not shown: --json and --table FILE.csv give everything", states-head-tail)
	return []section{{Rows: rows}, {Note: note}}
}

func headerOf(columns []column) []string {
	header := []string{"state", "action"}
	for _, c := range columns {
		header = append(header, c.heading)
		if c.exact {
			header = append(header, "decimal")
		}
	}
	return header
}

func (s *Solution) row(state int, columns []column) []string {
	action := actionsOf(s.m, s.Certificate.Policy, s.Certificate.Doomed)
	row := []string{stateName(s.m, state), name(action(state))}
	for _, c := range columns {
		x := c.values.at(state)
		switch {
		case c.end != nil:
			row = append(row, c.end.decimal(x, c.textDigits))
			continue
		case c.exact && x.infinite != 0:
			row = append(row, x.infinity())
		case c.exact:
			row = append(row, fraction(x.value))
		}
		row = append(row, x.decimal(min(c.textDigits, c.digitsOf(x))))
	}
	return row
}

// startSections returns the value at the start, if there is one.
func (s *Solution) startSections() []section {
	text, exactly := s.startText()
	switch {
	case text == "":
		return nil
	case s.startBounds() != "":
		return []section{{Note: "bounds at the start: " + s.startBounds() + "\nvalue at the start: " + text}}
	case exactly != "":
		return []section{{Note: "exact start value:  " + exactly + "\nvalue at the start: " + text}}
	}
	return []section{{Note: "value at the start: " + text}}
}

// startText returns the value at the start with no more digits than its own error allows, or "".
// exactly is its fraction, if that is short and says more.
func (s *Solution) startText() (text, exactly string) {
	const longestFraction = 200
	start, ok := s.values.start()
	if !ok {
		return "", ""
	}
	text = start.decimal(s.textDigits)
	switch {
	case s.Verdict == nil || start.infinite != 0:
	case start.distance.Sign() == 0:
		if fraction := start.value.String(); fraction != text && len(fraction) <= longestFraction {
			exactly = fraction
		}
	default:
		text = s.proven(start, s.textDigits)
	}
	return text, exactly
}
