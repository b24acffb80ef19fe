package answerfile

import (
	"slices"
	"strings"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
)

// A role is what a member or a column holds.
type role string

const (
	stateRole       role = "state"
	policyRole      role = "policy"
	valuesRole      role = "values"
	qRole           role = "Q-values"
	probabilityRole role = "probability"
)

var roles = func() map[string]role {
	all := map[string]role{}
	for r, names := range map[role]string{
		stateRole:       "state states s idstate idstatefrom stateid stateindex statename statenames stateids statefrom stateno statenumber",
		policyRole:      "policy action actions a pi sigma idaction actionid actionindex actionname actionnames bestaction optimalaction optimalpolicy strategy",
		valuesRole:      "value values v vf vstar valuefunction statevalue optimalvalue optimalvalues utility cost",
		qRole:           "q qvalue qvalues qtable qfunction qstar actionvalue actionvalues",
		probabilityRole: "probability prob p probaction",
	} {
		for name := range strings.FieldsSeq(names) {
			all[name] = r
		}
	}
	return all
}()

func roleOf(name string) role { return roles[table.Key(name)] }

// part returns the node that holds a role, and the dictionary that it is a member of, or nil.
func (b *binding) part(r role) (n, parent *node, err error) {
	if b.sheet != nil {
		n, err = b.sheetPart(r)
		return n, nil, err
	}
	n = b.tree
	if path := b.options.Member; path != "" && n.kind == pylit.Dict && !b.byState(n) {
		steps := []string{path}
		if n.member(path) == nil {
			steps = strings.Split(path, ".")
		}
		b.usedMember = true
		for _, step := range steps {
			if parent, n = n, n.member(step); n == nil {
				return nil, nil, b.errorf(parent, "there is no member %q: --answer may be %s", step, listKeys(parent.items))
			}
		}
	}
	for n.kind == pylit.Dict && !b.byState(n) && b.nestPairs(n) == n {
		found := holders(n, r)
		switch {
		case n.member("claim") != nil && n.member("audit") != nil:
			return nil, nil, b.errorf(n, "this is the certificate of an audit: give --answer audit for the answer that it judged")
		case len(found) > 1:
			return nil, nil, b.errorf(n, "several members may hold the %s: pick one of %s with --answer NAME", r, listKeys(found))
		case len(found) == 0 && len(n.items) > 0 && !slices.ContainsFunc(n.items, b.isState):
			return nil, nil, b.errorf(n, "the keys %s are not states of the model, and none names the %s: mend them, or pick one with --answer NAME", listKeys(n.items), r)
		case len(found) == 0:
			return n, parent, nil // reading it by state names the key at fault
		}
		parent, n = n, &found[0]
	}
	n, err = b.withOrder(n, parent, r)
	return n, parent, err
}

func (b *binding) isState(item node) bool {
	_, ok := b.findState(item.key)
	return ok
}

// byState reports whether every key of a dictionary is a state.
func (b *binding) byState(n *node) bool {
	return !slices.ContainsFunc(n.items, func(item node) bool { return !b.isState(item) })
}

// holders returns the members that are named for a role, or else those with a member that is.
func holders(n *node, r role) (found []node) {
	named := func(item node) bool { return item.kind != pylit.Atom && roleOf(item.key) == r }
	for _, match := range []func(node) bool{named, func(item node) bool { return slices.ContainsFunc(item.items, named) }} {
		for _, item := range n.items {
			if match(item) {
				found = append(found, item)
			}
		}
		if found != nil {
			break
		}
	}
	if len(found) == 2 { // beside a policy, "actions" lists their names
		found = slices.DeleteFunc(found, isActionList)
	}
	return found
}

func listKeys(items []node) string {
	var keys []string
	for _, item := range items[:min(len(items), 8)] {
		keys = append(keys, textin.Quote(item.key))
	}
	if len(items) > len(keys) {
		keys = append(keys, "…")
	}
	return strings.Join(keys, ", ")
}
