package certify

import (
	"errors"
	"slices"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
)

var horizonEncoding = encoding{
	versions: []int{3},
	kind:     "horizon",
	members: jsonstream.Schema{
		Required: []string{"kind", "policy", "values"},
		Optional: []string{"changes", "errors", "audit", "audit_stages"},
	},
	read:   (*document).readHorizon,
	ask:    askForTheHorizon,
	finish: func(*document, *mdp.Model) error { return nil },
}

var errHasHorizon = errors.New(`a "horizon" needs version 3 and the kind "horizon"`)

func askForTheHorizon(written *mdp.Problem) (*mdp.Problem, error) {
	if written.Criterion() != mdp.Horizon {
		return nil, errors.New(`it has no "horizon"`)
	}
	return written, nil
}

func (d *document) readHorizon(r *jsonstream.Reader, name string) (err error) {
	if d.c.Evidence == nil {
		d.c.Evidence = new(Stages)
	}
	e := d.c.Evidence.(*Stages)
	switch name {
	case "policy":
		return d.readPolicy(r)
	case "audit":
		return d.readAudit(r)
	case "audit_stages":
		e.Later, err = d.readLater(r)
	case "values":
		d.c.Values, err = d.numbersByState(r, name, nil)
	case "errors":
		e.Errors, err = d.numbersByState(r, name, nil)
	case "changes":
		e.Changes, err = d.readChanges(r)
	}
	return err
}

// A namedAction is an entry of a change, whose stage may be still to come.
type namedAction struct {
	state  int
	action string
}

// readChanges reads a list of stages, each with the actions that change there.
func (d *document) readChanges(r *jsonstream.Reader) (changes []Change, err error) {
	const bytesOfChange = 16 // with what a cursor keeps for it
	schema := jsonstream.Schema{Required: []string{"stage", "policy"}}
	var entries []namedAction
	stage := 0
	err = r.Array(func() error {
		before := stage
		err := r.Members(schema, func(name string) (err error) {
			if name == "stage" {
				stage, err = readCount(r)
			} else {
				entries, err = d.readNamedActions(r, entries[:0])
			}
			return err
		})
		if err != nil || d.misfit != nil {
			return err
		}
		changes = d.appendChanges(changes, before, stage, entries)
		return d.budget.hold(bytesOfChange * len(entries))
	})
	return changes, err
}

// readNamedActions does not use [document.entries], whose time follows the number of all states.
func (d *document) readNamedActions(r *jsonstream.Reader, entries []namedAction) ([]namedAction, error) {
	m := d.c.Model
	err := r.Object(func(name []byte) error {
		s, known := m.FindState(string(name))
		switch {
		case !known:
			d.noteMisfit(reject("shape", `"changes" names the state %q, which the model does not have`, string(name)))
		case len(entries) == m.States():
			d.noteMisfit(reject("shape", "a change has more entries than there are states"))
		}
		action, err := r.String()
		if d.misfit == nil {
			entries = append(entries, namedAction{s, action})
		}
		return err
	})
	return entries, err
}

// appendChanges appends those of a stage. [Schedule.Check] finds a state that is repeated.
func (d *document) appendChanges(changes []Change, before, stage int, entries []namedAction) []Change {
	p := d.c.problem()
	switch {
	case !inRange(stage-1, p.Horizon()-1):
		d.noteMisfit(misplacedChange(p, stage))
		return changes
	case stage <= before:
		d.noteMisfit(reject("shape", "the changes of stage %d come after those of stage %d", stage, before))
	}
	first := len(changes)
	for _, entry := range entries {
		a, ok := p.Stage(stage).FindAction(entry.state, entry.action)
		if !ok {
			d.noteMisfit(reject("shape", "it has no action %q at stage %s", entry.action, p.StageName(stage)).
				in(p.Model(), entry.state))
		}
		changes = append(changes, Change{Stage: int32(stage), State: int32(entry.state), Action: int32(a)})
	}
	slices.SortFunc(changes[first:], Change.compare)
	return changes
}
