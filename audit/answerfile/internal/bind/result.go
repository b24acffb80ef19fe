package bind

import (
	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/phrase"
)

// hasOnlyResult reports whether the document is a log that has a result in place of the part.
func (b *binder) hasOnlyResult() bool {
	key := map[content.Role]string{content.Policy: "policy", content.Values: "values"}[b.role]
	return b.Results != nil && b.Tree.Member(key) == nil
}

// startValue reads the one result of a log.
func (b *binder) startValue() (*Result, error) {
	n := &b.Results[0]
	switch {
	case b.role != content.Values:
		return nil, b.Errorf(n, "this is a result for the start, and holds no %s: give it with --values", b.role)
	case len(b.Results) > 1:
		return nil, b.Errorf(&b.Results[1], "the log has %s: keep the part for one property",
			phrase.Count(len(b.Results), "result"))
	}
	sign := int8(content.Infinity(n.Text))
	x, err := b.Limits.Parse([]byte(n.Text))
	if sign == 0 && err != nil {
		return nil, b.Errorf(n, "the result %s is not one number: ask with =?, and for one initial state",
			textin.Quote(n.Text))
	}
	return &Result{Start: &x, StartSign: sign, Reading: "a model checker's result for the start"}, nil
}
