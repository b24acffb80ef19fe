// Package modeljson reads and writes the native JSON form of a model, which is
// both a file format and a member of a certificate. docs/models.md defines it.
package modeljson

import (
	"cmp"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

var (
	modelMembers = jsonstream.Schema{
		Required: []string{"states"},
		Optional: []string{"discount", "objective", "initial", "must_end", "horizon", "terminal", "stages", "query"},
	}
	embeddedActionMembers = jsonstream.Schema{Optional: []string{"reward", "next", "stop", "duration"}}
	actionMembers         = jsonstream.Schema{
		Optional: []string{"reward", "next", "stop", "duration", "rates", "reward_rate"},
	}
)

type decoder struct {
	r     *jsonstream.Reader
	b     *mdp.Builder // not to be used between the queue's begin and end
	queue queue

	actionMembers jsonstream.Schema
	successorsIn  string // the member that the actions so far give their successors in

	hasStates bool               // the member "states" has been read
	stages    *jsonstream.Reader // the member "stages", if it came before that
}

// Decode reads the model that comes next in r into b.
func Decode(r *jsonstream.Reader, b *mdp.Builder) error {
	_, err := decode(r, b, actionMembers)
	return err
}

// DecodeEmbedded is Decode for the model of a certificate, which has no rates. It also tells whether
// the member "must_end" was there, true or false, since version 1 has no such member.
func DecodeEmbedded(r *jsonstream.Reader, b *mdp.Builder) (hasMustEnd bool, err error) {
	return decode(r, b, embeddedActionMembers)
}

func decode(r *jsonstream.Reader, b *mdp.Builder, actionMembers jsonstream.Schema) (hasMustEnd bool, err error) {
	d := &decoder{r: r, b: b, actionMembers: actionMembers}
	d.queue.to = &assembler{b: b, file: r.File()}
	b.SetFile(r.File())
	err = r.Members(modelMembers, func(name string) error {
		switch name {
		case "states":
			return d.states()
		case "horizon":
			return d.horizon()
		case "terminal":
			return d.terminal()
		case "stages":
			return d.stagesOrLater()
		case "query":
			return d.query()
		case "discount":
			discount, err := r.Number()
			b.SetDiscount(discount)
			return err
		case "objective":
			return d.objective()
		case "must_end":
			hasMustEnd = true
			mustEnd, err := r.Bool()
			b.SetMustEnd(mustEnd)
			return err
		}
		return d.initial()
	})
	if err == nil && d.stages != nil {
		d.r = d.stages
		err = d.readStages()
	}
	return hasMustEnd, err
}

func (d *decoder) objective() error {
	objective, err := d.r.String()
	if err != nil {
		return err
	}
	if objective != "max" && objective != "min" {
		return d.r.Errorf(`the objective is %q: write "max" or "min"`, objective)
	}
	d.b.SetMinimize(objective == "min")
	return nil
}

// states reads them while the builder takes those that came before.
func (d *decoder) states() error {
	d.hasStates = true
	d.queue.begin()
	err := d.r.Object(func(name []byte) error {
		if err := d.name(newState, name); err != nil {
			return err
		}
		_, err := d.actions(string(name))
		return err
	})
	return cmp.Or(d.queue.end(), err) // the builder's error is about earlier text
}

// name hands on the name that was just read.
func (d *decoder) name(k kind, name []byte) error {
	return d.queue.add(piece{kind: k, line: d.r.Line()}, name)
}

// number reads a number, and hands it on.
func (d *decoder) number(k kind) error {
	x, err := d.r.Number()
	if err != nil {
		return err
	}
	p := piece{kind: k, number: x}
	if k == duration {
		p.line = d.r.Line()
	}
	return d.queue.add(p, nil)
}

// actions reads those of the state in hand, and counts them.
// Build refuses a second action of one name, but a long list is watched here,
// so that endless repeats cannot fill the memory.
func (d *decoder) actions(state string) (count int, err error) {
	const unwatched = 64
	watched := map[string]bool{}
	err = d.r.Object(func(name []byte) error {
		count++
		if count > unwatched {
			if watched[string(name)] {
				return d.r.Errorf("state %q, action %q: the action is defined twice: remove or rename one",
					state, string(name))
			}
			watched[string(name)] = true
		}
		if err := d.name(newAction, name); err != nil {
			return err
		}
		return d.r.Members(d.actionMembers, d.actionMember)
	})
	return count, err
}

func (d *decoder) actionMember(name string) error {
	switch name {
	case "next", "rates":
		return d.successors(name)
	case "reward":
		return d.number(reward)
	case "reward_rate":
		return d.number(rewardRate)
	case "duration":
		return d.number(duration)
	}
	return d.number(stop)
}

func (d *decoder) successors(member string) error {
	if d.successorsIn != "" && d.successorsIn != member {
		return d.r.Errorf(`the model has both "rates" and the probabilities of "next": give all actions one of them`)
	}
	d.successorsIn = member
	if member == "rates" {
		if err := d.queue.add(piece{kind: rates}, nil); err != nil {
			return err
		}
	}
	_, err := d.distribution(probability)
	return err
}

func (d *decoder) initial() error {
	d.b.SetLine(d.r.Line())
	if d.r.Peek() == '{' {
		return d.initialDistribution()
	}
	name, err := d.r.String()
	if err != nil {
		return err
	}
	d.b.Initial(d.b.Successor(name), rat.Int(1))
	return d.b.Err()
}

func (d *decoder) initialDistribution() error {
	count, err := d.distribution(initialProbability)
	if err == nil && count == 0 {
		return d.r.Errorf(`"initial" is empty: name a state, or leave the member out`)
	}
	return err
}

// distribution reads an object from state to a number of kind k, and counts its members.
func (d *decoder) distribution(k kind) (count int, err error) {
	which := firstOutcome
	err = d.r.Object(func(name []byte) error {
		if err := d.name(which, name); err != nil {
			return err
		}
		which = laterOutcome
		count++
		return d.number(k)
	})
	return count, err
}
