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

// hasGains reports whether the document names gains, or has values beside a bias, as solve writes them.
func (b *binder) hasGains() bool {
	names := b.topNames()
	isValue := func(name string) bool { return slices.Contains([]string{"value", "values"}, table.Key(name)) }
	besideBias := slices.ContainsFunc(names, content.Bias.IsNamed) && slices.ContainsFunc(names, isValue)
	return besideBias || slices.ContainsFunc(names, content.Gain.IsNamed)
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

func (b *binder) readLoneGain(member *content.Node) (*Result, error) {
	gain, err := b.number(member.Leaves(nil)[0])
	return &Result{Start: &gain, Reading: fmt.Sprintf("%s, member %q", b.Form, member.Key)}, err
}
