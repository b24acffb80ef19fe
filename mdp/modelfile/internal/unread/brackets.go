package unread

import (
	"slices"
	"strings"

	"dmdpcert/internal/input/pylit"
)

// mostValues bounds what is kept of a member. A larger one is judged by its name.
const mostValues = 1 << 22

// FromBrackets reads the next value of JSON, or of data as Python prints it, as a member.
func FromBrackets(in *pylit.Reader, name, file string) (Member, error) {
	member := Member{Name: name, File: file, Single: in.Peek() == pylit.Atom}
	c := &collector{in: in}
	if in.Peek() == pylit.Dict {
		return member, c.readLists(&member)
	}
	if err := c.read(0); err != nil || c.irregular {
		return member, err
	}
	isNull := member.Single && slices.Contains([]string{"null", "None", "false", "False"}, c.values[0])
	member.Empty = len(c.values) == 0 || isNull && topicOf(name) != unknown
	member.Shape = c.shape
	if len(c.shape) < 2 || c.hasTuples {
		member.Items = c.items()
	}
	if !c.hasTuples {
		member.Marks = marksOf(c.values)
	}
	return member, nil
}

// A collector gathers the values of lists within lists.
type collector struct {
	in        *pylit.Reader
	shape     []int
	values    []string
	count     int // of all values, kept or not
	hasTuples bool
	irregular bool // the values make no array, or too large a one
}

func (c *collector) read(depth int) error {
	switch kind := c.in.Peek(); {
	case kind == pylit.Dict || c.count > mostValues:
		c.irregular = true
		return c.in.Skip()
	case kind == pylit.List:
		return c.readList(depth)
	}
	value, err := c.in.Name()
	c.values = append(c.values, value)
	c.count++
	c.irregular = c.irregular || depth != len(c.shape)
	return err
}

func (c *collector) readList(depth int) error {
	isFirst := depth == len(c.shape)
	if isFirst {
		c.irregular = c.irregular || len(c.values) > 0
		c.shape = append(c.shape, 0)
	}
	c.hasTuples = c.hasTuples || depth == 1 && c.in.AtTuple()
	length := 0
	err := c.in.List(func() error {
		length++
		return c.read(depth + 1)
	})
	c.irregular = c.irregular || !isFirst && c.shape[depth] != length
	c.shape[depth] = length
	return err
}

// items returns the elements of a flat list, or of a list of tuples, as names are spelled.
func (c *collector) items() []string {
	if len(c.shape) < 2 || len(c.values) == 0 {
		return c.values
	}
	var items []string
	for tuple := range slices.Chunk(c.values, len(c.values)/c.shape[0]) {
		items = append(items, "("+strings.Join(tuple, ", ")+")")
	}
	return items
}

// readLists reads a dictionary, and keeps it if each entry is a list of names.
func (c *collector) readLists(member *Member) error {
	lists := map[string][]string{}
	err := c.in.Dict(func(key string) error {
		entry := &collector{in: c.in, count: c.count + 1}
		err := entry.read(0)
		c.count = entry.count
		c.irregular = c.irregular || entry.irregular || len(entry.shape) == 0
		if !c.irregular {
			lists[key] = entry.items()
		}
		return err
	})
	member.Empty = c.count == 0
	if !c.irregular {
		member.Lists = lists
	}
	return err
}

// marksOf returns the values as marks, or nil unless they all are.
func marksOf(values []string) (marks []bool) {
	for _, value := range values {
		switch strings.TrimSuffix(strings.TrimPrefix(strings.ToLower(value), "np."), "_") {
		case "1", "true":
			marks = append(marks, true)
		case "0", "false":
			marks = append(marks, false)
		default:
			return nil
		}
	}
	return marks
}
