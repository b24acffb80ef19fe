package bind

import (
	"fmt"
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
)

// topNames returns the headings of the document's table, or the names of its outermost members.
func (b *binder) topNames() []string {
	t := b.Table
	if t == nil && b.Tree != nil {
		t = b.asTable(b.Tree)
	}
	switch {
	case t != nil:
		return t.Header
	case b.Tree != nil && b.hasMembers(b.Tree):
		return b.Tree.Keys()
	}
	return nil
}

// hasGains reports whether the document has gains under any name.
func (b *binder) hasGains() bool {
	return b.hasValuesBesideBias() || slices.ContainsFunc(b.topNames(), content.Gain.IsNamed)
}

// hasValuesBesideBias reports whether the document has both, as solve writes them. Its values are then gains.
func (b *binder) hasValuesBesideBias() bool {
	names := b.topNames()
	isValue := func(name string) bool { return slices.Contains([]string{"value", "values"}, table.Key(name)) }
	return slices.ContainsFunc(names, content.Bias.IsNamed) && slices.ContainsFunc(names, isValue)
}

// loneGain returns the member that gives the gain as one number, or nil.
func (b *binder) loneGain() *content.Node {
	if b.Quantity != content.Gain || b.Tree == nil || !b.hasMembers(b.Tree) {
		return nil
	}
	for i := range b.Tree.Items {
		if item := &b.Tree.Items[i]; content.Gain.IsNamed(item.Key) && b.isScalar(item) {
			return item
		}
	}
	return nil
}

// readLoneGain reads that member, and the gains by state if there are those too.
func (b *binder) readLoneGain(member *content.Node) (*Result, error) {
	gain, err := b.number(member.Leaves(nil)[0])
	if err != nil {
		return nil, err
	}
	reading := fmt.Sprintf("member %q", member.Key)
	if !b.hasValuesBesideBias() {
		return &Result{Start: &gain, Reading: reading}, nil
	}
	result, err := b.readVector()
	if err != nil {
		return nil, err
	}
	result.Start = &gain
	result.Reading = reading + ", and " + result.Reading
	return result, nil
}
