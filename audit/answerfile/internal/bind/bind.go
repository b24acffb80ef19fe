// Package bind fits a parsed answer to a model, in three steps:
//
//   - locate_*.go find the member or the columns that hold a part;
//   - decide.go tries each way to read them, and takes the one that fits;
//   - attempt.go, policy.go and numbers.go read them in one such way.
//
// Storm's schedulers and PRISM's induced models have one reading, and a file each.
package bind

import (
	"fmt"
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/audit/internal/choice"
	"dmdpcert/internal/graph"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Options are those of package answerfile that binding needs.
type Options struct {
	Limits                    rat.Limits
	DecimalMark               byte
	Member, StageColumn       string
	StatesFrom, ActionsFrom   *int
	ActionsBy, Axes, PolicyAs string
	Reachable, FromArrays     bool
	NamedColumns              bool
	Quantity                  content.Quantity // if not "", its names come before those of values
}

// The values of Options.ActionsBy, Axes and PolicyAs.
const (
	ByPosition = "position"
	ByColumn   = "column"
	ByName     = "name"

	StateRows  = "sa"
	ActionRows = "as"

	// For a finite horizon, where n is the stage.
	StageRows    = "ns"
	StageColumns = "sn"

	AsActions       = "actions"
	AsProbabilities = "probabilities"
)

// A Result is a part of an answer, and how it was read.
type Result struct {
	Vector     *rat.Vector
	Reading    string
	Notices    []string
	UsedMember bool

	HasGains bool // with a Quantity: the document has gains besides any other values

	Infinite []int8 // the signs of the infinite entries, or nil

	// In place of values, a log may have that of the start, and its sign if it is infinite.
	Start     *rat.Num
	StartSign int8
}

// Longest returns the most items that a list in an answer for m has: one for each state
// and name of an action, or in PRISM's induced model for each transition.
func Longest(m *mdp.Model) int {
	return max(m.States()*max(len(compact.Of(m).ActionNames), 1), m.Transitions())
}

// A binder reads one part of a document for a model.
type binder struct {
	Options
	*content.Document
	m    *mdp.Model
	role content.Role

	horizon *horizon // nil unless it is finite

	mayBeDoomed bool // a state may have an infinite value, and no action

	states    *stateIndex
	actions   *actionIndex
	worthless []bool // see isWorthless
	reached   []bool // see isPassedOver

	longNumbers map[string]rat.Num // see number

	place      []string // where the part was found, in words
	notices    []string
	usedMember bool
}

// A source is the entries of a part, as one column or member gives them.
type source struct {
	entries *content.Node
	stages  []*content.Node // in place of entries: those of each stage
	name    string          // of the column or the member
	place   string          // in words, or ""

	byState     bool     // it is known to have a row for each state, and that row an entry for each action
	keyedTree   bool     // it comes from nested dictionaries, which tools write either way round
	denominator *rat.Num // of values, as in a certificate
}

// newBinder takes the models of all stages, or just one.
func newBinder(d *content.Document, r content.Role, options Options, models ...*mdp.Model) *binder {
	b := &binder{Options: options, Document: d, m: models[0], role: r, longNumbers: map[string]rat.Num{}}
	b.states = newStateIndex(b.m)
	b.actions = newActionIndex(models, b.NamedColumns)
	return b
}

// openSheet makes the document the one sheet of a workbook that holds the part.
func (b *binder) openSheet() error {
	if b.Sheets == nil {
		return nil
	}
	t, err := b.pickSheet()
	b.Document = &content.Document{Name: b.Name, Form: b.Form, Table: t}
	return err
}

// Read returns the part of a document that has a role.
func Read(d *content.Document, m *mdp.Model, r content.Role, options Options) (*Result, error) {
	b := newBinder(d, r, options, m)
	b.mayBeDoomed = m.Undiscounted()
	if err := b.openSheet(); err != nil {
		return nil, err
	}
	if b.hasOnlyResult() {
		return b.startValue()
	}
	if member := b.loneGain(); member != nil {
		return b.readLoneGain(member)
	}
	return b.readVector()
}

func (b *binder) readVector() (*Result, error) {
	a, err := b.read()
	if err != nil {
		return nil, err
	}
	return b.result(a), nil
}

func (b *binder) result(a *attempt) *Result {
	words := slices.Concat([]string{b.Form}, b.place, a.describe())
	words = slices.DeleteFunc(words, func(word string) bool { return word == "" })
	return &Result{
		Vector:     a.vector,
		Reading:    strings.Join(words, ", "),
		Notices:    append(b.notices, a.notices...),
		UsedMember: b.usedMember,
		Infinite:   a.infinite,
		HasGains:   b.Quantity != "" && b.hasGains(),
	}
}

func (b *binder) read() (*attempt, error) {
	isInduced := b.Table != nil && isInducedModel(b.Table)
	switch {
	case (b.Scheduler != nil || isInduced) && b.role != content.Policy:
		return nil, b.Errorf(nil, "this is a strategy, and holds no %s: give it with --policy", b.role)
	case b.isTitledOtherwise():
		return nil, b.Errorf(nil, "the file holds only %q, and no %s: save that too, or rename it if it is meant",
			b.Title, b.role)
	case b.Scheduler != nil:
		return b.stormScheduler(b.Scheduler)
	case isInduced:
		return b.inducedModel(b.Table)
	}

	var sources []source
	var err error
	if b.Table != nil {
		sources, err = b.locateInTable(b.Table)
	} else {
		sources, err = b.locateInTree()
	}
	if err != nil {
		return nil, err
	}
	return b.decideSource(sources)
}

func (b *binder) notice(format string, args ...any) {
	b.notices = append(b.notices, fmt.Sprintf(format, args...))
}

// isWorthless reports whether nothing can be earned from state s on, so that any
// action will do there and every value is 0.
func (b *binder) isWorthless(s int) bool {
	if b.m.Terminal(s) {
		return true
	}
	if b.worthless == nil {
		b.worthless = choice.Worthless(b.m)
	}
	return b.worthless[s]
}

// isPassedOver reports whether the numbers of state s are not asked for.
func (b *binder) isPassedOver(s int) bool {
	if b.Reachable && b.reached == nil {
		b.reached = choice.FromStart(b.m, graph.Any)
	}
	return b.Reachable && !b.reached[s]
}

// isIndifferent reports whether the model alone shows that the choice at state s cannot matter.
func (b *binder) isIndifferent(s int) bool { return choice.AllSame(b.m, s) || b.isWorthless(s) }
