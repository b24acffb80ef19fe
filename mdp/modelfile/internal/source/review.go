package source

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/mdp"
)

// A Review is what a reader can say only once its model is built or refused.
type Review struct {
	// Cause explains a row that does not sum to 1, and says what to do. It takes the
	// place of the builder's advice, which would lead to another model.
	Cause string
	// Suspects, if there are any, limits Cause to the rows of these states and actions.
	Suspects []string
	// Check, if it is not nil, may refuse the model.
	Check func(*mdp.Model) error

	// Stages and Terminal, if they are not nil, are the parts of a horizon that the builder was not given.
	Stages   *Stages
	Terminal *Terminal

	atStage map[string][]func(*mdp.Model) error
}

// AddCheck adds a check after those that r has.
func (r *Review) AddCheck(check func(*mdp.Model) error) {
	earlier := r.Check
	r.Check = func(m *mdp.Model) error {
		if earlier != nil {
			if err := earlier(m); err != nil {
				return err
			}
		}
		return check(m)
	}
}

// AddStageCheck adds a check of the stage that has this name, or of every stage if it is "".
func (r *Review) AddStageCheck(stage string, check func(*mdp.Model) error) {
	if stage == "" {
		r.AddCheck(check)
		return
	}
	if r.atStage == nil {
		r.atStage = map[string][]func(*mdp.Model) error{}
	}
	r.atStage[stage] = append(r.atStage[stage], check)
}

func (r Review) checkStages(p *mdp.Problem) error {
	stages := p.Question().Stages
	if stages == nil {
		stages = []mdp.Stage{{Model: p.Model()}}
	}
	for t, stage := range stages {
		checks := r.atStage[stage.Name]
		if isNew := t == 0 || stage.Model != stages[t-1].Model; isNew && r.Check != nil {
			checks = append(slices.Clip(checks), r.Check)
		}
		for _, check := range checks {
			if err := check(stage.Model); err != nil {
				return err
			}
		}
	}
	return nil
}

// Apply returns the result of [mdp.Builder.BuildProblem] as reviewed.
func (r Review) Apply(p *mdp.Problem, err error) (*mdp.Problem, error) {
	if err == nil {
		if err := r.checkStages(p); err != nil {
			return nil, err
		}
	}
	fault, placed := errors.AsType[*mdp.InputError](err)
	advised, isSum := errors.AsType[adviser](err)
	if placed && isSum && r.explains(fault.Err.Error()) {
		fault.Err = errors.New(strings.TrimSuffix(fault.Err.Error(), advised.Advice()) + r.Cause)
	}
	return p, err
}

func (r Review) explains(message string) bool {
	if r.Cause == "" {
		return false
	}
	named := func(name string) bool { return strings.Contains(message, strconv.Quote(name)) }
	return len(r.Suspects) == 0 || slices.ContainsFunc(r.Suspects, named)
}

// An adviser is the builder's error for a row that does not sum to 1.
type adviser interface {
	error
	Advice() string
}
