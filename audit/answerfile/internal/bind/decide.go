package bind

import (
	"errors"
	"fmt"
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/trusted/phrase"
)

// A misfit is a fault that another numbering of the actions may remove.
type misfit struct {
	line         int32
	what, remedy string
}

func (m *misfit) Error() string { return m.what + ": " + m.remedy }

// at returns the fault as an error in a document.
func (m *misfit) at(d *content.Document) error { return d.ErrorAt(int(m.line), "%s", m.Error()) }

// An ambiguity says that two readings fit. Trying a third cannot remove it.
type ambiguity string

func (a ambiguity) Error() string { return string(a) }

func (b *binder) undecided(format string, args ...any) error {
	return b.Errorf(nil, "%w", ambiguity(fmt.Sprintf(format, args...)))
}

func isUndecided(err error) bool {
	_, is := errors.AsType[ambiguity](err)
	return is
}

// differ reports whether two readings give another answer where it matters.
func (b *binder) differ(x, y *attempt) bool {
	if !slices.Equal(x.infinite, y.infinite) || x.stages.differs(y.stages) {
		return true
	}
	for i := range x.vector.Len() {
		if x.vector.At(i).Cmp(y.vector.At(i)) == 0 {
			continue
		}
		if b.role != content.Policy || !b.isIndifferent(b.m.StateOf(i)) {
			return true
		}
	}
	return false
}

// decideSource reads the columns or members that may hold the part. If there are
// several, they must agree.
func (b *binder) decideSource(sources []source) (*attempt, error) {
	b.place = append(b.place, sources[0].place)
	taken, err := b.decideForm(sources[0])
	for _, src := range sources[1:] {
		other, otherErr := b.decideForm(src)
		if err != nil || otherErr != nil || b.differ(taken, other) {
			return nil, b.severalSources(sources)
		}
	}
	return taken, err
}

func (b *binder) severalSources(sources []source) error {
	names := make([]string, len(sources))
	for i, src := range sources {
		names[i] = src.name
	}
	return b.several("columns or members", names)
}

// several returns the error for some sheets, members or columns, of which each may hold the part.
func (b *binder) several(what string, names []string) error {
	return b.undecided("several %s may hold the %s: pick one of %s with --answer NAME",
		what, b.role, phrase.List(names))
}

// decideForm reads entries as one atom for each state, or as a row for each.
func (b *binder) decideForm(src source) (*attempt, error) {
	if b.role == content.Policy && isStormJSON(src.entries) {
		return b.stormJSON(src.entries)
	}
	nested := b.nestPairs(src.entries)
	if nested != src.entries && src.entries.Kind == content.Dict { // by state and action
		src.byState = true
	}
	entries, err := b.flattenGrid(src, b.withoutCountedKeys(nested))
	switch {
	case err != nil:
		return nil, err
	case b.role == content.Values:
		return b.decideNumbering(src, asVector(entries))
	case b.role == content.Q || b.PolicyAs == AsProbabilities || src.byState:
		return b.decideAxes(src, entries)
	}
	return b.decidePolicy(src, entries)
}

// decidePolicy reads a policy's entries as actions or as probabilities.
func (b *binder) decidePolicy(src source, entries *content.Node) (*attempt, error) {
	actions, certain := b.asActions(entries)
	if certain || b.PolicyAs == AsActions {
		return b.decideNumbering(src, actions)
	}
	byShares, sharesErr := b.decideAxes(src, entries)
	if actions == entries || isUndecided(sharesErr) {
		return byShares, sharesErr
	}
	byActions, err := b.decideNumbering(src, actions)
	switch {
	case sharesErr != nil:
		return byActions, err
	case isUndecided(err) || err == nil && b.differ(byShares, byActions):
		return nil, b.undecided("the entries of the policy may be actions or probabilities: " +
			"give --policy-as actions or --policy-as probabilities")
	}
	return byShares, nil
}

// decideAxes reads a table with a row for each state, or with a row for each action.
func (b *binder) decideAxes(src source, entries *content.Node) (*attempt, error) {
	read := func(rows *content.Node, turned bool) (*attempt, error) {
		rows, replaced := b.withoutForeignHeadings(rows)
		a, err := b.decideNumbering(src, rows)
		if err == nil {
			a.turned = turned
			a.noteHeadings(replaced)
		}
		return a, err
	}
	canTurn := entries.IsMatrix() && !src.byState && entries.All(isFlat)
	if !canTurn || b.Axes == StateRows {
		return read(entries, false)
	}
	if b.Axes == ActionRows {
		return read(entries.Transposed(), true)
	}

	straight, err := read(entries, false)
	hasAllStates := func(n *content.Node) bool {
		return len(n.Items) == b.m.States() && (n.Kind == content.List || b.areStates(n.Keys()))
	}
	if isUndecided(err) || err == nil && !hasAllStates(&entries.Items[0]) {
		return straight, err
	}
	turned, turnedErr := read(entries.Transposed(), true)
	hasStatesInside := hasAllStates(&entries.Items[0]) && !hasAllStates(entries)
	switch {
	case err == nil && turnedErr == nil && b.differ(straight, turned):
		return b.decideSquare(src, entries, straight)
	case err != nil && (turnedErr == nil || hasStatesInside):
		return turned, turnedErr
	}
	return straight, err
}

// decideSquare settles a table that fits either way round. Arrays and CSV have a
// row for each state by convention. Nested dictionaries have no convention: Python
// programs put the state outside, and pandas puts it inside.
func (b *binder) decideSquare(src source, entries *content.Node, straight *attempt) (*attempt, error) {
	namesState := func(row *content.Node) bool { return content.IsName(row.Key) && !b.actions.has(row.Key) }
	if entries.All(namesState) {
		return straight, nil
	}
	if src.keyedTree && entries.Kind == content.Dict && entries.Items[0].Kind == content.Dict {
		return nil, b.undecided("the table is square, and fits the model either way round: give --answer-axes sa " +
			"if the outer keys are states, or --answer-axes as if they are actions, as in pandas' to_json")
	}
	b.notice("the table is square, and is read with a row for each state: add --answer-axes as if its rows are actions")
	return straight, nil
}
