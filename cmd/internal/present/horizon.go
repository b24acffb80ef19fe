package present

import (
	"fmt"
	"slices"
	"strings"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/pattern"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// staged is the criterion of a finite horizon. What it shows by state is of stage 0, and the schedule is added.
type staged struct{ discounted }

func (c staged) describe(p *mdp.Problem) string {
	objective, rest, _ := strings.Cut(c.discounted.describe(p), ", ")
	return fmt.Sprintf("%s, horizon %d, %s", objective, p.Horizon(), rest)
}

// valuesOf gives each state its own error. After [certify.Within], the optimal value is also off by the loss.
func (staged) valuesOf(c *certify.Certificate, verdict *certify.Verdict) *values {
	v := newValues(c, verdict)
	v.distance = verdict.ErrorBound.Add(verdict.LossBound)
	v.byClass = true
	v.errorAt = func(s int) (rat.Num, bool) {
		bound, ok := verdict.ErrorAt(s)
		return bound.Add(verdict.LossBound), ok
	}
	return v
}

// stageName returns the name of stage t as harmless text. Stage N holds the terminal values.
func stageName(p *mdp.Problem, t int) string {
	if t == p.Horizon() {
		return "the end"
	}
	return "stage " + name(p.StageName(t))
}

// A run is the stages, from first to last, through which a state keeps one action.
type run struct {
	first, last int32
	action      int32 // of the model of the first stage; -1 where the state has none
}

func (r run) actionName(p *mdp.Problem) string {
	return p.Stage(int(r.first)).ActionName(int(r.action))
}

// eachRun calls begin at the first stage of each run, stage by stage.
func (s *Solution) eachRun(begin func(t, state, action int)) {
	var before []int
	var earlier *mdp.Model
	for t, policy := range s.Certificate.Schedule().Forward(s.problem) {
		m := s.problem.Stage(t)
		if m == earlier && slices.Equal(policy, before) {
			continue
		}
		for state, a := range policy {
			if t == 0 || !sameAction(earlier, before[state], m, a) {
				begin(t, state, a)
			}
		}
		before = append(before[:0], policy...)
		earlier = m
	}
}

// sameAction reports whether action a of m has the name of action b of other. -1 is no action.
func sameAction(m *mdp.Model, a int, other *mdp.Model, b int) bool {
	if m == other || min(a, b) < 0 {
		return a == b
	}
	return m.ActionName(a) == other.ActionName(b)
}

// runs returns those of the wanted states, by state.
func (s *Solution) runs(wanted func(state int) bool) [][]run {
	all := make([][]run, s.m.States())
	s.eachRun(func(t, state, action int) {
		if !wanted(state) {
			return
		}
		if own := all[state]; own != nil {
			own[len(own)-1].last = int32(t - 1)
		}
		all[state] = append(all[state], run{int32(t), int32(s.problem.Horizon() - 1), int32(action)})
	})
	return all
}

func (staged) screen(s *Solution) []section {
	return slices.Concat(s.stateSections(), s.changeSections(), s.startSections())
}

// changes sums up where a policy differs from that of the stage before.
type changes struct {
	states      []int // that have any, in the model's order
	count       int
	first, last int // stages
}

func (s *Solution) changes() (c changes) {
	changed := make([]bool, s.m.States())
	s.eachRun(func(t, state, _ int) {
		if t == 0 {
			return
		}
		if c.count == 0 {
			c.first = t
		}
		c.count++
		c.last = t
		changed[state] = true
	})
	for state, has := range changed {
		if has {
			c.states = append(c.states, state)
		}
	}
	return c
}

const noDecision = "there is no decision to take, so these are the terminal values"

// changeSections says where the policy changes.
func (s *Solution) changeSections() []section {
	p := s.problem
	if p.Horizon() == 0 {
		return []section{{Note: noDecision}}
	}
	c := s.changes()
	opening := "these are of " + stageName(p, 0)
	if c.count == 0 {
		return []section{{Note: opening + ", and the policy is the same at every stage"}}
	}
	when := "at " + stageName(p, c.first)
	if c.last > c.first {
		when = fmt.Sprintf("from %s to %s", stageName(p, c.first), name(p.StageName(c.last)))
	}
	opening += fmt.Sprintf("; the policy changes %s, in %d of %s:",
		when, len(c.states), phrase.Count(s.m.States(), "state"))
	return []section{{Note: opening}, s.changeTable(c)}
}

// changeTable lists the runs of the states that have several, or of a few of those if they do not fit a screen.
func (s *Solution) changeTable(c changes) section {
	const mostRows = 40
	shown, mostRuns := c.states, mostRows
	table := section{Rows: [][]string{{"state", "stages", "action"}}}
	if c.count+len(c.states) > mostRows {
		const fewStates, fewRuns = 6, 5
		shown = nil
		for _, k := range pattern.Sample(len(c.states), fewStates) {
			shown = append(shown, c.states[k])
		}
		mostRuns = max(fewRuns, mostRows/2/len(shown))
		table.Note = fmt.Sprintf("not all of the %d changes are shown: "+
			"--json and --table FILE.csv give everything", c.count)
	}
	runs := s.runs(func(state int) bool { return slices.Contains(shown, state) })
	for _, state := range shown {
		table.Rows = append(table.Rows, s.runRows(state, runs[state], mostRuns)...)
	}
	return table
}

// runRows returns at most so many rows for one state. It leaves out those in the middle.
func (s *Solution) runRows(state int, runs []run, most int) (rows [][]string) {
	p := s.problem
	for _, r := range runs {
		stages, action := name(p.StageName(int(r.first))), terminalMark
		if r.last > r.first {
			stages += " to " + name(p.StageName(int(r.last)))
		}
		if r.action >= 0 {
			action = name(r.actionName(p))
		}
		rows = append(rows, []string{"", stages, action})
	}
	rows[0][0] = stateName(s.m, state)
	if len(rows) <= most {
		return rows
	}
	return slices.Concat(rows[:most/2], [][]string{{"", "…", "…"}}, rows[len(rows)-(most-1)/2:])
}

// stageFacts are the members of JSON output that describe the stages.
type stageFacts struct {
	Horizon *int     `json:"horizon,omitempty"`
	Stages  []string `json:"stages,omitempty"` // their names, if the model gives any
}

func stageFactsOf(p *mdp.Problem) stageFacts {
	if p.Criterion() != mdp.Horizon {
		return stageFacts{}
	}
	facts := stageFacts{Horizon: new(p.Horizon())}
	for t := 0; p.Staged() && t < p.Horizon(); t++ {
		facts.Stages = append(facts.Stages, p.StageName(t))
	}
	return facts
}

func (c staged) members(s *Solution, o *object) {
	c.discounted.members(s, o)
	has, value := s.scheduleJSON()
	o.jsonByState("schedule", s.Certificate, has, value)
}

// scheduleJSON tells which states ever act, and appends the runs of one.
func (s *Solution) scheduleJSON() (has func(state int) bool, value func(buf []byte, state int) []byte) {
	runs := s.runs(func(int) bool { return true })
	acts := func(r run) bool { return r.action >= 0 }
	has = func(state int) bool { return slices.ContainsFunc(runs[state], acts) }
	return has, func(buf []byte, state int) []byte {
		separator := "["
		for _, r := range runs[state] {
			if acts(r) {
				buf = fmt.Appendf(buf, `%s{"from": %d, "to": %d, "action": `, separator, r.first, r.last)
				buf = append(jsonstream.AppendString(buf, r.actionName(s.problem)), '}')
				separator = ", "
			}
		}
		return append(buf, ']')
	}
}
