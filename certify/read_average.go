package certify

import (
	"errors"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
)

var averageEncoding = encoding{
	versions: []int{3},
	kind:     "average",
	members: jsonstream.Schema{
		Required: []string{"kind", "policy", "values", "bias"},
		Optional: []string{"denominator", "classes", "leaders", "depth", "anchors"},
	},
	read: (*document).readAverage,
	ask:  askForTheAverage,
	finish: func(d *document, _ *mdp.Model) error {
		d.checkClassed()
		return nil
	},
}

func askForTheAverage(written *mdp.Problem) (*mdp.Problem, error) {
	switch {
	case written.Criterion() == mdp.Horizon:
		return nil, errHasHorizon
	case written.Query() == nil:
		return written.Model().AverageProblem()
	case written.Criterion() != mdp.Average:
		return nil, errors.New(`its query is not about the average`)
	}
	return written, nil
}

func (d *document) readAverage(r *jsonstream.Reader, name string) (err error) {
	if d.c.Evidence == nil {
		d.c.Evidence = new(Average)
	}
	e := d.c.Evidence.(*Average)
	switch name {
	case "values":
		d.c.Values, err = d.numbersByState(r, name, nil)
	case "bias":
		e.Bias, err = d.numbersByState(r, name, nil)
	case "anchors":
		e.Anchors, e.GainErrors, err = d.readErrors(r, name)
	default:
		err = d.readStationary(r, name)
	}
	return err
}
