package jani

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// A reader holds what is known of a model so far. It keeps its first failure. From then on its methods
// return placeholders that are safe to use, so a caller tests for failure only where it would loop.
type reader struct {
	ctx    context.Context
	file   string
	given  map[string]string
	limits mdp.Limits

	net       *network.Network
	globals   *names
	actions   map[string]int
	open      []string    // the constants without a value
	variables []*variable // in the order of their slots
	private   []string    // the members that begin with "x-"

	failure *failure
	work    int // how many more expressions may be made
}

// A failure is a mistake, or something that is not supported.
type failure struct {
	err         error
	unsupported string // the reason, if the input is valid JANI
	lacksValue  bool   // a constant was not given
}

func (r *reader) failed() bool { return r.failure != nil }

func (r *reader) failWith(f *failure) {
	if r.failure == nil {
		r.failure = f
	}
}

func (r *reader) fail(n *node, format string, args ...any) {
	if !r.failed() {
		r.failWith(&failure{err: r.pos(n).Errorf(format, args...)})
	}
}

// refuse fails for something that is valid JANI.
func (r *reader) refuse(n *node, format string, args ...any) {
	reason := fmt.Sprintf(format, args...)
	r.failWith(&failure{err: r.pos(n).Errorf("%s", reason), unsupported: reason})
}

// attempt returns the failure of a step, if it has one, and lets the reader go on.
func (r *reader) attempt(step func()) *failure {
	if r.failed() {
		return r.failure
	}
	step()
	f := r.failure
	r.failure = nil
	return f
}

// spend accounts for expressions that are about to be made, and reports whether to go on.
// A few lines with functions or arrays can stand for any number of them.
func (r *reader) spend(n *node, work int) bool {
	const betweenChecks = 1 << 12
	if work > r.work {
		r.fail(n, "%w: the model is too large once its functions and arrays are written out: make them smaller",
			rat.ErrLimit)
		return false
	}
	if work > r.work%betweenChecks && r.ctx.Err() != nil {
		r.failWith(&failure{err: r.ctx.Err()})
	}
	r.work -= work
	return !r.failed()
}

func (r *reader) notice(format string, args ...any) {
	r.net.Notices = append(r.net.Notices, fmt.Sprintf(format, args...))
}

func (r *reader) pos(n *node) expr.Pos {
	if n == nil {
		return expr.Pos{File: r.file}
	}
	return expr.Pos{File: r.file, Line: int(n.line), Column: int(n.column)}
}

var kindNames = map[jsontext.Kind]string{
	'{': "an object", '[': "a list", '"': "a string", '0': "a number", 't': "true", 'f': "false", 'n': "null",
}

// expect reports whether n is there and of a kind. It fails if n is of another.
func (r *reader) expect(n *node, kind jsontext.Kind) bool {
	if n != nil && n.kind != kind {
		r.fail(n, "JANI has %s here, and this is %s", kindNames[kind], kindNames[n.kind])
	}
	return n.is(kind)
}

// unsupportedMembers are those that the specification has, and that mean nothing here.
var unsupportedMembers = map[string]string{
	"datatypes":       "datatypes are not supported: use a variable for each member",
	"priority":        "priorities of edges are not supported: put them into the guards",
	"time-progress":   "a condition on the progress of time belongs to a timed automaton, which is not supported",
	"time-bounds":     realTime,
	"time-instant":    realTime,
	"reward-instants": "it asks for a reward at the instant when another reaches an amount",
}

const realTime = "it has a bound on real time, which makes the answer irrational"

// object fails unless n is an object with no members but the known ones, a comment, and a tool's private ones.
func (r *reader) object(n *node, known ...string) {
	if !r.expect(n, '{') {
		return
	}
	for _, member := range n.items {
		switch key := member.key; {
		case slices.Contains(known, key) || key == "comment":
		case strings.HasPrefix(key, "x-"):
			r.private = append(r.private, key)
		case unsupportedMembers[key] != "":
			r.refuse(member, "%s", unsupportedMembers[key])
		default:
			r.fail(member, "the member %s is not known here, where JANI has %s",
				phrase.Quote(key), strings.Join(known, ", "))
		}
	}
}

// need returns a member that must be there.
func (r *reader) need(n *node, key string) *node {
	member := n.get(key)
	if member == nil && r.expect(n, '{') {
		r.fail(n, "this object needs the member %q", key)
	}
	return member
}

// list returns the items of an array, and none if it is absent.
func (r *reader) list(n *node) []*node {
	if !r.expect(n, '[') {
		return nil
	}
	return n.items
}

// some returns the items of a member, which must have at least one.
func (r *reader) some(n *node, key string) []*node {
	items := r.list(r.need(n, key))
	if len(items) == 0 {
		r.fail(n.get(key), "%q needs at least one item", key)
	}
	return items
}

// name returns a string that is not empty, or "" if n is absent.
func (r *reader) name(n *node) string {
	if r.expect(n, '"') && n.text == "" {
		r.fail(n, "a name cannot be empty")
	}
	return n.word()
}

// flag returns a boolean, which is false if n is absent.
func (r *reader) flag(n *node) bool {
	if n != nil && !n.is('t') && !n.is('f') {
		r.fail(n, "JANI has true or false here, and this is %s", kindNames[n.kind])
	}
	return n.is('t')
}

// byName returns the place of each of some objects, by its name.
func (r *reader) byName(objects []*node) map[string]int {
	places := map[string]int{}
	for i, n := range objects {
		name := r.name(r.need(n, "name"))
		if _, taken := places[name]; taken {
			r.failTwice(n, name)
		}
		places[name] = i
	}
	return places
}

func (r *reader) failTwice(n *node, name string) {
	r.fail(n, "%s is declared twice: rename one", phrase.Quote(name))
}
