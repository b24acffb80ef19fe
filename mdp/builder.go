package mdp

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"unicode/utf8"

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
type Builder struct {
	options  Options
	discount *rat.Num
	minimize bool
	mustEnd  bool

	states            names
	info              []stateInfo
	declared          int32
	implicitTerminals bool
	actionNames       names
	sortActions       bool

	parts table[part]  // with each one's reward
	edges table[int32] // successors, with their probabilities
	open  *part        // the last part
	paid  rat.Num      // its reward, not yet in parts

	initial    []Outcome
	labels     map[int][]string
	valuations map[int]string
	notices    []string

	file string
	line int
	err  error
}

type stateInfo struct {
	rank int32  // place among the declared states, or -1
	line uint32 // of the first mention
}

// NewBuilder returns an empty builder.
func NewBuilder(options Options) *Builder {
	options.Limits = options.Limits.WithDefaults()
	b := &Builder{options: options, labels: map[int][]string{}, valuations: map[int]string{}}
	switch options.Rows {
	case "", Keep, Rescale, Snap, Strict, StopShort:
	default:
		b.fail(fmt.Errorf("unknown treatment of rows %q: use keep, rescale, snap, stop or strict", options.Rows))
	}
	return b
}

// Limits returns the limits in force, for a reader to apply too.
func (b *Builder) Limits() Limits { return b.options.Limits }

// SetFile names the file that messages refer to.
func (b *Builder) SetFile(name string) { b.file = name }

// SetLine gives the line that the next pieces come from.
func (b *Builder) SetLine(line int) { b.line = line }

// Err returns the first error so far, an [*InputError], or nil.
func (b *Builder) Err() error { return b.err }

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = &InputError{File: b.file, Line: b.line, Err: err}
	}
}

// Notice adds a remark to the model's [Model.Notices].
func (b *Builder) Notice(text string) { b.notices = append(b.notices, text) }

// SetDiscount gives the discount, unless the options do.
func (b *Builder) SetDiscount(discount rat.Num) { b.discount = &discount }

// SetMinimize says whether the rewards are costs.
func (b *Builder) SetMinimize(minimize bool) { b.minimize = minimize }

// SetMustEnd sets [Model.MustEnd]. It counts only at discount 1.
func (b *Builder) SetMustEnd(mustEnd bool) { b.mustEnd = mustEnd }

// AllowImplicitTerminals makes a successor that is never declared a terminal
// state, listed in a notice. Without it, such a successor is an error.
func (b *Builder) AllowImplicitTerminals() { b.implicitTerminals = true }

// SortActions orders each state's actions by number if every action's name is
// an integer. Otherwise they stay in order of first mention.
func (b *Builder) SortActions() { b.sortActions = true }

// CheckSize returns an error if a model of this size would be past the limits.
// A reader calls it on a declared size before it allocates anything.
func (b *Builder) CheckSize(states, transitions int) error {
	if limit := b.options.Limits.States; states > limit {
		b.fail(fmt.Errorf("the model is %w: it has more than %d states; raise --max-states if it is meant", rat.ErrLimit, limit))
	}
	if limit := b.options.Limits.Transitions; transitions > limit {
		b.fail(fmt.Errorf("the model is %w: it has more than %d transitions; raise --max-transitions if it is meant", rat.ErrLimit, limit))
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
	if s, ok := b.states.find(name); ok {
		return s
	}
	if b.CheckSize(len(b.info)+1, 0) != nil || !b.validName(name) {
		return 0
	}
	b.info = append(grown(b.info), stateInfo{rank: -1, line: b.place()})
	return b.states.add(name)
}

// Numbered is a faster Successor(strconv.Itoa(n)).
func (b *Builder) Numbered(n int) int {
	if n >= 0 {
		if s, ok := b.states.findNumber(n); ok {
			return s
		}
	}
	return b.Successor(strconv.Itoa(n))
}

// Declared reports whether state s has been declared or given an action.
func (b *Builder) Declared(s int) bool { return b.known(s) && b.info[s].rank >= 0 }

func (b *Builder) declare(s int) {
	if b.known(s) && b.info[s].rank < 0 {
		b.info[s].rank = b.declared
		b.declared++
	}
}

func (b *Builder) known(s int) bool {
	if uint(s) >= uint(len(b.info)) {
		b.fail(fmt.Errorf("%d is not a state that this builder returned", s))
	}
	return b.err == nil
}

func (b *Builder) validName(name string) bool {
	if !utf8.ValidString(name) {
		b.fail(errors.New("the name " + strconv.Quote(name) + " is not UTF-8: save the file as UTF-8"))
	}
	return b.err == nil
}

func (b *Builder) place() uint32 { return uint32(min(max(b.line, 0), math.MaxUint32)) }

// Initial adds probability p of starting in state s.
func (b *Builder) Initial(s int, p rat.Num) {
	if b.known(s) && p.Sign() < 0 {
		b.fail(fmt.Errorf("state %q has the negative initial probability %s", b.states.list[s], p.Brief()))
	}
	b.initial = append(b.initial, Outcome{s, p})
}

// Label gives state s a label. Labels are for display and prove nothing.
func (b *Builder) Label(s int, label string) {
	if b.known(s) {
		b.labels[s] = append(b.labels[s], label)
	}
}

// Valuation gives the variables of state s, in the form of [Model.Valuation].
func (b *Builder) Valuation(s int, valuation string) {
	if b.known(s) {
		b.valuations[s] = valuation
	}
}
