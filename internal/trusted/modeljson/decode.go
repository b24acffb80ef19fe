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
	r *jsonstream.Reader
	b *mdp.Builder

	actionMembers jsonstream.Schema
	successorsIn  string // the member that the actions so far give their successors in

	rows   int32   // distributions read so far
	lastIn []int32 // by state: the last distribution that named it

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
	b.SetFile(r.File())
	err = r.Members(modelMembers, func(name string) error {
		switch name {
		case "states":
			d.hasStates = true
			return r.Object(d.state)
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

func (d *decoder) state(name []byte) error {
	d.b.SetLine(d.r.Line())
	if d.b.Declared(d.b.Successor(string(name))) {
		return d.r.Errorf("the state %q is defined twice: remove or rename one", string(name))
	}
	s := d.b.State(string(name))
	if err := d.b.Err(); err != nil {
		return err
	}
	_, err := d.actions(s, string(name))
	return err
}

// actions reads those of state s, and counts them.
// Build refuses a second action of one name, but a long list is watched here,
// so that endless repeats cannot fill the memory.
func (d *decoder) actions(s int, state string) (count int, err error) {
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
		d.b.SetLine(d.r.Line())
		d.b.Action(s, string(name))
		return d.r.Members(d.actionMembers, d.actionMember)
	})
	return count, err
}

func (d *decoder) actionMember(name string) error {
	if name == "next" || name == "rates" {
		return d.successors(name)
	}
	x, err := d.r.Number()
	if err != nil {
		return err
	}
	switch name {
	case "reward":
		d.b.Reward(x)
	case "reward_rate":
		d.b.RewardRate(x)
	case "duration":
		d.b.SetLine(d.r.Line())
		d.b.Duration(x)
	default:
		d.b.Next(mdp.Stop, x)
	}
	return d.b.Err()
}

func (d *decoder) successors(member string) error {
	if d.successorsIn != "" && d.successorsIn != member {
		return d.r.Errorf(`the model has both "rates" and the probabilities of "next": give all actions one of them`)
	}
	d.successorsIn = member
	if member == "rates" {
		d.b.SetRates()
	}
	return cmp.Or(d.b.Err(), d.distribution(d.b.Next))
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
	count := 0
	err := d.distribution(func(s int, p rat.Num) {
		d.b.Initial(s, p)
		count++
	})
	if err == nil && count == 0 {
		return d.r.Errorf(`"initial" is empty: name a state, or leave the member out`)
	}
	return err
}

// distribution reads an object from state to probability.
func (d *decoder) distribution(add func(s int, p rat.Num)) error {
	d.rows++
	return d.r.Object(func(name []byte) error {
		d.b.SetLine(d.r.Line())
		s := d.b.Successor(string(name))
		if err := d.b.Err(); err != nil {
			return err
		}
		for s >= len(d.lastIn) {
			d.lastIn = append(d.lastIn, 0)
		}
		if d.lastIn[s] == d.rows {
			const format = "the state %q is given twice in one distribution: add its probabilities up"
			return d.r.Errorf(format, string(name))
		}
		d.lastIn[s] = d.rows
		p, err := d.r.Number()
		if err != nil {
			return err
		}
		add(s, p)
		return d.b.Err()
	})
}
