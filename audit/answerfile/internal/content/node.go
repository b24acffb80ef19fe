package content

import (
	"slices"
	"strings"
)

// A Kind is the shape of a node.
type Kind uint8

// The kinds of node.
const (
	Atom Kind = iota // a number or a word
	List
	Dict
	Unread // what cannot be read; its Text completes "the member …" with the cause and the remedy
)

// A Node is a value of any format.
type Node struct {
	Kind  Kind
	Tuple bool // a list in round brackets
	Frame bool // a dictionary that is one of R's data frames, with a member for each column
	Line  int32
	Key   string // within a dictionary
	Text  string // of an atom
	Items []Node
}

// NewAtom returns a number or a word.
func NewAtom(text string, line int) Node { return Node{Kind: Atom, Text: text, Line: int32(line)} }

// NewUnread returns what stands for a value that cannot be read.
func NewUnread(why string, line int) Node { return Node{Kind: Unread, Text: why, Line: int32(line)} }

// NewList returns a list of words.
func NewList(words []string, line int) Node {
	list := Node{Kind: List, Line: int32(line), Items: make([]Node, len(words))}
	for i, word := range words {
		list.Items[i] = NewAtom(word, line)
	}
	return list
}

// Keyed returns n as a member of a dictionary.
func Keyed(key string, n Node) Node {
	n.Key = key
	return n
}

// Member returns the item of a dictionary with this key, or nil.
func (n *Node) Member(key string) *Node {
	for i := range n.Items {
		if n.Kind == Dict && n.Items[i].Key == key {
			return &n.Items[i]
		}
	}
	return nil
}

// All reports whether n has items, and each passes a test.
func (n *Node) All(test func(item *Node) bool) bool {
	for i := range n.Items {
		if !test(&n.Items[i]) {
			return false
		}
	}
	return len(n.Items) > 0
}

// IsAtom reports whether n is a number or a word.
func (n *Node) IsAtom() bool { return n.Kind == Atom }

// FindUnread returns n or the first node within it that could not be read, or nil.
func (n *Node) FindUnread() *Node {
	if n.Kind == Unread {
		return n
	}
	for i := range n.Items {
		if found := n.Items[i].FindUnread(); found != nil {
			return found
		}
	}
	return nil
}

// Keys returns the keys of a dictionary.
func (n *Node) Keys() []string {
	keys := make([]string, len(n.Items))
	for i := range keys {
		keys[i] = n.Items[i].Key
	}
	return keys
}

// Spellings returns the [Node.Spelling] of each item.
func (n *Node) Spellings() []string {
	texts := make([]string, len(n.Items))
	for i := range texts {
		texts[i] = n.Items[i].Spelling()
	}
	return texts
}

// Spelling returns an atom's text, or a list as Python spells a tuple: "(0, 1)".
func (n *Node) Spelling() string {
	if n.Kind == Atom || n.Kind == Unread {
		return n.Text
	}
	return "(" + strings.Join(n.Spellings(), ", ") + ")"
}

// Alike reports whether two nodes are of one kind, with the same keys in the same order.
func (n *Node) Alike(other *Node) bool {
	sameKey := func(x, y Node) bool { return x.Key == y.Key }
	return n.Kind == other.Kind && slices.EqualFunc(n.Items, other.Items, sameKey)
}

// IsMatrix reports whether the items of n are rows that are all alike and not empty.
func (n *Node) IsMatrix() bool {
	return n.All(func(row *Node) bool { return len(row.Items) > 0 && row.Alike(&n.Items[0]) })
}

// Transposed returns a matrix with its rows and columns exchanged.
func (n *Node) Transposed() *Node {
	first := &n.Items[0]
	turned := &Node{Kind: first.Kind, Line: n.Line, Items: make([]Node, len(first.Items))}
	for k, top := range first.Items {
		column := Node{Kind: n.Kind, Key: top.Key, Line: top.Line, Items: make([]Node, len(n.Items))}
		for i, row := range n.Items {
			column.Items[i] = Keyed(row.Key, row.Items[k])
		}
		turned.Items[k] = column
	}
	return turned
}

// Leaves appends the atoms within n.
func (n *Node) Leaves(found []*Node) []*Node {
	if n.Kind == Atom {
		return append(found, n)
	}
	for i := range n.Items {
		found = n.Items[i].Leaves(found)
	}
	return found
}

// Named makes a dictionary of a list, if there is a name for each item. It changes the items in place.
func Named(n Node, names []string) Node {
	if len(names) != len(n.Items) || len(names) == 0 {
		return n
	}
	n.Kind = Dict
	for i, name := range names {
		n.Items[i].Key = name
	}
	return n
}
