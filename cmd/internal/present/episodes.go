package present

import (
	"fmt"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
)

// episodic is the criterion at discount 1, where the value of a state may be infinite.
type episodic struct{ discounted }

// restate is for a model in which some states have actions, and all of those are doomed.
func (episodic) restate(c *certify.Certificate) (summary, bool) {
	m := c.Model
	hasChoice := func(s int) bool { return !m.Terminal(s) && !isDoomed(c, s) }
	if m.Actions() == 0 || firstWhere(m.States(), hasChoice) >= 0 {
		return summary{}, false
	}
	outcome := "no state has a finite value"
	if doomedStates(c) < m.States() {
		outcome = "no state with an action has a finite value"
	}
	if m.MustEnd() {
		return say(outcome, "proven, as no policy surely reaches the end"), true
	}
	average := "average reward"
	if m.Minimize() {
		average = "average cost"
	}
	return say(outcome, "proven", "the question for a process that never ends is its "+average+" per step, "+
		"so give --average, or a --discount below 1"), true
}

// screen also says what an infinite value means, if there is one.
func (e episodic) screen(s *Solution) []section {
	doomed := s.describeDoomed()
	if doomed == "" {
		return e.discounted.screen(s)
	}
	return slices.Concat(s.stateSections(), []section{{Note: "doomed: " + doomed}}, s.startSections())
}

// describeDoomed returns "" if no state is.
func (s *Solution) describeDoomed() string {
	doomed := doomedStates(s.Certificate)
	if doomed == 0 {
		return ""
	}
	way := "surely ends the episode or stops earning"
	switch {
	case s.m.MustEnd():
		way = "surely reaches the end"
	case s.m.Minimize():
		way = "surely ends the episode or stops paying"
	}
	return fmt.Sprintf("%s, from which no policy %s", phrase.Count(doomed, "state"), way)
}

func (episodic) head(s *Solution, common *solutionHead) any {
	common.DoomedStates = doomedStates(s.Certificate)
	return common
}

// auditFacts counts the states whose optimal value is infinite.
func (episodic) auditFacts(a *Audit) (all []fact) {
	if doomed := doomedStates(a.Certificate); doomed > 0 {
		const meaning = ", where no policy has a value and no choice matters"
		all = append(all, fact{"doomed", phrase.Count(doomed, "state") + meaning})
	}
	if unbounded := a.unboundedStates(); unbounded > 0 {
		const meaning = ", where a policy can put off the end and earn more than any bound"
		all = append(all, fact{"unbounded", phrase.Count(unbounded, "state") + meaning})
	}
	return all
}

func (episodic) auditHead(a *Audit, common *auditHead) any {
	common.DoomedStates = doomedStates(a.Certificate)
	common.UnboundedStates = a.unboundedStates()
	common.Loops = a.loops(a.Loops)
	if a.answer.Result != nil {
		common.OptimalResult = a.trueResult().decimal(jsonDigits)
	}
	return common
}

// ofOptimalActions claims no more, since such a policy may loop for ever.
func (episodic) ofOptimalActions() string { return "takes only optimal actions" }
