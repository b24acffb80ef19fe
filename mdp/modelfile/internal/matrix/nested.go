package matrix

import (
	"errors"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// A Nest collects an array from lists and dictionaries within each other, as JSON
// and Python write them. The keys of a dictionary are labels.
type Nest struct {
	b     *mdp.Builder
	in    *pylit.Reader
	array Array
	rank  int                  // 0 until a number is met
	kinds [MostAxes]pylit.Kind // of the brackets at each depth
	sizes [MostAxes]int
	keys  [MostAxes]Names
	at    [MostAxes]int32
}

// NewNest returns a collector of the array that in reads next.
func NewNest(b *mdp.Builder, in *pylit.Reader, name, file string) *Nest {
	return &Nest{b: b, in: in, array: Array{Name: name, File: file, InBrackets: true}}
}

// Read reads the whole array.
func (n *Nest) Read() error { return n.value(0) }

// Element reads the next element of the outermost list, which the caller has opened.
func (n *Nest) Element() error {
	n.kinds[0] = pylit.List
	n.at[0] = int32(n.sizes[0])
	n.sizes[0]++
	return n.value(1)
}

// Empty reports whether nothing was read.
func (n *Nest) Empty() bool { return n.kinds[0] == pylit.Invalid }

// Array returns what was read.
func (n *Nest) Array() (*Array, error) {
	a := &n.array
	if n.rank == 0 {
		return nil, a.Errorf(0, "there are no numbers here: give a list or a dictionary of numbers")
	}
	a.Shape = make([]int, n.rank)
	for axis := range a.Shape {
		a.Labels[axis] = n.keys[axis].List
		a.Shape[axis] = max(n.sizes[axis], len(a.Labels[axis]))
	}
	return a, nil
}

func (n *Nest) value(depth int) error {
	kind := n.in.Peek()
	if kind != pylit.List && kind != pylit.Dict {
		return n.number(depth)
	}
	if depth == MostAxes {
		return n.in.Errorf("%q has more than three levels of brackets: "+
			"give its numbers by state, action and successor. %s", n.array.Name, source.Layouts)
	}
	isTooDeep := n.rank > 0 && depth >= n.rank
	changesKind := n.kinds[depth] != pylit.Invalid && n.kinds[depth] != kind
	if isTooDeep || changesKind {
		return n.uneven()
	}
	n.kinds[depth] = kind
	if kind == pylit.Dict {
		return n.dictionary(depth)
	}
	length := 0
	err := n.in.List(func() error {
		n.at[depth] = int32(length)
		length++
		return n.value(depth + 1)
	})
	changesLength := n.sizes[depth] > 0 && n.sizes[depth] != length
	if err == nil && (length == 0 || changesLength) {
		return n.uneven()
	}
	n.sizes[depth] = length
	return err
}

func (n *Nest) dictionary(depth int) error {
	n.array.Keyed = true
	seen := map[int32]bool{}
	err := n.in.Dict(func(key string) error {
		n.at[depth] = n.keys[depth].Add(key)
		if seen[n.at[depth]] {
			return n.in.Errorf("the key %s is there twice: remove one", textin.Quote(key))
		}
		seen[n.at[depth]] = true
		return n.value(depth + 1)
	})
	if depth == MostAxes-1 && len(seen) == 0 {
		n.array.Hollow = append(n.array.Hollow, Cell{At: n.at, Line: int32(n.in.Line())})
	}
	return err
}

func (n *Nest) uneven() error {
	const problem = "the parts of %q differ in length or in kind: give all the same shape"
	if n.array.Keyed {
		return n.in.Errorf(problem+". %s", n.array.Name, source.Layouts)
	}
	return n.in.Errorf(problem, n.array.Name)
}

func (n *Nest) notNumber(cause error) error {
	if errors.Is(cause, rat.ErrLimit) {
		return n.in.Errorf("%q: %w", n.array.Name, cause)
	}
	return n.in.Errorf("%q: %w. %s", n.array.Name, cause, source.Layouts)
}

func (n *Nest) number(depth int) error {
	text, err := n.in.Atom()
	if err != nil {
		return err
	}
	if depth == 0 || n.rank > 0 && depth != n.rank {
		return n.uneven()
	}
	if depth < MostAxes && n.kinds[depth] != pylit.Invalid {
		return n.uneven()
	}
	n.rank = depth
	c := Cell{Number: Number{Kind: Special(text)}, At: n.at, Line: int32(n.in.Line())}
	if c.Kind == Finite {
		c.Value, err = n.b.Limits().Numbers.Parse(text)
		if err != nil {
			return n.notNumber(err)
		}
	}
	inDenseRow := depth == MostAxes && n.kinds[depth-1] == pylit.List
	if !c.IsZero() || n.array.Keyed && !inDenseRow {
		n.array.Cells = append(n.array.Cells, c)
	}
	return n.b.CheckSize(0, len(n.array.Cells))
}
