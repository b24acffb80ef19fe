package present

import (
	"context"
	"io"

	"dmdpcert/certify"
)

// A solutionHead is all of a solution's JSON that is not by state. A bound is null if nothing is proven.
type solutionHead struct {
	Claim      certify.Claim `json:"claim"`
	Exact      bool          `json:"exact"`
	ErrorBound *string       `json:"error_bound"`
	LossBound  *string       `json:"loss_bound"`
	Warning    string        `json:"warning,omitempty"`

	answerFacts
	boundFacts

	InitialValue      string `json:"initial_value,omitempty"`
	InitialErrorBound string `json:"initial_error_bound,omitempty"`

	DoomedStates int `json:"doomed_states,omitempty"`

	*modelFacts
	Rounds        int      `json:"rounds"`
	AdvisorCalls  int      `json:"advisor_calls"`
	AdviceRefused int      `json:"advice_refused"`
	Fallbacks     int      `json:"fallbacks"`
	Notices       []string `json:"notices"`

	Summary *overviewJSON `json:"summary,omitempty"`
}

func (s *Solution) head() *solutionHead {
	head := &solutionHead{
		Claim:         "none",
		Exact:         s.exact,
		Warning:       s.Warning,
		answerFacts:   answerFactsOf(s.Property, s.Verdict.Answer()),
		modelFacts:    factsOf(s.problem),
		Rounds:        s.Rounds,
		AdvisorCalls:  s.AdvisorCalls,
		AdviceRefused: s.AdviceRefused,
		Fallbacks:     len(s.Fallbacks),
		Notices:       append(append([]string{}, s.m.Notices()...), s.Fallbacks...),
		Summary:       s.overviewMember(),
	}
	start, hasStart := s.values.start()
	if hasStart {
		head.InitialValue = s.full(start)
	}
	if s.Verdict == nil {
		return head
	}
	head.Claim = s.Verdict.Claim
	head.boundFacts = s.boundFacts()
	head.ErrorBound = new(withRounding(s.values.distance))
	head.LossBound = new(lossBound(s))
	if hasStart {
		head.InitialErrorBound = s.errorBound(start)
	}
	return head
}

// JSON writes everything, for a program.
func (s *Solution) JSON(ctx context.Context, w io.Writer) error {
	o := openObject(ctx, w, s.criterion.head(s, s.head()))
	s.criterion.members(s, o)
	return o.close()
}

func (discounted) members(s *Solution, o *object) {
	c := s.Certificate
	acts := func(state int) bool { return c.Policy[state] >= 0 }
	action := func(state int) string { return s.m.ActionName(c.Policy[state]) }
	o.byState("policy", c, acts, action)
	o.byState("values", c, nil, perState(s.values, s.full))
	if s.values.byClass && !s.exact {
		o.byState("error_bounds", c, nil, perState(s.values, s.errorBound))
	}
}
