package bind

import (
	"cmp"
	"fmt"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/trusted/phrase"
)

// A numbering is a way to tell an action by a number, or by its place in a row.
type numbering struct {
	by   string // ByName, ByColumn or ByPosition
	from int
}

// numberings returns those that the options and the file's form leave open.
func (b *binder) numberings() []numbering {
	from := 0
	if b.ActionsFrom != nil {
		from = *b.ActionsFrom
	}
	countsPlaces := b.ActionsBy == ByPosition || b.ActionsBy == ByColumn
	switch {
	case countsPlaces && b.ActionsFrom == nil && b.FromOne:
		return []numbering{{b.ActionsBy, 0}, {b.ActionsBy, 1}}
	case b.ActionsBy != "":
		return []numbering{{b.ActionsBy, from}}
	case b.ActionsFrom != nil:
		return b.countingFrom(from)
	}
	open := []numbering{{ByName, 0}}
	if !b.actions.numbersAreNames {
		open = b.countingFrom(0)
	} else if b.NamedColumns {
		open = append(open, b.countingFrom(0)...)
	}
	if b.FromOne && !(b.actions.numbered && b.actions.least == 1) {
		open = append(open, b.countingFrom(1)...)
	}
	return open
}

// countingFrom returns the numberings that count from a number.
func (b *binder) countingFrom(from int) []numbering {
	x := b.actions
	if b.NamedColumns {
		return []numbering{{ByColumn, from}}
	}
	if !x.numbered {
		// A model checker counts within the state, and so must whoever meets its unnamed choices.
		if x.uniform || x.someNumbered || b.Prism {
			return []numbering{{ByPosition, from}}
		}
		return []numbering{{ByPosition, from}, {ByColumn, from}}
	}

	open := []numbering{{ByColumn, from}}
	// In a model from arrays, all names count from 0, and a column that no state has leaves no name.
	mayBeFromArrays := x.least == 0 || x.least > 0 && b.m.StateName(0) == "0"
	mayLackColumns := mayBeFromArrays && x.most >= len(x.columns)
	if mayLackColumns {
		open = append(open, numbering{ByName, from})
	}
	// Whoever says where the count starts may mean positions. But a solver that counts
	// from 1 and was given the model's arrays means their columns.
	mayMeanPositions := from == 0 || b.ActionsFrom != nil && !b.FromArrays
	if mayMeanPositions && !x.uniform {
		open = append(open, numbering{ByPosition, from})
	}
	return open
}

// isGuess reports whether a numbering rests on an order of the columns that the model
// does not show. It can then be a second reading, but not the only one.
func (b *binder) isGuess(n numbering) bool {
	x := b.actions
	hasUnknownOrder := !x.numbered && !b.NamedColumns && x.widest < len(x.columns)
	return n.by == ByColumn && b.ActionsBy == "" && hasUnknownOrder
}

// decideNumbering reads entries in the numbering that fits. If none does, it takes a
// count from 1 that the numbers prove, or else names a flag under which they fit.
func (b *binder) decideNumbering(src source, entries *content.Node) (*attempt, error) {
	a, err := b.tryNumberings(src, entries)
	fault, isMisfit := err.(*misfit)
	if !isMisfit {
		return a, err
	}
	if b.Prism {
		return nil, fault.at(b.Document)
	}
	if other := b.lastNumbering(src, entries); other != nil {
		return other, nil
	}
	if flag := b.flagThatFits(src, entries); flag != "" {
		fault.remedy = "add " + flag
	}
	return nil, fault.at(b.Document)
}

// lastNumbering returns entries in a numbering that is taken only if no other fits, or nil.
func (b *binder) lastNumbering(src source, entries *content.Node) *attempt {
	x := b.actions
	mayCountFromZero := !x.numbersAreNames || x.numbered && x.least == 0
	switch {
	case b.ActionsFrom == nil && mayCountFromZero:
		// The proof of a count from 1 is a number past the end of any count from 0.
		a, err := b.asColumnsFromOne().tryNumberings(src, entries)
		if err == nil && !a.excused && a.greatest >= b.width() {
			return a
		}
	case b.ActionsFrom != nil && b.ActionsBy == "" && b.FromArrays:
		a, err := b.withFlags(b.ActionsFrom, ByPosition).tryNumberings(src, entries)
		if err == nil {
			a.notices = append(a.notices, "as columns of the model's arrays, the numbers name an action that "+
				"its state lacks, so they are taken as positions within each state")
			return a
		}
	}
	return nil
}

// flagThatFits returns a flag under which the entries can be read, and when it is meant, or "".
// It changes no flag that the user gave.
func (b *binder) flagThatFits(src source, entries *content.Node) string {
	fits := func(from *int, by string) bool {
		_, err := b.withFlags(from, by).tryNumberings(src, entries)
		return err == nil || isUndecided(err)
	}
	for _, from := range []int{1, 0} {
		if b.ActionsFrom == nil && fits(&from, b.ActionsBy) {
			return fmt.Sprintf("--actions-from %d if the solver numbers the actions from %[1]d", from)
		}
	}
	switch {
	case b.ActionsBy != "":
	case fits(b.ActionsFrom, ByPosition):
		return "--actions-by position if the solver counts the actions within each state"
	case fits(b.ActionsFrom, ByColumn):
		return "--actions-by column if the solver's actions are " + phrase.List(b.actions.columns)
	}
	return ""
}

// tryNumberings reads entries in each numbering that is open. Those that fit must agree.
func (b *binder) tryNumberings(src source, entries *content.Node) (*attempt, error) {
	var taken *attempt
	var firstErr error
	for _, n := range b.numberings() {
		a := b.newAttempt(n)
		err := a.read(src, entries)
		switch {
		case !a.usedNumbering && taken == nil && firstErr == nil: // the others would end alike
			return a, err
		case err != nil:
			firstErr = cmp.Or(firstErr, err)
		case taken != nil && b.differ(taken, a):
			return nil, b.twoNumberings(taken.numbering, n)
		case taken == nil && !b.isGuess(n):
			taken = a
		}
	}
	if taken == nil {
		return nil, firstErr
	}
	return taken, nil
}

// withFlags returns b as it would be if --actions-from and --actions-by were these.
func (b *binder) withFlags(from *int, by string) *binder {
	other := *b
	other.ActionsFrom = from
	other.ActionsBy = by
	return &other
}

// asColumnsFromOne returns b as it would be for a solver that counts the columns of arrays from 1.
func (b *binder) asColumnsFromOne() *binder {
	other := b.withFlags(new(1), b.ActionsBy)
	other.FromArrays = true
	return other
}

func (b *binder) twoNumberings(one, other numbering) error {
	if one.from != other.from {
		return b.undecided("the actions fit the model whether they are numbered from 0 or from 1: " +
			"give --actions-from 0 or --actions-from 1")
	}
	meanings := map[string]string{
		ByPosition: "its position among the actions of its state",
		ByColumn:   "its column among all actions (" + phrase.List(b.actions.columns) + ")",
		ByName:     "its name, counted from 0",
	}
	return b.undecided("the number or place of an action may be %s, or %s: give --actions-by %s or --actions-by %s",
		meanings[one.by], meanings[other.by], one.by, other.by)
}

// width returns the number of columns in an array of the model's actions, as far as the model shows it.
func (b *binder) width() int {
	if b.isGuess(numbering{by: ByColumn}) || b.actions.someNumbered && !b.actions.numbered {
		return b.actions.widest
	}
	return len(b.actions.columns)
}
