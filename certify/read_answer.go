package certify

import (
	"slices"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

var graphEncoding = encoding{
	versions: []int{3},
	kind:     "graph",
	members:  jsonstream.Schema{Required: []string{"kind", "level", "marked"}, Optional: []string{"ranks"}},
	read:     (*document).readGraph,
	ask:      func(written *mdp.Problem) (*mdp.Problem, error) { return written, nil },
	finish:   func(*document, *mdp.Model) error { return nil },
}

func (d *document) readGraph(r *jsonstream.Reader, name string) (err error) {
	if d.c.Evidence == nil {
		hasHorizon := d.c.problem().Criterion() == mdp.Horizon
		d.c.Evidence = &Graph{Marked: make([]bool, d.c.Model.States()), HasHorizon: hasHorizon}
	}
	e := d.c.Evidence.(*Graph)
	switch name {
	case "level":
		e.Level, err = readCount(r)
	case "ranks":
		d.c.Ranks, err = d.readRanks(r, name)
	case "marked":
		_, err = d.entries(r, name, func(s int) error {
			marked, err := r.Bool()
			if s != noPlace {
				e.Marked[s] = marked
			}
			return err
		})
	}
	return err
}

// readAnswer reads a truth value, a quantity, or a list of two.
func readAnswer(r *jsonstream.Reader) (a *Answer, err error) {
	a = new(Answer)
	switch r.Peek() {
	case 't', 'f':
		a.Holds, err = pointer(r.Bool())
	case '[':
		a.Value, a.High, err = readRange(r)
	default:
		a.Value, err = readQuantity(r)
	}
	return a, err
}

func readRange(r *jsonstream.Reader) (low, high *Quantity, err error) {
	const hasTwo = "a range has two ends"
	err = r.Array(func() (err error) {
		if low != nil {
			return r.Errorf(hasTwo)
		}
		low = high
		high, err = readQuantity(r)
		return err
	})
	if err == nil && low == nil {
		err = r.Errorf(hasTwo)
	}
	return low, high, err
}

func readQuantity(r *jsonstream.Reader) (*Quantity, error) {
	x := new(Quantity)
	schema := jsonstream.Schema{Required: []string{"value"}, Optional: []string{"error"}}
	return x, r.Members(schema, func(name string) (err error) {
		if name == "error" {
			x.ErrorBound, err = r.Number()
			return err
		}
		text, err := r.Numeral()
		if err != nil {
			return err
		}
		x.Infinity = signOfInfinity(text)
		if x.Infinity == 0 {
			x.Number, err = r.Parse(text)
		}
		return err
	})
}

var inducedEncoding = encoding{
	versions: []int{3},
	kind:     "induction",
	members:  jsonstream.Schema{Required: []string{"kind", "optima", "error"}},
	read:     (*document).readInduced,
	ask:      func(written *mdp.Problem) (*mdp.Problem, error) { return written, nil },
	finish:   func(*document, *mdp.Model) error { return nil },
}

func (d *document) readInduced(r *jsonstream.Reader, name string) (err error) {
	if d.c.Evidence == nil {
		d.c.Evidence = &Induced{Values: new(rat.Vector)}
	}
	e := d.c.Evidence.(*Induced)
	if name == "error" {
		e.Error, err = r.Number()
		return err
	}
	states, values, err := d.readErrors(r, name)
	q := d.c.problem().Query()
	if err != nil || q == nil {
		return err
	}
	e.Values = rat.NewVector(len(states))
	if !slices.Equal(slices.Sorted(slices.Values(states)), q.States) {
		d.noteMisfit(reject("shape", `the states of "optima" are not those of the query`))
		return nil
	}
	for k, s := range states {
		i, _ := slices.BinarySearch(q.States, s)
		e.Values.Set(i, values.At(k))
	}
	return nil
}
