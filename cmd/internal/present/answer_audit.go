package present

import (
	"context"
	"errors"
	"fmt"
	"io"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// A Comparison is the verdict on a result that was given for a query.
type Comparison struct {
	summary
	Solution *Solution
	Passed   bool

	tolerance rat.Num
	miss      string // an upper bound on the error of a number
}

// CompareAnswer judges a given result against the answer of s. It returns nil if the error of that leaves it open.
func CompareAnswer(s *Solution, given certify.Answer, tolerance rat.Num, relative bool) (*Comparison, error) {
	c := &Comparison{Solution: s, tolerance: tolerance}
	truth := s.Verdict.Answer()
	switch {
	case tolerance.Sign() < 0:
		return nil, errors.New("the tolerance is negative: give 0 to demand exactness")
	case truth.Holds != nil && given.Holds == nil:
		return nil, errors.New("the property has a threshold: give --result true or --result false")
	case truth.Holds == nil && given.Holds != nil:
		return nil, errors.New("the property asks for a number: give that with --result")
	case isRange(truth):
		return nil, errors.New("the answer is a range over several states: ask for one end with a filter, min or max")
	case truth.Holds != nil:
		c.Passed = *truth.Holds == *given.Holds
		c.summary = say(outcomeOf(c.Passed), fmt.Sprintf("the result is %t, and the answer %t", *given.Holds, *truth.Holds))
		return c, nil
	}
	if isDecided := c.compare(numberOf(given.Value), numberOf(truth.Value), relative); !isDecided {
		return nil, nil
	}
	kind := "tolerance"
	if relative {
		kind = "relative tolerance"
	}
	outcome := fmt.Sprintf("%s at %s %s", outcomeOf(c.Passed), kind, tolerance.Decimal(6, rat.Nearest))
	c.summary = say(outcome, "the result is off by up to "+c.miss)
	if c.miss == "inf" {
		c.summary = say(outcome, "the error of the result is infinite")
	}
	return c, nil
}

func outcomeOf(passed bool) string {
	if passed {
		return "PASSED"
	}
	return "FAILED"
}

// compare passes only what is within the tolerance of every number that the truth may be, and likewise fails.
func (c *Comparison) compare(given, truth number, relative bool) (isDecided bool) {
	if given.infinite != 0 || truth.infinite != 0 {
		c.Passed = given.infinite == truth.infinite
		c.miss = map[bool]string{true: "0", false: "inf"}[c.Passed]
		return true
	}
	miss := given.value.Sub(truth.value).Abs()
	allowed, doubt := c.tolerance, truth.distance
	if relative {
		allowed = c.tolerance.Mul(truth.value.Abs())
		doubt = doubt.Add(c.tolerance.Mul(truth.distance))
	}
	c.miss = miss.Add(truth.distance).Decimal(6, rat.Up)
	c.Passed = miss.Add(doubt).Cmp(allowed) <= 0
	return c.Passed || miss.Sub(doubt).Cmp(allowed) > 0
}

// Text writes the verdict and the true answer.
func (c *Comparison) Text(w io.Writer) error { return c.text(w, c.Solution.answerSections()) }

// JSON writes the members that an audit of a result has, and the answer.
func (c *Comparison) JSON(_ context.Context, w io.Writer) error {
	answer := answerFactsOf(nil, c.Solution.Verdict.Answer())
	return JSON(w, struct {
		Passed        bool    `json:"passed"`
		Tolerance     string  `json:"tolerance"`
		ResultError   string  `json:"result_error,omitempty"`
		Summary       summary `json:"summary"`
		OptimalResult string  `json:"optimal_result,omitempty"`
		answerFacts
		*modelFacts
	}{c.Passed, c.tolerance.Decimal(6, rat.Nearest), c.miss, c.summary, answer.Answer, answer, factsOf(c.Solution.problem)})
}
