package present

import (
	"fmt"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

// queried is the criterion of a problem with a query: the screen is short, and ends with the answer.
type queried struct{ criterion }

// settled is that of a query whose proof has no policy and no values.
type settled struct{ queried }

// criterionOf returns how to show a certificate for p.
func criterionOf(p *mdp.Problem, c *certify.Certificate) criterion {
	plain := criteria[p.Criterion()]
	if boundsOf(c) != nil {
		plain = bounded{}
	}
	switch {
	case p.Query() == nil:
		return plain
	case c.Claim == certify.Answered:
		return settled{queried{plain}}
	}
	return queried{plain}
}

func (c queried) claim(s *Solution) summary {
	switch {
	case s.Verdict == nil || s.Verdict.Answer() == nil:
		return say("stopped", "the answer is not proven")
	case s.Verdict.Claim == certify.Within:
		return say("within", "bounds on the answer are proven, and the policy loses at most "+lossBound(s))
	case s.exact:
		return say("optimal", "proven, with exact values")
	}
	return discounted{}.claim(s)
}

// members leaves out the bounds of a large model. Its states have long names, and they would bury the answer.
func (c queried) members(s *Solution, o *object) {
	const mostListed = 10_000
	if boundsOf(s.Certificate) == nil || s.m.States() <= mostListed {
		c.criterion.members(s, o)
	}
}

func (settled) claim(s *Solution) summary {
	if _, is := s.Certificate.Evidence.(*certify.Induced); is {
		return say("proven", "backward induction bounds the answer")
	}
	return say("proven", "the answer follows from the graph of the model")
}

func (settled) valuesOf(c *certify.Certificate, _ *certify.Verdict) *values { return &values{c: c} }
func (settled) members(*Solution, *object)                                  {}
func (settled) screen(s *Solution) []section                                { return s.answerSections() }

func (settled) head(s *Solution, common *solutionHead) any {
	common.ErrorBound = new(s.Verdict.ErrorBound.Decimal(2, rat.Up))
	common.LossBound = nil
	return common
}

func (queried) screen(s *Solution) []section {
	return append(s.firstStates(), s.answerSections()...)
}

// firstStates lists all states if they are few, and else some of the query's and then the first others.
func (s *Solution) firstStates() []section {
	const whole, few = 20, 8
	query := s.problem.Query()
	var shown []int
	most := s.m.States()
	if most > whole {
		most = few
		shown = slices.Clone(query.States[:min(few, len(query.States))])
	}
	for state := 0; len(shown) < most; state++ {
		if !slices.Contains(shown, state) {
			shown = append(shown, state)
		}
	}
	columns := []column{{heading: valueHeading(s.problem), Solution: s}}
	table := section{Rows: [][]string{headerOf(columns)}}
	for _, state := range shown {
		table.Rows = append(table.Rows, s.row(state, columns))
	}
	if hidden := s.m.States() - len(shown); hidden > 0 {
		table.Note = phrase.CountAs(hidden, "state is", "states are") +
			" not shown: --json and --table FILE.csv give everything"
	}
	return []section{table}
}

func valueHeading(p *mdp.Problem) string {
	heading := "value"
	if p.Query().Complement {
		heading = "chance to fail"
	}
	if p.Horizon() > 1 {
		heading += " at step 0"
	}
	return heading
}

func (s *Solution) answerSections() []section {
	note := s.answerLines()
	if s.Property != nil {
		note = describeProperty(s.Property) + "\n" + note
	}
	return []section{{Note: note}}
}

func describeProperty(p *modelfile.Property) string {
	const longest = 200
	text := shorten(cli.Safe(p.Text), longest)
	if p.Name == "" {
		return "property: " + text
	}
	return fmt.Sprintf("property %s: %s", name(p.Name), text)
}

// answerLines ends with the answer. An exact fraction that was not asked for comes before it, if it is short.
func (s *Solution) answerLines() string {
	const longestBits = 600
	a := s.Verdict.Answer()
	switch {
	case a == nil:
		return "answer: unknown"
	case a.Holds != nil:
		return fmt.Sprintf("answer: %t", *a.Holds)
	case isRange(a):
		return fmt.Sprintf("answer: [%s, %s]", s.spell(a.Value), s.spell(a.High))
	}
	text := s.spell(a.Value)
	x := numberOf(a.Value)
	isShortFraction := x.isExact() && x.value.BitLen() <= longestBits
	if isShortFraction && x.value.String() != text {
		return "exactly: " + x.value.String() + "\nanswer: " + text
	}
	return "answer: " + text
}

// isRange reports whether the answer has two ends that may differ.
func isRange(a *certify.Answer) bool {
	low, high := a.Value, a.High
	if high == nil {
		return false
	}
	return high.Infinity != low.Infinity || high.Number.Cmp(low.Number) != 0 || high.ErrorBound.Cmp(low.ErrorBound) != 0
}

// mostReducedBits is the length up to which lowest terms and decimal digits are worth their time for one number.
const mostReducedBits = 1 << 20

func numberOf(quantity *certify.Quantity) number {
	x := number{value: quantity.Number, distance: quantity.ErrorBound, infinite: quantity.Infinity}
	if x.value.BitLen() <= mostReducedBits {
		x.value = x.value.Reduce()
	}
	return x
}

// sureDigits returns the greatest n up to most for which distance ≤ |x| / (2 × 10^n).
// Rounded to so many digits, x is then off by at most one unit in the last.
func (x number) sureDigits(most int) int {
	if x.distance.Sign() == 0 {
		return most
	}
	n := 1
	for doubt := x.distance.Mul(rat.Int(200)); n < most && doubt.Cmp(x.value.Abs()) <= 0; n++ {
		doubt = doubt.Mul(rat.Int(10))
	}
	return n
}

func (x number) isExact() bool { return x.infinite == 0 && x.distance.Sign() == 0 }

// spell returns a fraction if the user asked for one, and else a decimal.
func (s *Solution) spell(quantity *certify.Quantity) string {
	x := numberOf(quantity)
	switch {
	case !s.Fractions || !x.isExact():
		return notation{digits: leastDigits}.proven(x, x.sureDigits(s.textDigits))
	case x.value.BitLen() <= mostReducedBits:
		return x.value.Rat().RatString()
	}
	return x.value.String()
}

// answerFacts are the members of JSON output that give a property and its answer.
type answerFacts struct {
	Property   *propertyFacts `json:"property,omitempty"`
	Holds      *bool          `json:"holds,omitempty"`
	Answer     string         `json:"answer,omitempty"`
	Range      []string       `json:"answer_range,omitempty"`
	ErrorBound string         `json:"answer_error_bound,omitempty"`
}

type propertyFacts struct {
	Name string `json:"name,omitempty"`
	Text string `json:"text"`
}

// answerFactsOf takes nil for either.
func answerFactsOf(property *modelfile.Property, a *certify.Answer) answerFacts {
	facts := answerFacts{Property: (*propertyFacts)(property)}
	switch {
	case a == nil:
	case a.Holds != nil:
		facts.Holds = a.Holds
	case isRange(a):
		low, high := numberOf(a.Value), numberOf(a.High)
		if high.distance.Cmp(low.distance) > 0 {
			low.distance = high.distance
		}
		high.distance = low.distance
		f := notationOfAnswer(low)
		facts.Range = []string{f.full(low), f.full(high)}
		facts.ErrorBound = f.errorBound(number{distance: low.distance})
	default:
		x := numberOf(a.Value)
		facts.Answer = notationOfAnswer(x).full(x)
		facts.ErrorBound = notationOfAnswer(x).errorBound(x)
	}
	return facts
}

func notationOfAnswer(x number) notation {
	return notation{exact: x.distance.Sign() == 0, digits: leastDigits}
}
