package certify

import (
	"slices"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

var boundsEncoding = encoding{
	versions: []int{3},
	kind:     "bounds",
	members: jsonstream.Schema{
		Required: []string{"kind", "policy", "lower", "upper"},
		Optional: []string{"relative", "ranks", "rest_ranks"},
	},
	read:   (*document).readBounds,
	ask:    askForTheSum,
	finish: (*document).finishBounds,
}

func (d *document) readBounds(r *jsonstream.Reader, name string) (err error) {
	if d.c.Evidence == nil {
		d.c.Evidence = new(Bounds)
	}
	e := d.c.Evidence.(*Bounds)
	switch name {
	case "lower":
		e.Lower, err = d.readSide(r, name, e.Upper != nil)
	case "upper":
		e.Upper, err = d.readSide(r, name, e.Lower != nil)
	case "relative":
		e.Relative, err = r.Bool()
	default:
		err = d.readStationary(r, name)
	}
	return err
}

// readSide reads a bound for every state. The second side must mark the states that the first did.
func (d *document) readSide(r *jsonstream.Reader, member string, second bool) ([]rat.Dyadic, error) {
	m := d.c.Model
	bounds := make([]rat.Dyadic, m.States())
	seen, err := d.entries(r, member, func(s int) error {
		bound, infinity, err := readBound(r)
		if err != nil || s == noPlace {
			return err
		}
		if second && d.c.doomed(s) != (infinity != 0) {
			d.noteMisfit(reject("shape", "only one of its bounds is infinite").in(m, s))
		}
		if infinity != 0 {
			d.markDoomed(s, infinity)
		}
		bounds[s] = bound
		return nil
	})
	if s := slices.Index(seen, false); s >= 0 {
		d.noteMisfit(reject("shape", "it is missing from %q", member).in(m, s))
	}
	return bounds, err
}

// readBound reads a bound, or the sign of an infinite one.
func readBound(r *jsonstream.Reader) (bound rat.Dyadic, infinity int, err error) {
	text, err := r.Numeral()
	if err != nil || signOfInfinity(text) != 0 {
		return rat.Dyadic{}, signOfInfinity(text), err
	}
	if bound, ok := rat.ParseDyadic(text); ok {
		return bound, 0, nil
	}
	x, err := r.Parse(text)
	if err != nil {
		return rat.Dyadic{}, 0, err
	}
	bound, ok := x.Dyadic()
	if !ok {
		return bound, 0, r.Errorf("the bound %s is not an integer below 2^62 times a power of two: "+
			"round it outward, and write it as 0x5p-3 stands for 5/8", x.Brief())
	}
	return bound, 0, nil
}

func (d *document) finishBounds(m *mdp.Model) error {
	if m != nil && m.Problem().Criterion() != mdp.Total {
		return d.r.Errorf(`the kind "bounds" is for a model of discount 1, with no durations`)
	}
	return nil
}
