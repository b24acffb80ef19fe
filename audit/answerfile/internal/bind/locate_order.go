package bind

import (
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
)

// A file may say what order its entries are in. Passing over that would audit another
// answer than the one that is meant.

func isActionList(n content.Node) bool {
	mayBeList := n.Kind == content.List || n.Kind == content.Unread
	return mayBeList && slices.Contains([]string{"actions", "actionnames"}, table.Key(n.Key))
}

// withOrder names the entries of a source by the lists of states and of actions beside it.
func (b *binder) withOrder(src source, parent *content.Node) (source, error) {
	own := src.entries.Key
	for i := range parent.Items {
		beside := &parent.Items[i]
		var err error
		switch {
		case beside.Key == own || b.isScalar(beside):
			continue
		case content.RoleOf(beside.Key) == content.State:
			src.entries, err = b.withStates(src.entries, beside)
		case isActionList(*beside) && b.role != content.Values:
			src.entries, err = b.withActions(src.entries, beside)
		case b.StatesFrom == nil && b.mayGiveOrder(beside, src.entries):
			err = b.undecided("the member %q may give the order of the %s: call it states if it does, "+
				"or give --states-from 0 for the model's order", beside.Key, b.role)
		default:
			continue
		}
		if err != nil {
			return src, err
		}
		src.keyedTree = false
	}
	return src, nil
}

// mayGiveOrder reports whether a list without a role names a state for each of the
// entries, and all states, in another order than the model's.
func (b *binder) mayGiveOrder(list, entries *content.Node) bool {
	if content.RoleOf(list.Key) != "" || entries.Kind != content.List || !list.Alike(entries) {
		return false
	}
	var states []int
	for _, name := range list.Spellings() {
		s, ok := b.states.find(name, nil)
		if !ok || !content.IsName(name) {
			return false
		}
		states = append(states, s)
	}
	return !slices.IsSorted(states) && countDistinct(states) == b.m.States()
}

func (b *binder) withStates(n, states *content.Node) (*content.Node, error) {
	if n.Kind == content.Dict && states.Kind != content.Dict {
		return n, nil // already by name
	}
	if err := b.checkRead(states); err != nil {
		return nil, err
	}
	if !n.Alike(states) {
		return nil, b.Errorf(states, "%q and %q do not have the same entries: correct or remove %[1]q",
			states.Key, n.Key)
	}
	named := &content.Node{Kind: content.Dict, Key: n.Key, Line: n.Line}
	for i, entry := range n.Items {
		named.Items = append(named.Items, content.Keyed(states.Items[i].Spelling(), entry))
	}
	return named, nil
}

func (b *binder) withActions(n, actions *content.Node) (*content.Node, error) {
	if err := b.checkRead(actions); err != nil {
		return nil, err
	}
	names := actions.Spellings()
	if countsFromZero(names) || hasRepeats(names) { // no news, or a policy
		return n, nil
	}
	areWords := actions.Items[0].IsAtom() && content.IsName(names[0])
	hasRows := n.All(func(entry *content.Node) bool { return !entry.IsAtom() })
	if len(names) == b.m.States() && hasRows && !areWords {
		return nil, b.undecided("%q may be a policy or the order of the columns: "+
			"remove it, or name the actions in each row", actions.Key)
	}
	from := 0
	if areWords && !hasRows {
		var err error
		from, err = b.listCountsFrom(n, len(names))
		if err != nil {
			return nil, err
		}
	}

	return namedActions(n, names, areWords, from), nil
}

// namedActions puts names for the places in each row and, if they are words, for the numbers of a policy.
func namedActions(n *content.Node, names []string, areWords bool, from int) *content.Node {
	named := &content.Node{Kind: n.Kind, Key: n.Key, Line: n.Line, Items: slices.Clone(n.Items)}
	for i := range named.Items {
		entry := &named.Items[i]
		k, isInteger := content.Integer(entry.Text)
		isPlace := isInteger && from <= k && k-from < len(names)
		if isPlace && areWords {
			entry.Text = names[k-from]
		} else if entry.Kind == content.List && len(entry.Items) == len(names) {
			entry.Items = slices.Clone(entry.Items)
			*entry = content.Named(*entry, names)
		}
	}
	return named
}

// listCountsFrom returns what a policy's numbers count from, in a list of so many actions.
func (b *binder) listCountsFrom(policy *content.Node, actions int) (int, error) {
	if b.ActionsFrom != nil {
		return *b.ActionsFrom, nil
	}
	var hasNumbers, hasZero, hasLast bool
	for _, entry := range policy.Items {
		k, ok := content.Integer(entry.Text)
		hasNumbers = hasNumbers || ok
		hasZero = hasZero || ok && k == 0
		hasLast = hasLast || ok && k == actions
	}
	switch {
	case hasLast && !hasZero:
		b.place = append(b.place, "its list of actions counted from 1")
		return 1, nil
	case b.FromOne && hasNumbers && !hasZero:
		return 0, b.twoNumberings(numbering{from: 0}, numbering{from: 1})
	}
	return 0, nil
}
