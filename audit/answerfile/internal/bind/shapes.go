package bind

import (
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
)

// Each function here returns entries in a plainer shape, or the very node that it
// was given. None changes that node.

// asVector returns the only column or the only row of a matrix.
func asVector(n *content.Node) *content.Node {
	switch {
	case !n.IsMatrix():
		return n
	case len(n.Items[0].Items) == 1:
		return &n.Transposed().Items[0]
	case len(n.Items) == 1:
		return &n.Items[0]
	}
	return n
}

// asActionVector is asVector, for a row or a column that has no name of its own. One
// with a name, or with an entry such as 1.0, holds probabilities.
func asActionVector(n *content.Node) *content.Node {
	vector := asVector(n)
	isAction := func(entry *content.Node) bool {
		return content.SpelledWhole(entry.Text) || content.IsName(entry.Text) || content.IsMissing(entry.Text)
	}
	if vector.Key == "" || content.IsPlaceholder(vector.Key) && vector.All(isAction) {
		return vector
	}
	return n
}

// asActions returns a policy's entries as one action each. It is certain that they are
// if a tuple in round brackets names one of the model's actions.
func (b *binder) asActions(n *content.Node) (actions *content.Node, certain bool) {
	isAction := func(entry content.Node) bool { return entry.Kind == content.List && b.actions.has(entry.Spelling()) }
	if len(b.actions.tuples) == 0 || !slices.ContainsFunc(n.Items, isAction) {
		return asActionVector(n), false
	}
	actions = &content.Node{Kind: n.Kind, Line: n.Line, Items: slices.Clone(n.Items)}
	for i, entry := range n.Items {
		if entry.Kind == content.List {
			certain = certain || entry.Tuple && isAction(entry)
			actions.Items[i] = content.Keyed(entry.Key, content.NewAtom(entry.Spelling(), int(entry.Line)))
		}
	}
	return actions, certain
}

// nestPairs turns [[state, entry], …] and {(state, action): number} into a dictionary by state.
func (b *binder) nestPairs(n *content.Node) *content.Node {
	isPair := func(item *content.Node) bool {
		if item.Kind != content.List || len(item.Items) != 2 {
			return false
		}
		state := item.Items[0]
		return state.IsAtom() && content.IsName(state.Text) && b.isState(state.Text)
	}
	if n.Kind == content.List && n.All(isPair) {
		nested := &content.Node{Kind: content.Dict, Line: n.Line}
		for _, pair := range n.Items {
			nested.Items = append(nested.Items, content.Keyed(pair.Items[0].Text, pair.Items[1]))
		}
		return nested
	}

	if n.Kind != content.Dict || len(n.Items) == 0 || b.Prism { // its tuples are variables
		return n
	}
	var groups grouping
	for _, item := range n.Items {
		state, action, ok := splitPair(item.Key)
		if !ok || b.isState(item.Key) || !b.isState(state) {
			return n
		}
		groups.add(state, action, item)
	}
	return groups.node()
}

// splitPair returns the two parts of a key such as (0, 1), ('low', 'go') or ((0, 0), (1, 0)).
func splitPair(key string) (first, second string, ok bool) {
	if !strings.HasPrefix(key, "(") || !strings.HasSuffix(key, ")") {
		return "", "", false
	}
	inner := key[1 : len(key)-1]
	depth := 0
	for i := len(inner) - 1; i > 0; i-- {
		switch c := inner[i]; {
		case c == ')':
			depth++
		case c == '(':
			depth--
		case c == ',' && depth == 0:
			return strings.Trim(inner[:i], " '"), strings.Trim(inner[i+1:], " '"), true
		}
	}
	return "", "", false
}

// A grouping gathers entries into a dictionary by state and then by action.
type grouping struct {
	rows  []content.Node
	place map[string]int
}

func (g *grouping) add(state, action string, entry content.Node) {
	if g.place == nil {
		g.place = map[string]int{}
	}
	if _, ok := g.place[state]; !ok {
		g.place[state] = len(g.rows)
		g.rows = append(g.rows, content.Node{Kind: content.Dict, Key: state, Line: entry.Line})
	}
	row := &g.rows[g.place[state]]
	row.Items = append(row.Items, content.Keyed(action, entry))
}

func (g *grouping) node() *content.Node { return &content.Node{Kind: content.Dict, Items: g.rows} }

// withoutCountedKeys makes lists of dictionaries whose keys a tool made up, as V1, V2, V3.
func (b *binder) withoutCountedKeys(n *content.Node) *content.Node {
	areMadeUp := func(d *content.Node) bool {
		if d.Kind != content.Dict || len(d.Items) == 0 || !content.IsPlaceholder(d.Items[0].Key) {
			return false
		}
		return content.AreCounted(d.Keys()) && !b.isState(d.Items[0].Key) && !b.actions.has(d.Items[0].Key)
	}
	if len(n.Items) > 0 && areMadeUp(&n.Items[0]) && n.IsMatrix() {
		n = withListRows(n)
	}
	if areMadeUp(n) {
		return &content.Node{Kind: content.List, Line: n.Line, Items: n.Items}
	}
	return n
}

// withoutForeignHeadings makes lists of rows that name their actions where the model
// only numbers them, as left, down, right and up. It also returns those names.
func (b *binder) withoutForeignHeadings(n *content.Node) (*content.Node, []string) {
	if !b.actions.numbered || !n.IsMatrix() || n.Items[0].Kind != content.Dict {
		return n, nil
	}
	headings := n.Items[0].Keys()
	isNumber := func(heading string) bool { return !content.IsWord(heading) }
	if len(headings) != len(b.actions.columns) || slices.ContainsFunc(headings, isNumber) {
		return n, nil
	}
	return withListRows(n), headings
}

func withListRows(n *content.Node) *content.Node {
	changed := &content.Node{Kind: n.Kind, Line: n.Line, Items: slices.Clone(n.Items)}
	for i := range changed.Items {
		changed.Items[i].Kind = content.List
	}
	return changed
}
