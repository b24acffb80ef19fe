package bind

import (
	"cmp"
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/phrase"
)

// A member that cannot be read is never replaced by another, since that may be the very
// reference with which the answer is to be compared.

// checkNotReplaced refuses to take a member that only may hold the part, where the one that
// is named for it holds a text, a null or a function. A number is a count or a total, and
// a plain word is a label, as in "policy": "greedy".
func (b *binder) checkNotReplaced(n *content.Node, found content.Node) error {
	isNamed := func(item content.Node) bool { return content.RoleOf(item.Key) == b.role && !isActionList(item) }
	isNamedAlone := func(inner content.Node) bool { return isNamed(inner) && n.Member(inner.Key) == nil }
	isCertain := func(item content.Node) bool { return isNamed(item) || slices.ContainsFunc(item.Items, isNamedAlone) }
	if len(found.Items) == 0 || slices.ContainsFunc(found.Items, isCertain) {
		return nil
	}
	for i := range n.Items {
		item := &n.Items[i]
		if content.RoleOf(item.Key) != b.role || !b.isScalar(item) {
			continue
		}
		switch text := item.Leaves(nil)[0].Text; {
		case b.isNumber(text):
		case content.IsLabel(text):
			b.notice("the member %q is only the word %q, so %s is read as the %s",
				item.Key, text, phrase.List(found.Keys()), b.role)
		default:
			return b.undecided("the member %q is %s, which cannot be read as the %s: save it as a list, or pick "+
				"%s with --answer NAME", item.Key, textin.Quote(text), b.role, phrase.List(found.Keys()))
		}
	}
	return nil
}

// isTitledOtherwise reports whether the only value in the file is called a policy where
// numbers are asked for, or the reverse. A letter such as a or v may stand for anything.
func (b *binder) isTitledOtherwise() bool {
	isPlain := len(b.Title) > 1 || b.Title == "V" || b.Title == "Q"
	if !isPlain || b.Tree == nil || b.Tree.Kind != content.List {
		return false
	}
	switch content.RoleOf(b.Title) {
	case content.Policy:
		return b.role != content.Policy
	case content.Values, content.Q:
		return b.role == content.Policy
	}
	return false
}

// isScalar reports whether n is one word or number. MATLAB and R save that as a list of one.
func (b *binder) isScalar(n *content.Node) bool {
	if !b.FromOne || b.m.States() == 1 || isActionList(*n) {
		return n.IsAtom()
	}
	isListOfOne := n.Kind == content.List && len(n.Items) == 1
	return n.IsAtom() || isListOfOne && n.Items[0].IsAtom()
}

// checkRead returns an error if some of a member, or of the whole file, could not be read.
func (b *binder) checkRead(n *content.Node) error {
	unread := n.FindUnread()
	if unread == nil {
		return nil
	}
	if name := cmp.Or(unread.Key, n.Key); name != "" {
		return b.Errorf(unread, "the member %q %s", name, unread.Text)
	}
	return b.Errorf(unread, "the answer %s", unread.Text)
}
