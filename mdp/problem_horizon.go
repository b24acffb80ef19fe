package mdp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/rat"
)

// MaxHorizon is the greatest number of stages.
const MaxHorizon = math.MaxInt32 - 1

// A Stage is the model of one decision. All stages of a problem have the same states in the
// same order, the same discount and the same objective. The start and the labels are those of the first.
type Stage struct {
	Name  string // such as an age; if empty, the count of the stage
	Model *Model
}

// Horizon returns the number N of decisions, at the stages 0 to N-1. It is 0 unless the criterion is [Horizon].
func (p *Problem) Horizon() int { return p.orZero().question.Horizon }

// Staged reports whether the stages were given one by one, each with its name and model.
func (p *Problem) Staged() bool { return p.orZero().question.Stages != nil }

// Stage returns the model of stage t. A state with no action there is worth 0 at that stage.
func (p *Problem) Stage(t int) *Model {
	if !p.Staged() {
		return p.Model()
	}
	return p.question.Stages[t].Model
}

// StageName returns the name of stage t.
func (p *Problem) StageName(t int) string {
	if !p.Staged() {
		return strconv.Itoa(t)
	}
	return p.question.Stages[t].Name
}

// TerminalValue returns what state s is worth after the last stage.
func (p *Problem) TerminalValue(s int) rat.Num {
	if terminal := p.orZero().question.Terminal; terminal != nil {
		return terminal.At(s)
	}
	return rat.Num{}
}

// hasHorizon reports whether q has anything that only the criterion [Horizon] reads.
func (q Question) hasHorizon() bool { return q.Horizon != 0 || q.Terminal != nil || q.Stages != nil }

// horizonProblem is NewProblem for [Horizon].
func horizonProblem(ctx context.Context, m *Model, q Question, notices []string) (*Problem, error) {
	if q.DiscountRate != nil {
		return nil, errors.New("a horizon counts steps, and --discount-rate is for continuous time: give one of them")
	}
	p, err := withHorizon(m, q)
	if err != nil {
		return nil, err
	}
	if err := p.setGoal(ctx, q.Goal, nil); err != nil {
		return nil, err
	}
	if idle := p.idleNotice(); idle != "" && !slices.Contains(p.model.notices, idle) {
		notices = append(slices.Clip(notices), idle)
	}
	if len(notices) > 0 {
		p.editFirst(func(first *Model) { first.notices = slices.Concat(first.notices, notices) })
	}
	return p, nil
}

// withHorizon is horizonProblem without the goal. m is that of the first stage.
func withHorizon(m *Model, q Question) (*Problem, error) {
	if err := m.checkCountsSteps(); err != nil {
		return nil, err
	}
	p := &Problem{model: m, question: Question{Criterion: Horizon}}
	if err := p.setHorizon(q); err != nil {
		return nil, err
	}
	p.summariseStages()
	return p, nil
}

// checkCountsSteps refuses a model whose horizon could be taken for a time.
func (m *Model) checkCountsSteps() error {
	if m.time != Discrete {
		return fmt.Errorf("a horizon counts steps, and this model has %s: a bound on real time has no rational "+
			"answer, so in place of --horizon ask for %s", m.time.source(), m.time.questions())
	}
	return nil
}

// setHorizon validates the horizon, the stages and the terminal values of q, and gives p copies of them.
func (p *Problem) setHorizon(q Question) error {
	if q.Stages != nil && q.Horizon == 0 {
		q.Horizon = len(q.Stages)
	}
	if err := checkHorizon(q.Horizon, len(q.Stages)); err != nil {
		return err
	}
	p.question.Horizon = q.Horizon
	if q.Terminal != nil {
		if q.Terminal.Len() != p.model.States() {
			return fmt.Errorf("mdp: there are %d terminal values for %d states", q.Terminal.Len(), p.model.States())
		}
		p.question.Terminal = vectorOf(q.Terminal.Len(), q.Terminal.At)
	}
	if len(q.Stages) > 0 {
		if err := p.setStages(q.Stages); err != nil {
			return err
		}
	}
	return p.replaceModels(func(m *Model) (*Model, error) { return m.freeToGoOn(), nil })
}

// HorizonOf returns a number that is given as a horizon, or says why it is none.
func HorizonOf(x rat.Num) (int, error) {
	const advice = "give the number of decisions"
	n, d, small := x.Reduce().Words()
	switch {
	case x.Sign() < 0:
		return 0, fmt.Errorf("the horizon %s is negative: %s", x.Brief(), advice)
	case x.Cmp(rat.Int(MaxHorizon)) > 0:
		return 0, fmt.Errorf("the horizon %s is %w: it can be at most %d", x.Brief(), rat.ErrLimit, MaxHorizon)
	case !small || d != 1:
		return 0, fmt.Errorf("the horizon %s is not a whole number: %s", x.Brief(), advice)
	}
	return int(n), nil
}

// checkHorizon takes 0 stages for a model that does not change.
func checkHorizon(horizon, stages int) error {
	if _, err := HorizonOf(rat.Int(int64(horizon))); err != nil {
		return err
	}
	if stages > 0 && stages != horizon {
		return fmt.Errorf("the horizon is %d, and the model has %s: leave the horizon out, since the stages give it",
			horizon, phrase.Count(stages, "stage"))
	}
	return nil
}

func vectorOf(n int, at func(int) rat.Num) *rat.Vector {
	v := rat.NewVector(n)
	for i := range n {
		v.Set(i, at(i))
	}
	return v
}

func (p *Problem) setStages(given []Stage) error {
	if given[0].Model != p.model {
		return errors.New("mdp: the model of a problem with stages must be nil, or that of the first stage")
	}
	stages := slices.Clone(given)
	named := make(map[string]bool, len(stages))
	for t := range stages {
		stage := &stages[t]
		if stage.Name == "" {
			stage.Name = strconv.Itoa(t)
		}
		if named[stage.Name] {
			return fmt.Errorf("two stages are called %q: rename one", stage.Name)
		}
		named[stage.Name] = true
		if what := p.model.unlike(stage.Model); what != "" {
			return fmt.Errorf("stage %s and stage %s differ in %s, which all stages share",
				stages[0].Name, stage.Name, what)
		}
	}
	p.question.Stages = stages
	return nil
}

// unlike names what keeps two models from being stages of one problem, or is "".
func (m *Model) unlike(other *Model) string {
	switch {
	case other.States() == 0 || !sameNames(m.states, other.states):
		return "the states or their order"
	case m.discount.Cmp(other.discount) != 0:
		return "the discount"
	case m.minimize != other.minimize:
		return "the objective"
	case m.time != other.time:
		return "the kind of time"
	}
	return ""
}

// freeToGoOn returns m without [Model.MustEnd], since the horizon ends every episode.
func (m *Model) freeToGoOn() *Model {
	if !m.mustEnd {
		return m
	}
	free := m.copy()
	free.mustEnd = false
	return free
}

// Sharing returns a model that equals m, and holds only once what it has in common with an earlier stage:
// the states, the successors, and blocks of probabilities or of rewards. If that is all, it returns earlier.
func (m *Model) Sharing(earlier *Model) *Model {
	if m.States() == 0 || m.time != Discrete || m.unlike(earlier) != "" {
		return m
	}
	table, same := m.table.Sharing(&earlier.table)
	if same && m.mustEnd == earlier.mustEnd {
		return earlier
	}
	shared := m.copy()
	shared.table = table
	shared.states = earlier.states
	return shared
}

// summariseStages has the first model speak for all: it gets the greatest gap of a row, and the notices that go with it.
func (p *Problem) summariseStages() {
	worst := 0
	for t, stage := range p.question.Stages {
		if stage.Model.rowGap.Cmp(p.Stage(worst).rowGap) > 0 {
			worst = t
		}
	}
	if worst == 0 {
		return
	}
	m := p.Stage(worst)
	p.editFirst(func(first *Model) {
		first.rowGap = m.rowGap
		first.missed = max(first.missed, m.missed)
		for _, notice := range m.notices {
			if !slices.Contains(first.notices, notice) {
				first.notice(fmt.Sprintf("at stage %s, %s", p.StageName(worst), notice))
			}
		}
	})
}

// editFirst replaces the first model, at all stages that have it, by an edited copy.
func (p *Problem) editFirst(edit func(*Model)) {
	old := p.model
	p.model = old.copy()
	edit(p.model)
	for t, stage := range p.question.Stages {
		if stage.Model == old {
			p.question.Stages[t].Model = p.model
		}
	}
}

// idleNotice tells of the states whose terminal value is lost on the way, since they have no action at the last stage.
func (p *Problem) idleNotice() string {
	if p.Horizon() == 0 || p.question.Terminal == nil {
		return ""
	}
	last := p.Stage(p.Horizon() - 1)
	var idle []int
	for s := range last.States() {
		if last.Terminal(s) && p.TerminalValue(s).Sign() != 0 {
			idle = append(idle, s)
		}
	}
	if idle == nil {
		return ""
	}
	const shown = 5
	return fmt.Sprintf("%s a terminal value and no action (%s): such a state is worth 0 until the last stage is over; "+
		"to keep its value, give it an action that stays", phrase.CountAs(len(idle), "state has", "states have"),
		phrase.First(shown, idle, func(s int) string { return strconv.Quote(last.StateName(s)) }))
}
