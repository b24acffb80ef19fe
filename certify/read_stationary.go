package certify

import (
	"slices"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

var stationaryEncoding = encoding{
	versions: []int{1, 2},
	members: jsonstream.Schema{
		Required: []string{"policy", "values"},
		Optional: []string{"denominator", "classes", "audit", "leaders", "depth", "ranks", "rest_ranks"},
	},
	read:   (*document).readStationary,
	ask:    askForTheSum,
	finish: (*document).finishStationary,
}

func askForTheSum(written *mdp.Problem) (*mdp.Problem, error) {
	if written.Criterion() == mdp.Horizon {
		return nil, errHasHorizon
	}
	return written, nil
}

func (d *document) readStationary(r *jsonstream.Reader, name string) (err error) {
	switch name {
	case "policy":
		return d.readPolicy(r)
	case "values":
		d.c.Values, err = d.numbersByState(r, name, d.markDoomed)
	case "denominator":
		d.c.Denominator, err = pointer(r.Number())
	case "depth":
		d.noteVersion2(`"depth"`)
		d.c.Depth, err = readCount(r)
	case "classes":
		return d.readClasses(r)
	case "leaders":
		d.noteVersion2(`"leaders"`)
		d.c.Leaders, d.c.Errors, err = d.readErrors(r, name)
	case "ranks":
		d.c.Ranks, err = d.readRanks(r, name)
	case "rest_ranks":
		d.c.RestRanks, err = d.readRanks(r, name)
	case "audit":
		return d.readAudit(r)
	}
	return err
}

// finishStationary confirms that the members, and the model m, are those of the stated version.
func (d *document) finishStationary(m *mdp.Model) error {
	if m.Time() != mdp.Discrete {
		return d.r.Errorf("the certificate has version %d, and a model with durations needs version 3", d.version)
	}
	if m.Undiscounted() {
		d.noteVersion2("discount 1")
	}
	if d.version == 1 && d.needsVersion2 != "" {
		return d.r.Errorf("the certificate has version 1, and %s needs version 2", d.needsVersion2)
	}
	if d.version == 2 && !slices.Contains(d.members, "leaders") {
		return d.r.Errorf(`the member "leaders" is missing, and version 2 needs it`)
	}
	d.checkClassed()
	return nil
}

func (d *document) readPolicy(r *jsonstream.Reader) error {
	m := d.c.Model
	d.c.Policy = slices.Repeat([]int{noAction}, m.States()) // Verify refuses it where one is needed
	_, err := d.entries(r, "policy", func(s int) error {
		name, err := r.Text()
		if err != nil || s == noPlace {
			return err
		}
		a, ok := m.FindAction(s, string(name))
		if !ok {
			d.noteMisfit(reject("shape", "it has no action %q", string(name)).in(m, s))
		}
		d.c.Policy[s] = a
		return nil
	})
	return err
}

// markDoomed takes the infinite value of state s.
func (d *document) markDoomed(s, sign int) {
	m := d.c.Model
	d.noteVersion2("an infinite value")
	if sign != d.c.signOfMarks() {
		d.noteMisfit(d.wrongInfinity().in(m, s))
	}
	if d.c.Doomed == nil {
		d.c.Doomed = make([]bool, m.States())
	}
	d.c.Doomed[s] = true
}

func (d *document) wrongInfinity() *Rejection {
	if d.c.endlessIsInfinite() {
		return reject("shape", `its value is "-inf", and under this query only "inf" can be proven`)
	}
	return reject("shape", "its value is infinitely good, and only that of a doomed state, infinitely bad, can be proven")
}

func (d *document) readClasses(r *jsonstream.Reader) (err error) {
	m := d.c.Model
	d.c.Classes = make([]int, m.States())
	numbers := classNumbers{short: newClassTable(m.States()), long: map[string]int32{}}
	d.classed, err = d.entries(r, "classes", func(s int) error {
		class, err := r.Number()
		if err != nil || s == noPlace {
			return err
		}
		number, ok := numbers.of(class)
		if !ok {
			d.noteMisfit(reject("shape", "the class %s is not an integer from 0", class.Brief()).in(m, s))
		}
		d.c.Classes[s] = number
		return nil
	})
	return err
}

// classNumbers renumbers the classes from 1, as they may be any integers, and keeps class 0.
type classNumbers struct {
	used  int32
	short classTable
	long  map[string]int32
}

// of returns the number of a class, if it is an integer from 0.
func (c *classNumbers) of(class rat.Num) (int, bool) {
	if class.Sign() <= 0 {
		return 0, class.Sign() == 0
	}
	if n, ok := integer(class); ok {
		if c.short.get(n) == 0 {
			c.used++
			c.short.set(n, c.used)
		}
		return int(c.short.get(n)), true
	}
	n, ok := longInteger(class)
	key := string(n.Bytes())
	if c.long[key] == 0 {
		c.used++
		c.long[key] = c.used
	}
	return int(c.long[key]), ok
}

// checkClassed confirms that "classes", if it is there, lists just the states that are not doomed.
func (d *document) checkClassed() {
	for s, listed := range d.classed {
		if d.misfit != nil {
			return
		}
		if listed && d.c.doomed(s) {
			d.noteMisfit(reject("shape", "it is doomed, so it has no class").in(d.c.Model, s))
		}
		if !listed && !d.c.doomed(s) {
			d.noteMisfit(reject("shape", `it is missing from "classes"`).in(d.c.Model, s))
		}
	}
}

// readErrors reads an error for each of some states. Neither result is nil.
func (d *document) readErrors(r *jsonstream.Reader, member string) ([]int, *rat.Vector, error) {
	states := []int{}
	column := newColumn(0, nil)
	_, err := d.entries(r, member, func(s int) error {
		if s == noPlace {
			return column.read(r, noPlace)
		}
		states = append(states, s)
		column.numbers.Append(rat.Num{})
		return column.read(r, len(states)-1)
	})
	return states, column.numbers, err
}

func (d *document) readRanks(r *jsonstream.Reader, member string) ([]int, error) {
	d.noteVersion2(`"` + member + `"`)
	ranks := make([]int, d.c.Model.States())
	_, err := d.entries(r, member, func(s int) error {
		rank, err := readCount(r)
		if s != noPlace {
			ranks[s] = rank
		}
		return err
	})
	return ranks, err
}
