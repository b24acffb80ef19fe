package modeljson

import (
	"strconv"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
)

var stageMembers = jsonstream.Schema{Optional: []string{"name", "states"}}

func (d *decoder) horizon() error {
	x, err := d.r.Number()
	if err != nil {
		return err
	}
	horizon, err := mdp.HorizonOf(x)
	if err != nil {
		return d.r.Errorf("%w", err)
	}
	d.b.SetHorizon(horizon)
	return nil
}

func (d *decoder) terminal() error {
	count := 0
	err := d.r.Object(func(name []byte) error {
		d.b.SetLine(d.r.Line())
		s := d.b.Successor(string(name))
		value, err := d.r.Number()
		if err != nil {
			return err
		}
		d.b.Terminal(s, value)
		count++
		return d.b.Err()
	})
	if err == nil && count == 0 {
		return d.r.Errorf(`"terminal" is empty: give a value for every state, or leave the member out`)
	}
	return err
}

// stagesOrLater keeps the stages until the states are known, so that the order of the members changes nothing.
func (d *decoder) stagesOrLater() (err error) {
	if d.hasStates {
		return d.readStages()
	}
	d.stages, err = d.r.Defer()
	return err
}

func (d *decoder) readStages() error {
	var names []string
	err := d.r.Array(func() error {
		if err := d.b.CheckSize(len(names), 0); err != nil {
			return err
		}
		d.b.SetStage(len(names))
		name, err := d.stage(strconv.Itoa(len(names)))
		names = append(names, name)
		return err
	})
	if err == nil && names == nil {
		return d.r.Errorf(`"stages" is empty: list a stage, or leave the member out`)
	}
	d.b.SetStage(mdp.EveryStage)
	d.b.SetStages(names, nil)
	return err
}

// stage reads one, and returns its name, which is count unless it has another.
func (d *decoder) stage(count string) (name string, err error) {
	name = count
	err = d.r.Members(stageMembers, func(member string) error {
		if member == "states" {
			return d.statesOfStage()
		}
		name, err = d.stageName()
		return err
	})
	return name, err
}

func (d *decoder) stageName() (string, error) {
	if d.r.Peek() == '0' {
		numeral, err := d.r.Numeral()
		return string(numeral), err
	}
	name, err := d.r.String()
	if err == nil && name == "" {
		return "", d.r.Errorf("the name of a stage is empty: give one, or leave the member out")
	}
	return name, err
}

func (d *decoder) statesOfStage() error {
	listed := map[int]bool{}
	return d.r.Object(func(text []byte) error {
		name := string(text)
		d.b.SetLine(d.r.Line())
		s := d.b.Successor(name)
		switch {
		case d.b.Err() != nil:
			return d.b.Err()
		case !d.b.Declared(s):
			return d.r.Errorf(`a stage has the state %q, which the model's "states" lack: `+
				`correct the name, or list it there as %[1]q: {}`, name)
		case listed[s]:
			return d.r.Errorf("the state %q is defined twice in one stage: remove or rename one", name)
		}
		listed[s] = true
		d.queue.to.state = s
		count, err := d.actions(name)
		if count == 0 {
			d.b.NoAction(s)
		}
		return err
	})
}
