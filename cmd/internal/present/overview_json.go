package present

import (
	"strings"

	"dmdpcert/cmd/internal/pattern"
	"dmdpcert/rat"
)

// An overviewJSON is the member "summary". docs/summary.md describes it.
type overviewJSON struct {
	Text        string       `json:"text"`
	Periods     []periodJSON `json:"periods"`
	PeriodCount int          `json:"period_count"`

	Ties          *int          `json:"ties"`
	TiesProven    bool          `json:"ties_proven"`
	Closest       *decisionJSON `json:"closest"`
	StagesCounted int           `json:"stages_counted,omitempty"`
}

type periodJSON struct {
	From        *int            `json:"from,omitempty"`
	To          *int            `json:"to,omitempty"`
	Actions     []pattern.Group `json:"actions"`
	ActionCount int             `json:"action_count"`
}

type decisionJSON struct {
	Stage       *int   `json:"stage,omitempty"`
	State       string `json:"state"`
	Action      string `json:"action"`
	Rival       string `json:"rival"`
	Margin      string `json:"margin"`
	ErrorBound  string `json:"error_bound"`
	Approximate bool   `json:"approximate"`
}

// overviewMember returns nil unless the summary was asked for.
func (s *Solution) overviewMember() *overviewJSON {
	const mostActions = 100
	if !s.Summarised {
		return nil
	}
	var text strings.Builder
	_ = s.Text(&text) // a Builder does not fail
	o := s.overview
	member := &overviewJSON{Text: text.String(), Periods: []periodJSON{}, PeriodCount: o.periodCount}
	for _, p := range o.periods {
		shown, _ := pattern.Largest(p.groups, mostActions)
		own := periodJSON{s.stageMember(p.first), s.stageMember(p.last), shown, len(p.groups)}
		member.Periods = append(member.Periods, own)
	}
	if d := o.decisions; d != nil {
		member.Ties = &d.Ties
		member.TiesProven = d.TiesProven
		member.StagesCounted = d.Stages
		member.Closest = s.closestMember()
	}
	return member
}

func (s *Solution) stageMember(t int) *int {
	if s.problem.Horizon() == 0 {
		return nil
	}
	return &t
}

func (s *Solution) closestMember() *decisionJSON {
	d := s.overview.decisions.Closest
	if d == nil {
		return nil
	}
	m := s.problem.Stage(d.Stage)
	margin := d.Margin.Round(floatDigits, rat.Nearest)
	return &decisionJSON{
		Stage:       s.stageMember(d.Stage),
		State:       m.StateName(d.State),
		Action:      m.ActionName(d.Action),
		Rival:       m.ActionName(d.Rival),
		Margin:      margin.Decimal(floatDigits, rat.Nearest),
		ErrorBound:  d.ErrorBound.Add(margin.Sub(d.Margin).Abs()).Decimal(2, rat.Up),
		Approximate: d.Approximate,
	}
}
