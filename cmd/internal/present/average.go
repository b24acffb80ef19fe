package present

import (
	"fmt"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// average is the criterion of the long-run average. Its values are gains, and the bias is added.
type average struct{ discounted }

func (average) describe(p *mdp.Problem) string {
	m := p.Model()
	return fmt.Sprintf("%s, long-run average, %s, %s",
		m.Objective(), phrase.Count(m.States(), "state"), phrase.Count(m.Actions(), "action"))
}

// claim leads with the gain.
func (c average) claim(s *Solution) summary {
	claim := c.discounted.claim(s)
	if s.Verdict == nil {
		return claim
	}
	gain := gainName(s.m) + " " + s.values.describeGains(s.textDigits)
	if s.Verdict.Claim == certify.Within { // the rest of such a claim does not say how good the values are
		gain += ", to ±" + withRounding(s.values.distance)
	}
	claim.Details = slices.Insert(claim.Details, 0, gain)
	return claim
}

func gainName(m *mdp.Model) string {
	if m.Minimize() {
		return "gain (average cost)"
	}
	return "gain"
}

// describeGains returns, say, "from 1 to 3 per step, and 2.5 at the start", with up to so many places.
func (v *values) describeGains(places int) string {
	unit := " per unit of time"
	if v.c.Model.Time() == mdp.Discrete {
		unit = " per step"
	}
	least, most := v.extremes()
	if least == most {
		return v.at(least).toPlaces(places) + unit
	}
	text := fmt.Sprintf("from %s to %s%s", v.at(least).toPlaces(places), v.at(most).toPlaces(places), unit)
	if start, ok := v.start(); ok {
		text += ", and " + start.toPlaces(places) + " at the start"
	}
	return text
}

// extremes returns the first state with the least value, and the first with the greatest, or -1 if none is finite.
func (v *values) extremes() (least, most int) {
	var x, low, high rat.Frac
	least, most = -1, -1
	for s := range v.c.Model.States() {
		if isDoomed(v.c, s) {
			continue
		}
		if v.c.Values != nil && v.c.Offsets == nil {
			x.SetAt(v.c.Values, s) // which spares a division by the denominator
		} else {
			x.SetNum(v.c.Value(s))
		}
		if least < 0 || x.Cmp(&low) < 0 {
			low.Set(&x)
			least = s
		}
		if most < 0 || x.Cmp(&high) > 0 {
			high.Set(&x)
			most = s
		}
	}
	return least, most
}

// toPlaces returns x with so many digits after its whole part, or with as many as its distance gives a meaning.
func (x number) toPlaces(places int) string {
	const longestWhole = 3 // digits beyond these count towards the places
	digits := places
	for whole := x.value.Abs().Float64(); whole >= 1 && digits < places+longestWhole; whole /= 10 {
		digits++
	}
	if x.distance.Sign() != 0 {
		digits = min(digits, digitsWithin(x.value, x.distance)+guardDigits)
	}
	return x.decimal(digits)
}

// biasOf returns the solution with the bias in place of the gains, and whether its errors are proven.
func biasOf(s *Solution) (bias *Solution, proven bool) {
	c := *s.Certificate
	c.Values = rat.NewVector(s.m.States())
	if e, ok := c.Evidence.(*certify.Average); ok {
		c.Values = e.Bias
	}
	v := *s.values
	v.c = &c
	v.distance = rat.Num{}
	v.errorAt = func(state int) (rat.Num, bool) {
		_, bound, ok := s.Verdict.BiasAt(state)
		return bound, ok
	}
	for _, leader := range c.Leaders {
		if bound, _ := v.errorAt(leader); bound.Cmp(v.distance) > 0 {
			v.distance = bound
		}
	}
	_, proven = v.errorAt(0)
	copied := *s
	copied.values = &v
	copied.notation = notationOf(&v, proven)
	copied.digits = max(copied.digits, floatDigits) // a bias is often large, and far better than its bound
	return &copied, proven
}

func (average) ofActions(s *Solution) *Solution {
	bias, _ := biasOf(s)
	return bias
}

// screen shows the gain by state only if the headline cannot.
func (average) screen(s *Solution) []section {
	bias, proven := biasOf(s)
	columns := []column{{heading: "bias", Solution: bias}}
	least, most := s.values.extremes()
	if least != most {
		columns = slices.Insert(columns, 0, column{heading: "gain", Solution: s})
	}
	sections := s.listStates(columns...)
	if s.Verdict != nil && !proven {
		sections = append(sections, section{Note: "nothing is proven about the bias"})
	}
	if least == most && s.exact {
		sections = append(sections, s.exactGain()...)
	}
	return sections
}

// exactGain returns the common gain as a fraction, unless that is very long, or the headline has it.
func (s *Solution) exactGain() []section {
	const longestBits = 600
	gain := s.values.at(0)
	if gain.value.BitLen() > longestBits || gain.value.String() == gain.toPlaces(s.textDigits) {
		return nil
	}
	return []section{{Note: "exact gain: " + gain.value.String()}}
}

// An averageHead adds to that of a solution. A bound is null if nothing is proven.
type averageHead struct {
	*solutionHead
	Gain           string  `json:"gain,omitempty"` // if all states have the same
	BiasExact      bool    `json:"bias_exact"`
	BiasErrorBound *string `json:"bias_error_bound"`
	SharesProven   *bool   `json:"shares_proven,omitempty"`
}

func (average) head(s *Solution, common *solutionHead) any {
	bias, proven := biasOf(s)
	head := &averageHead{solutionHead: common, Gain: commonGain(s), BiasExact: bias.exact}
	if proven {
		head.BiasErrorBound = new(withRounding(bias.values.distance))
	}
	if s.shares != nil {
		head.SharesProven = &s.shares.Proven
	}
	return head
}

// commonGain returns the gain of all states, or "" if they differ.
func commonGain(s *Solution) string {
	if least, most := s.values.extremes(); least != most {
		return ""
	}
	return s.full(s.values.at(0))
}

func (c average) members(s *Solution, o *object) {
	c.discounted.members(s, o)
	bias, _ := biasOf(s)
	o.byState("bias", s.Certificate, nil, perState(bias.values, bias.full))
}
