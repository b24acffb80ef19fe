package mdp

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"unicode/utf8"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/marks"
	"dmdpcert/rat"
)

// Stop, in place of a successor, is the end of the episode.
const Stop = -1

// A Builder collects a model piece by piece, in any order. It remembers its
// first error, ignores what follows, and returns the error from [Builder.Err]
// and [Builder.Build].
//
// The numbers it gives for states are its own. The model orders states by
// number if every name is an integer, and else in order of declaration.
//
// The zero value has the zero [Options]. A nil Builder acts as one that has failed.
type Builder struct {
	inbox
	marked
	options  Options
	discount *rat.Num
	minimize bool
	mustEnd  bool
	time     Time

	states            names
	firstLine         []uint32 // by state: that of its first mention
	isDeclared        []bool   // by state
	declared          []int32  // the states that are, in order
	implicitTerminals bool

	actionNames names
	sortActions bool
	parts       paged[part]  // with each one's number
	edges       paged[int32] // successors, with their probabilities
	open        part         // the part that is being added to, not yet in parts
	isOpen      bool
	openNumber  rat.Num
	timeParts   int // parts that hold a duration or a reward rate

	timeline timeline
	query    *statedQuery
	initial  []Outcome
	notices  []string

	file string
	line int
	err  error
}

// inbox takes all actions at once from this module's readers, through compact.Deliver.
type inbox = compact.Inbox

var errNilBuilder = &InputError{Err: errors.New("mdp: the builder is nil: make one with NewBuilder")}

// NewBuilder returns an empty builder.
func NewBuilder(options Options) *Builder {
	options.Limits = options.Limits.WithDefaults()
	b := &Builder{options: options}
	switch options.Rows {
	case "", Keep, Rescale, Snap, Strict, StopShort:
	default:
		b.fail(fmt.Errorf("unknown treatment of rows %q: use keep, rescale, snap, stop or strict", options.Rows))
	}
	return b
}

// orFailed returns b, or in place of nil a builder that has failed.
func (b *Builder) orFailed() *Builder {
	if b == nil {
		return &Builder{err: errNilBuilder}
	}
	return b
}

// Limits returns the limits in force, for a reader to apply too.
func (b *Builder) Limits() Limits { return b.orFailed().options.Limits.WithDefaults() }

// SetFile names the file that messages refer to.
func (b *Builder) SetFile(name string) { b.orFailed().file = name }

// SetLine gives the line that the next pieces come from.
func (b *Builder) SetLine(line int) {
	if b != nil {
		b.line = line
	}
}

// Err returns the first error so far, an [*InputError], or nil.
func (b *Builder) Err() error {
	if b == nil {
		return errNilBuilder
	}
	return b.err
}

func (b *Builder) failed() bool { return b == nil || b.err != nil }

func (b *Builder) fail(err error) {
	if !b.failed() {
		b.err = &InputError{File: b.file, Line: b.line, Err: err}
	}
}

// Notice adds a remark to the model's [Model.Notices].
func (b *Builder) Notice(text string) {
	if !b.failed() {
		b.notices = append(b.notices, text)
	}
}

// SetDiscount gives the discount, unless the options do.
func (b *Builder) SetDiscount(discount rat.Num) { b.orFailed().discount = &discount }

// SetMinimize says whether the rewards are costs.
func (b *Builder) SetMinimize(minimize bool) { b.orFailed().minimize = minimize }

// SetMustEnd sets [Model.MustEnd]. It counts only at discount 1.
func (b *Builder) SetMustEnd(mustEnd bool) { b.orFailed().mustEnd = mustEnd }

// AllowImplicitTerminals makes a successor that is never declared a terminal
// state, listed in a notice. Without it, such a successor is an error.
func (b *Builder) AllowImplicitTerminals() { b.orFailed().implicitTerminals = true }

// SortActions orders each state's actions by number if every action's name is
// an integer. Otherwise they stay in order of first mention.
func (b *Builder) SortActions() { b.orFailed().sortActions = true }

// CheckSize returns an error if a model of this size would be past the limits.
// A reader calls it on a declared size before it allocates anything.
func (b *Builder) CheckSize(states, transitions int) error {
	if b.failed() {
		return b.Err()
	}
	limits := &b.options.Limits
	if limits.States == 0 { // the builder is a zero value
		*limits = limits.WithDefaults()
	}
	const format = "the model is %w: it has more than %d %s; raise --max-%[3]s if it is meant"
	if states > limits.States {
		b.fail(fmt.Errorf(format, rat.ErrLimit, limits.States, "states"))
	}
	if transitions > limits.Transitions {
		b.fail(fmt.Errorf(format, rat.ErrLimit, limits.Transitions, "transitions"))
	}
	return b.err
}

// State declares a state, if it is not declared yet, and returns its number.
func (b *Builder) State(name string) int {
	s := b.Successor(name)
	b.declare(s)
	return s
}

// Successor returns the number of a state that is declared elsewhere.
func (b *Builder) Successor(name string) int {
	if b == nil {
		return 0
	}
	if s, ok := b.states.Find(name); ok {
		return s
	}
	if b.CheckSize(b.states.Len()+1, 0) != nil || !b.validName(name) {
		return 0
	}
	b.firstLine = append(grown(b.firstLine), b.lineNow())
	b.isDeclared = append(grown(b.isDeclared), false)
	return b.states.add(name)
}

// Numbered is a faster Successor(strconv.Itoa(n)).
func (b *Builder) Numbered(n int) int {
	if b != nil && 0 <= n && n < plainLimit {
		if s, ok := b.states.findNumber(n); ok {
			return s
		}
	}
	var digits [20]byte
	return b.Successor(string(strconv.AppendInt(digits[:0], int64(n), 10)))
}

// Declared reports whether state s has been declared or given an action.
func (b *Builder) Declared(s int) bool { return b.known(s) && b.isDeclared[s] }

func (b *Builder) declare(s int) {
	if b.known(s) && !b.isDeclared[s] {
		b.isDeclared[s] = true
		b.declared = append(grown(b.declared), int32(s))
	}
}

// known reports whether the builder has not failed, and fails it unless s is one of its states.
func (b *Builder) known(s int) bool {
	if b != nil && uint(s) >= uint(b.states.Len()) {
		b.fail(fmt.Errorf("%d is not a state that this builder returned", s))
	}
	return !b.failed()
}

// validName reports whether the builder has not failed, and fails it unless name is UTF-8.
func (b *Builder) validName(name string) bool {
	if !utf8.ValidString(name) {
		b.fail(errors.New("the name " + strconv.Quote(name) + " is not UTF-8: save the file as UTF-8"))
	}
	return !b.failed()
}

func (b *Builder) lineNow() uint32 { return uint32(min(max(b.line, 0), math.MaxUint32)) }

// Initial adds probability p of starting in state s.
func (b *Builder) Initial(s int, p rat.Num) {
	if !b.known(s) {
		return
	}
	if p.Sign() < 0 {
		b.fail(fmt.Errorf("state %q has the negative initial probability %s", b.states.Name(s), p.Brief()))
	}
	b.initial = append(b.initial, Outcome{s, p})
}

// Label gives state s a label. Labels are for display and prove nothing.
func (b *Builder) Label(s int, label string) {
	if b.known(s) {
		labels := &marks.Of(b).Labels
		labels.Add(s, labels.Declare(label))
	}
}

// Valuation gives the variables of state s, in the form of [Model.Valuation].
func (b *Builder) Valuation(s int, valuation string) {
	if b.known(s) {
		marks.Of(b).Variables.SetSpelled(s, valuation)
	}
}
