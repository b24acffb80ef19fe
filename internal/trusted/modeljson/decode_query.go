package modeljson

import (
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
)

var (
	queryMembers = jsonstream.Schema{
		Required: []string{"states", "filter"},
		Optional: []string{"complement", "threshold", "endless_is_infinite", "average"},
	}
	thresholdMembers = jsonstream.Schema{Required: []string{"relation", "bound"}}
)

func (d *decoder) query() error {
	var q mdp.Query
	var filter string
	ofAverage := false
	err := d.r.Members(queryMembers, func(name string) (err error) {
		switch name {
		case "states":
			q.States, err = d.queryStates()
		case "filter":
			filter, err = d.r.String()
		case "complement":
			q.Complement, err = d.r.Bool()
		case "threshold":
			q.Threshold, err = d.threshold()
		case "endless_is_infinite":
			q.EndlessIsInfinite, err = d.r.Bool()
		case "average":
			ofAverage, err = d.r.Bool()
		}
		return err
	})
	q.Filter = mdp.Filter(filter)
	d.b.SetQuery(q, ofAverage)
	return err
}

func (d *decoder) queryStates() (states []int, err error) {
	listed := map[int]bool{}
	err = d.r.Array(func() error {
		name, err := d.r.String()
		if err != nil {
			return err
		}
		d.b.SetLine(d.r.Line())
		s := d.b.Successor(name)
		if listed[s] {
			return d.r.Errorf("the query has the state %q twice: remove one", name)
		}
		listed[s] = true
		states = append(states, s)
		return d.b.Err()
	})
	return states, err
}

func (d *decoder) threshold() (*mdp.Threshold, error) {
	t := new(mdp.Threshold)
	var relation string
	err := d.r.Members(thresholdMembers, func(name string) (err error) {
		if name == "relation" {
			relation, err = d.r.String()
		} else {
			t.Bound, err = d.r.Number()
		}
		return err
	})
	t.Relation = mdp.Relation(relation)
	return t, err
}
