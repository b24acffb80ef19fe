package bind

import (
	"fmt"
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/trusted/phrase"
)

// A path is a node, and the way to it from the root.
type path struct {
	node, parent *content.Node
	keys         []string
}

func (p path) into(member *content.Node) path {
	return path{member, p.node, append(slices.Clone(p.keys), member.Key)}
}

func (b *binder) locateInTree() ([]source, error) {
	p, t, err := b.descend()
	switch {
	case err != nil:
		return nil, err
	case t != nil:
		return b.locateInTable(t)
	}
	return single(b.treeSource(p))
}

// descend goes through the members that are named for the part. It also returns a table if it ends at one.
func (b *binder) descend() (p path, _ *content.Table, err error) {
	p = path{node: b.Tree}
	if t := b.asTable(p.node); t != nil {
		return p, t, nil
	}
	if b.Member != "" && b.hasMembers(p.node) {
		p, err = b.pickMember(p)
		if err != nil {
			return p, nil, err
		}
	}
	for {
		if t := b.asTable(p.node); t != nil {
			b.place = append(b.place, p.words())
			b.Member = "" // it has done its work
			return p, t, nil
		}
		if !b.hasMembers(p.node) || b.hasStageKeys(p.node) {
			return p, nil, nil
		}
		holder, err := b.holder(p.node)
		if err != nil || holder == nil {
			return p, nil, err
		}
		p = p.into(holder)
	}
}

func (p path) words() string {
	if len(p.keys) == 0 {
		return ""
	}
	return fmt.Sprintf("member %q", strings.Join(p.keys, "."))
}

// hasMembers reports whether n is a dictionary whose keys are not all states or state-action pairs.
func (b *binder) hasMembers(n *content.Node) bool {
	return n.Kind == content.Dict && !b.areStates(n.Keys()) && b.nestPairs(n) == n
}

// pickMember follows the path that the user gave.
func (b *binder) pickMember(p path) (path, error) {
	steps := []string{b.Member}
	if p.node.Member(b.Member) == nil {
		steps = strings.Split(b.Member, ".")
	}
	for _, step := range steps {
		member := p.node.Member(step)
		if p.node.Kind == content.Unread {
			return p, b.checkRead(p.node)
		}
		if member == nil {
			return p, b.Errorf(p.node, "there is no member %q: --answer may be %s",
				step, phrase.List(p.node.Keys()))
		}
		p = p.into(member)
	}
	b.usedMember = true
	return p, nil
}

// holder returns the member that holds the part, or nil if n itself may be the part.
func (b *binder) holder(n *content.Node) (*content.Node, error) {
	if n.Member("claim") != nil && n.Member("audit") != nil {
		return nil, b.Errorf(n,
			"this is the certificate of an audit: give --answer audit for the answer that it judged")
	}
	if b.hasActionKeys(n) {
		return nil, nil
	}
	found := b.holders(n)
	if err := b.checkNotReplaced(n, found); err != nil {
		return nil, err
	}
	switch {
	case len(found.Items) == 1:
		return &found.Items[0], nil
	case len(found.Items) > 1:
		return nil, b.several("members", found.Keys())
	case len(n.Items) == 1 && content.IsPlaceholder(n.Items[0].Key) && !n.Items[0].IsAtom():
		return &n.Items[0], nil
	case slices.ContainsFunc(n.Keys(), b.isState) || isFlat(n) || b.mayHaveForeignKeys(n):
		return nil, nil // reading it by state names the key at fault
	}
	return nil, b.Errorf(n, "the keys %s are not states of the model, and none names the %s: "+
		"correct them, or pick one with --answer NAME", phrase.List(n.Keys()), b.role)
}

// hasActionKeys reports whether n is a table with a member for each action.
func (b *binder) hasActionKeys(n *content.Node) bool {
	isAction := func(item *content.Node) bool { return b.actions.has(item.Key) || content.SpelledWhole(item.Key) }
	namesActions := n.All(isAction) || content.AreCounted(n.Keys())
	return namesActions && b.role != content.Values && n.IsMatrix()
}

// mayHaveForeignKeys reports whether n may be such a table, with names for actions that the model numbers.
func (b *binder) mayHaveForeignKeys(n *content.Node) bool {
	if b.role == content.Values || !b.actions.numbered || len(n.Items) != len(b.actions.columns) {
		return false
	}
	return n.IsMatrix() && n.Items[0].Kind == content.Dict && b.areStates(n.Items[0].Keys())
}

// holders returns the members that are named for the part; or else those with a member
// that is; or else those whose names suggest it.
func (b *binder) holders(n *content.Node) content.Node {
	isNamed := func(item content.Node) bool { return !b.isScalar(&item) && content.RoleOf(item.Key) == b.role }
	isQuantity := func(item content.Node) bool { return !b.isScalar(&item) && b.Quantity.IsNamed(item.Key) }
	hasNamed := func(item content.Node) bool { return slices.ContainsFunc(item.Items, isNamed) }
	suggests := func(item content.Node) bool {
		return !b.isScalar(&item) && content.Suggests(item.Key, b.role, false) && !b.isState(item.Key)
	}
	found := content.Node{Kind: content.Dict}
	for _, test := range []func(content.Node) bool{isQuantity, isNamed, hasNamed, suggests} {
		for _, item := range n.Items {
			if test(item) {
				found.Items = append(found.Items, item)
			}
		}
		if found.Items != nil {
			break
		}
	}
	if len(found.Items) == 2 { // beside a policy, "actions" lists their names
		found.Items = slices.DeleteFunc(found.Items, isActionList)
	}
	return found
}

func (b *binder) treeSource(p path) (source, error) {
	if err := b.checkRead(p.node); err != nil {
		return source{}, err
	}
	if b.role == content.Values && isStormResult(p.node) {
		return b.stormResult(p.node)
	}
	src := source{entries: p.node, place: p.words(), keyedTree: true}
	if p.parent == nil {
		return src, nil
	}
	if denominator := p.parent.Member("denominator"); denominator != nil && b.role == content.Values {
		x, err := b.number(denominator)
		if err != nil {
			return src, err
		}
		if x.Sign() <= 0 {
			return src, b.Errorf(denominator, "the denominator must be positive")
		}
		src.denominator = &x
	}
	return b.withOrder(src, p.parent)
}
