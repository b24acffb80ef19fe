package tables

import (
	"cmp"
	"fmt"
	"slices"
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
func NamesPart(key string) bool { return !strings.HasPrefix(key, "(") && roleOf(key) != unknown }

// splitBrackets adds the parts of such a file: those under the keys of an object
// with the whole model, or else the file itself.
func (r *reader) splitBrackets(file source.File, whole bool) error {
	k := &bracketReader{reader: r, file: file, in: pylit.NewReader(file, file.Name, r.b.Limits())}
	k.in.OptionalCommas = true
	r.example = ". " + source.Layouts
	if !whole || k.in.Peek() != pylit.Dict || k.atKeyedTable() {
		if err := k.readPart(file.Name, source.Stem(file.Name), false); err != nil {
			return err
		}
		return k.in.End()
	}
	if err := k.in.Members(k.readMember); err != nil {
		return err
	}
	unread.Set{Members: r.unread}.Notice(r.b, "keys", r.options)
	return k.in.End()
}

func (k *bracketReader) atKeyedTable() bool {
	keys := k.in.Ahead().Keys()
	isNamed := func(key string) bool { return isListed(key, k.options.Transitions) }
	return !slices.ContainsFunc(keys, isNamed) && IsKeyedTable(k.in.Ahead(), keys)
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
		k.options.HasDiscount = true
		return err
	case isAtom && slices.Contains(layout.HorizonNames, name):
		return k.readHorizon()
	case !isAtom && namesTerminalValues(key) && k.terminal == nil:
		return k.readTerminal(key)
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
	isNamed := isListed(key, k.options.Transitions) || k.options.NamesReward(key)
	isRates := k.options.Rates && slices.Contains(layout.RateNames, strings.ToLower(key))
	return isNamed || isRates || NamesPart(key) && !unread.NamesEnds(key)
}

func isListed(name, list string) bool { return slices.Contains(strings.Split(list, ","), name) }

func (k *bracketReader) readObjective() error {
	text, err := k.in.Atom()
	switch strings.ToLower(string(text)) {
	case "min", "minimize", "minimise":
		k.options.Minimize = true
	case "max", "maximize", "maximise":
		k.saysMax = true
	default:
		return k.in.Errorf(`the objective is %s: write "max" or "min"`, textin.Quote(text))
	}
	return err
}

func (k *bracketReader) readNames() (names []string, err error) {
	err = k.in.List(func() error {
		name, err := k.readName()
		names = append(names, name)
		if err != nil {
			return err
		}
		return k.b.CheckSize(len(names), 0)
	})
	return names, err
}

// readName reads a name, or an object that has one, such as {"name": "ok", "colour": "green"}.
func (k *bracketReader) readName() (name string, err error) {
	if k.in.Peek() != pylit.Dict {
		return k.in.Name()
	}
	var id string
	err = k.in.Dict(func(key string) (err error) {
		switch strings.ToLower(key) {
		case "name":
			name, err = k.in.Name()
		case "id":
			id, err = k.in.Name()
		default:
			err = k.skipProperty(key)
		}
		return err
	})
	if err == nil && name+id == "" {
		err = k.in.Errorf(`a state or an action has no name: list them as in "states": ["ok", "bad"]`)
	}
	return cmp.Or(name, id), err
}

// skipProperty passes over a key of a state or an action, unless it may change the model.
func (k *bracketReader) skipProperty(key string) error {
	property, err := unread.FromBrackets(k.in, key, k.file.Name)
	isOff := property.Empty || property.Single && slices.Equal(property.Marks, []bool{false})
	matters := unread.NamesMask(key) || key == "actions"
	if unread.NamesEnds(key) || NamesPart(key) {
		matters = !isOff
	}
	if err != nil || !matters || unread.Ignored(key, k.options) {
		return err
	}
	return k.in.Errorf("%s of a state or an action is not read, and may change the model: put what it says "+
		"into the transitions, or give --ignore %q. %s", textin.Quote(key), key, source.Layouts)
}

// readPart reads an array, or a table: a list of objects, or a list of lists whose columns the user gave.
func (k *bracketReader) readPart(file, name string, optional bool) error {
	hasColumns := k.options.Columns != ""
	if roleOf(name).pays() || k.options.NamesReward(name) {
		hasColumns = k.options.RewardColumns != ""
	} else if keying, ok := findKeying(k.in.Ahead()); ok {
		return k.readKeyed(keying, file, name, optional)
	}
	if !hasColumns && k.atLayers() {
		return k.readLayered(file, name, optional)
	}
	nest := matrix.NewNest(k.b, k.in, name, file)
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
		if i := table.withoutState(); i >= 0 {
			return k.in.Errorf("object %d of the list %q has no state: give one in each", i+1, name)
		}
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
