package tables

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/unread"
)

// A bracketReader reads JSON, or data as Python prints it.
type bracketReader struct {
	*reader
	file source.File
	in   *pylit.Reader

	hasDiscount bool
}

// NamesPart reports whether a key of a JSON object is a usual name of transitions or rewards.
func NamesPart(key string) bool { return roleOf(key) != unknown }

// splitBrackets adds the parts of such a file: those under the keys of an object
// with the whole model, or else the file itself.
func (r *reader) splitBrackets(file source.File, whole bool) error {
	k := &bracketReader{reader: r, file: file, in: pylit.NewReader(file, file.Name, r.b.Limits())}
	k.in.OptionalCommas = true
	if !whole || k.in.Peek() != pylit.Dict {
		if err := k.readPart(file.Name, source.Stem(file.Name), false); err != nil {
			return err
		}
		return k.in.End()
	}
	seen := map[string]bool{}
	err := k.in.Dict(func(key string) error {
		if seen[key] {
			return k.in.Errorf("the key %s is there twice: remove one", textin.Quote(key))
		}
		seen[key] = true
		return k.readMember(key)
	})
	if err != nil {
		return err
	}
	var names []string
	for _, member := range r.unread {
		names = append(names, member.Name)
	}
	if len(names) > 0 {
		r.b.Notice("keys that were not read: " + source.List(names))
	}
	return k.in.End()
}

// readMember reads the value of a key.
func (k *bracketReader) readMember(key string) (err error) {
	name := strings.Join(source.Words(key), "_")
	kind := k.in.Peek()
	isAtom := kind == pylit.Atom
	switch {
	case unread.Ignored(key, k.options):
		return k.in.Skip()
	case isAtom && slices.Contains(layout.DiscountNames, name) && !k.hasDiscount:
		discount, err := k.in.Number()
		k.b.SetDiscount(discount)
		k.hasDiscount = true
		return err
	case isAtom && name == "objective":
		return k.readObjective()
	case name == "states" && kind == pylit.List:
		k.states, err = k.readNames()
		return err
	case name == "actions" && kind == pylit.List:
		k.actions, err = k.readNames()
		return err
	case !isAtom && k.isPart(key):
		return k.readPart(fmt.Sprintf("%s, key %q", k.file.Name, key), key, true)
	}
	member, err := unread.FromBrackets(k.in, key, k.file.Name)
	k.unread = append(k.unread, member)
	return err
}

// isPart reports whether a key holds transitions or rewards.
func (k *bracketReader) isPart(key string) bool {
	isNamed := isListed(key, k.options.Transitions) || isListed(key, k.options.Reward)
	return isNamed || NamesPart(key) && !unread.NamesEnds(key)
}

func isListed(name, list string) bool { return slices.Contains(strings.Split(list, ","), name) }

func (k *bracketReader) readObjective() error {
	text, err := k.in.Atom()
	switch strings.ToLower(string(text)) {
	case "min", "minimize", "minimise":
		k.options.Minimize = true
	case "max", "maximize", "maximise":
	default:
		return k.in.Errorf(`the objective is %s: write "max" or "min"`, textin.Quote(text))
	}
	return err
}

func (k *bracketReader) readNames() (names []string, err error) {
	err = k.in.List(func() error {
		name, err := k.in.Name()
		names = append(names, name)
		if err != nil {
			return err
		}
		return k.b.CheckSize(len(names), 0)
	})
	return names, err
}

// readPart reads an array, or a table: a list of objects, or a list of lists whose columns the user gave.
func (k *bracketReader) readPart(file, name string, optional bool) error {
	nest := matrix.NewNest(k.b, k.in, name, file)
	hasColumns := k.options.Columns != ""
	if role := roleOf(name); role == rewards || role == costs {
		hasColumns = k.options.RewardColumns != ""
	}
	var table records
	element := func() error {
		if k.in.Peek() == pylit.Dict || hasColumns {
			return table.read(k.in)
		}
		return nest.Element()
	}
	var err error
	if k.in.Peek() == pylit.List {
		err = k.in.List(element)
	} else {
		err = nest.Read()
	}
	if err != nil {
		return err
	}
	if table.rows != nil && nest.Empty() {
		k.addText(file, name, table.text(), optional)
		return nil
	}
	if table.rows != nil {
		return k.in.Errorf("the list %q mixes objects with other values: give all the same shape", name)
	}
	a, err := nest.Array()
	k.parts = append(k.parts, &part{File: source.File{Name: file}, name: name, array: a, optional: optional})
	return err
}

// records turns objects such as {"state": 0, "action": 1, …} into the lines of a CSV text.
type records struct {
	headings matrix.Names
	rows     [][]string
}

// mostHeadings keeps objects that each have their own keys from making a huge table.
const mostHeadings = 64

func (t *records) read(in *pylit.Reader) error {
	keyed := in.Peek() == pylit.Dict
	var row []string
	err := in.Each(func(key string) error {
		column := len(row)
		if keyed {
			column = int(t.headings.Add(key))
		}
		if in.Peek() == pylit.Dict || column >= mostHeadings || column < len(row) && row[column] != "" {
			return in.Errorf("expected one transition or reward in each object, as in " +
				`{"state": 0, "action": 0, "next": 1, "probability": 0.5, "reward": 2}`)
		}
		value, err := in.Name()
		row = append(row, make([]string, max(0, column+1-len(row)))...)
		if value != "null" && value != "None" {
			row[column] = quote(value)
		}
		return err
	})
	t.rows = append(t.rows, row)
	return err
}

func quote(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err == nil {
		return cell
	}
	return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
}

func (t *records) text() []byte {
	var text []byte
	appendLine := func(cells []string) {
		text = append(text, strings.Join(cells, ",")...)
		text = append(text, strings.Repeat(",", max(0, len(t.headings.List)-max(1, len(cells))))...)
		text = append(text, '\n')
	}
	var header []string
	for _, heading := range t.headings.List {
		header = append(header, quote(heading))
	}
	if header != nil {
		appendLine(header)
	}
	for _, row := range t.rows {
		appendLine(row)
	}
	return text
}
