package answerfile

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strconv"

	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/input/pylit"
	"dmdpcert/rat"
)

// A node is a value of any format: an atom, a list or a dictionary.
type node struct {
	kind      pylit.Kind
	wasNumber bool // until a list of actions gave it a name
	line      int32
	key       string // within a dictionary
	text      string
	items     []node
}

func atom(text string, line int) node { return node{kind: pylit.Atom, text: text, line: int32(line)} }

func keyed(key string, n node) node {
	n.key = key
	return n
}

// member returns the item of a dictionary with this key, or nil.
func (n *node) member(key string) *node {
	if i := slices.IndexFunc(n.items, func(item node) bool { return item.key == key }); i >= 0 && n.kind == pylit.Dict {
		return &n.items[i]
	}
	return nil
}

func (f *File) number(n *node) (rat.Num, error) {
	if n.kind != pylit.Atom {
		return rat.Num{}, f.errorf(n, "expected a number, and found a list or an object")
	}
	x, err := f.options.Limits.Numbers.Parse([]byte(n.text))
	if err != nil {
		return x, f.errorf(n, "%w", err)
	}
	return x, nil
}

// room counts what is kept in memory against the limit on transitions.
func (f *File) room(items int) error {
	if f.items += items; items < 0 || f.items > f.options.Limits.Transitions/itemsPerTransition {
		return f.errorf(nil, "the answer is %w: it has more than %d entries; raise --max-transitions if it is meant", rat.ErrLimit, f.options.Limits.Transitions/itemsPerTransition)
	}
	return nil
}

// itemsPerTransition is about how many transitions take the memory of one node.
const itemsPerTransition = 10

func (f *File) readLiteral(text io.Reader) error {
	r := pylit.NewReader(text, f.options.Name, f.options.Limits)
	r.OptionalCommas = true
	root, err := f.literal(r, 0)
	if f.tree = &root; err != nil {
		return err
	}
	f.sheet = recordSheet(f.tree)
	return r.End()
}

func (f *File) literal(r *pylit.Reader, depth int) (n node, err error) {
	n.kind = r.Peek()
	n.line = int32(r.Line())
	add := func(key string) error {
		if depth == 0 && key == "model" && n.member("format") != nil { // a certificate's, and large
			return r.Skip()
		}
		item, err := f.literal(r, depth+1)
		n.items = append(n.items, keyed(key, item))
		return cmp.Or(err, f.room(1))
	}
	switch n.kind {
	case pylit.Dict:
		err = r.Dict(add)
	case pylit.List:
		err = r.List(func() error { return add("") })
	default:
		var text []byte
		text, err = r.Atom()
		n.text = string(text)
	}
	return n, err
}

func (f *File) readArrays(ctx context.Context, r io.Reader, single bool) (err error) {
	f.tree = &node{kind: pylit.Dict}
	if single {
		array, err := npy.Open(r, f.options.Limits)
		if err != nil {
			return f.errorf(nil, "%w", err)
		}
		*f.tree, err = f.array(ctx, array)
		return err
	}
	arrays, err := npy.OpenArchive(r, f.options.Limits)
	if err != nil {
		return f.errorf(nil, "%w", err)
	}
	for _, array := range arrays {
		if roleOf(array.Name) == "" && array.Name != f.options.Member && len(arrays) > 1 {
			f.tree.items = append(f.tree.items, keyed(array.Name, atom("", 0))) // only its name is of use
			continue
		}
		n, err := f.array(ctx, array)
		if err != nil {
			return err
		}
		if f.tree.items = append(f.tree.items, keyed(array.Name, n)); len(arrays) == 1 && roleOf(array.Name) == "" && f.options.Member == "" {
			f.tree = &n
		}
	}
	return nil
}

func (f *File) array(ctx context.Context, array *npy.Array) (node, error) {
	if err := f.room(array.Len()); err != nil {
		return node{}, err
	}
	if array.Len() == 0 {
		return node{}, f.errorf(nil, "the array of shape %s is empty", array.Dimensions())
	}
	var items []node
	if array.Numeric() != nil {
		names, err := array.Strings(ctx)
		if err != nil {
			return node{}, f.errorf(nil, "%w", array.Numeric())
		}
		for _, name := range names {
			items = append(items, atom(name, 0))
		}
	} else if values, err := array.Values(ctx); err != nil {
		return node{}, f.errorf(nil, "%w", err)
	} else {
		items = make([]node, len(values))
		for i, value := range values {
			items[i] = atom(strconv.FormatFloat(value.Float64(), 'g', 1, 64), 0) // NaN or infinite
			if x, err := value.Num(f.options.BinaryFloats); err == nil {
				items[i].text = string(x.Append(nil))
			}
		}
	}
	for axis := len(array.Shape) - 1; axis > 0; axis-- {
		var rows []node
		for row := range slices.Chunk(items, array.Shape[axis]) {
			if rows = append(rows, node{kind: pylit.List, items: row}); len(row) == 1 && len(array.Shape) > 2 {
				rows[len(rows)-1] = row[0]
			}
		}
		items = rows
	}
	return node{kind: pylit.List, items: items}, nil
}
