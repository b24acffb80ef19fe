package tables

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A keying says how the keys around a record, such as {"prob": 0.5, "reward": 4}, name its
// transition. Keys and record together are a line of a table:
//
//	{s: {a: {t: record}}}    {(s, a, t): record}
//	{s: {a: [record, …]}}    {(s, a): [record, …]}
type keying struct {
	names  int  // 3, or 2 if the records are listed and name the successor themselves
	tupled bool // they are all in one key
}

var errFound = errors.New("found")

// findKeying tells the keying of the next value from its first record.
func findKeying(in *pylit.Reader) (_ keying, ok bool) {
	finder := recordFinder{in: in}
	if in.Peek() != pylit.Dict || finder.find() != errFound || len(finder.keys) == 0 {
		return keying{}, false
	}
	k := keying{names: 3, tupled: len(finder.keys) == 1}
	if finder.listed {
		k.names = 2
	}
	if k.tupled {
		return k, len(splitKey(finder.keys[0])) == k.names
	}
	return k, len(finder.keys) == k.names
}

// IsKeyedTable reports whether a whole file is such a table, and no object with a model's
// parts. keys are its first ones, and in reads it from the start.
func IsKeyedTable(in *pylit.Reader, keys []string) bool {
	holdsPart := func(key string) bool { return key == "states" || NamesPart(key) && roleOf(key) == transitions }
	if len(keys) == 0 || NamesPart(keys[0]) || slices.ContainsFunc(keys, holdsPart) {
		return false
	}
	_, ok := findKeying(in)
	return ok
}

// A recordFinder walks to the first dictionary that has a probability.
type recordFinder struct {
	in     *pylit.Reader
	keys   []string // around it
	listed bool
}

func (f *recordFinder) find() error {
	switch f.in.Peek() {
	case pylit.Dict:
		return f.in.Dict(f.findUnder)
	case pylit.List:
		f.listed = true
		if err := f.in.List(f.find); err != nil {
			return err
		}
		f.listed = false
		return nil
	}
	return f.in.Skip()
}

func (f *recordFinder) findUnder(key string) error {
	if f.in.Peek() == pylit.Atom && csvfile.Role(key) == "probability" {
		return errFound
	}
	if f.listed {
		return f.in.Skip()
	}
	f.keys = append(f.keys, key)
	if err := f.find(); err != nil {
		return err
	}
	f.keys = f.keys[:len(f.keys)-1]
	return nil
}

// splitKey returns the names in a key such as (0, 'run', (1, 2)), or 0,run,1.
func splitKey(key string) (names []string) {
	if strings.HasPrefix(key, "(") || strings.HasPrefix(key, "[") {
		key = key[1:max(1, len(key)-1)]
	}
	start, depth := 0, 0
	for i, c := range key + "," {
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == ',' && depth == 0:
			names = append(names, strings.Trim(key[start:i], ` '"`))
			start = i + 1
		}
	}
	return names
}

// A keyedReader turns keyed records into the lines of a table, whose first columns are the keys.
type keyedReader struct {
	keying
	in     *pylit.Reader
	table  records
	labels [matrix.MostAxes]matrix.Names // of each key, and of the successors
	bare   []string                      // outermost keys with nothing under them
}

// readKeyed adds the next value as a part.
func (k *bracketReader) readKeyed(keying keying, file, name string, optional bool) error {
	r := &keyedReader{keying: keying, in: k.in}
	for i := range keying.names {
		r.table.headings.Add(fmt.Sprint("\x00", i)) // until their order is known
	}
	if err := r.readUnder(nil); err != nil {
		return err
	}
	order, err := r.order(k.options.Axes)
	if err != nil {
		return source.File{Name: file}.Errorf("%w", err)
	}
	k.options.Axes = ""
	for i := range keying.names {
		r.table.headings.List[i] = map[byte]string{'s': "state", 'a': "action", 't': "next state"}[order[i]]
	}
	for _, key := range r.bare {
		if order[0] == 's' {
			r.table.rows = append(r.table.rows, []string{quote(key)}) // a terminal state
		}
	}
	k.b.Notice("the keys were read as " + layout.Spell(order[:keying.names]))
	k.addText(file, name, r.table.text(), optional)
	return nil
}

// readUnder reads the value that has these names around it.
func (r *keyedReader) readUnder(names []string) error {
	before := len(r.table.rows)
	var err error
	switch {
	case len(names) < r.names:
		err = r.readKeys(names)
	case r.names == 2:
		err = r.in.List(func() error { return r.readRecord(names) })
	default:
		err = r.readRecord(names)
	}
	switch {
	case err != nil || len(r.table.rows) > before:
		return err
	case len(names) == 1:
		r.bare = append(r.bare, names[0])
		return nil
	}
	return r.in.Errorf("%s has no probabilities: remove it if the action is not available", phrase.List(names))
}

func (r *keyedReader) readKeys(outer []string) error {
	return r.in.Members(func(key string) error {
		names := append(slices.Clip(outer), key)
		if r.tupled {
			names = splitKey(key)
		}
		if r.tupled && len(names) != r.names {
			return r.in.Errorf("the key %s has %d names, and the first has %d: "+
				"give all the same, with no comma in a name", textin.Quote(key), len(names), r.names)
		}
		return r.readUnder(names)
	})
}

func (r *keyedReader) readRecord(names []string) error {
	if r.in.Peek() != pylit.Dict {
		return r.in.Errorf(`expected an object such as {"probability": 0.5, "reward": 2}, as for the first transition`)
	}
	var row []string
	for i, name := range names {
		r.labels[i].Add(name)
		row = append(row, quote(name))
	}
	return r.table.readFields(r.in, row, func(key, value string) {
		if r.names == 2 && csvfile.Role(key) == "next" {
			r.labels[2].Add(value)
		}
	})
}

// order returns the order of the keys: as the user gives it, or as the names show it. Numbers
// may not show it. A tuple, and a list of outcomes, then have the state first, as is the custom.
func (r *keyedReader) order(given string) (string, error) {
	given, err := layout.ParseAxes(given, "--axes")
	keys := matrix.Array{Keyed: true}
	for axis, names := range r.labels {
		keys.Labels[axis] = names.List
		keys.Shape = append(keys.Shape, len(names.List))
	}
	hasCustom := r.tupled || r.names == 2
	fits := len(given) == 3 && (r.names == 3 || given[2] == 't')
	switch {
	case err != nil || fits:
		return given, err
	case given != "":
		return "", fmt.Errorf("--axes %s does not fit the keys: give sat or ast", given)
	case hasCustom && (keys.Labels[2] == nil || keys.SharesSuccessors(0)):
		return "sat", nil
	case keys.OrderByLabels() != "":
		return keys.OrderByLabels(), nil
	}
	return "", matrix.ErrOpenKeys
}
