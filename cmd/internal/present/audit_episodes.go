package present

import (
	"fmt"
	"slices"
	"strings"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// What an audit has only at discount 1: infinite numbers, loops, and a result for the start.

var plusInfinity = number{infinite: 1}

func (a *Audit) trueValue(s int) number {
	if a.Unbounded(s) {
		return plusInfinity
	}
	return a.optimum.at(s)
}

// knowsPolicy reports whether the policy is judged at state s, and its value is known. Where
// the optimum is +∞, it is only asked whether the policy's value is too.
func (a *Audit) knowsPolicy(s int) bool {
	return a.Judged(s) && a.Unbounded(s) == a.EarnsWithoutBound(s)
}

// valueOfPolicy is for a state where that is known. Having no value counts as the worst one.
func (a *Audit) valueOfPolicy(s int) number {
	if a.EarnsWithoutBound(s) {
		return plusInfinity
	}
	if a.Valueless(s) {
		return doomedValue(a.m)
	}
	value, _ := a.PolicyValue(s)
	return number{value: value}
}

// given returns entry i of a part of the answer, whose infinite entries have these signs.
func given(part *rat.Vector, signs []int8, i int) number {
	if signs != nil && signs[i] != 0 {
		return number{infinite: int(signs[i])}
	}
	return number{value: part.At(i)}
}

func (a *Audit) givenValue(s int) number  { return given(a.answer.Values, a.infinite.Values, s) }
func (a *Audit) givenQ(action int) number { return given(a.answer.Q, a.infinite.Q, action) }

func (a *Audit) trueResult() number {
	start, hasStart := a.optimum.start()
	if !hasStart { // only a gain is then judged, and at every state
		return a.trueValue(a.Average.ResultAt)
	}
	isUnbounded := func(o mdp.Outcome) bool { return a.Unbounded(o.State) }
	if start.infinite == 0 && slices.ContainsFunc(a.m.Initial(), isUnbounded) {
		return plusInfinity
	}
	return start
}

func (a *Audit) unboundedStates() (n int) {
	for s := range a.m.States() {
		if a.Unbounded(s) {
			n++
		}
	}
	return n
}

// firstWhere returns the least i < n that passes a test, or -1.
func firstWhere(n int, test func(i int) bool) int {
	for i := range n {
		if test(i) {
			return i
		}
	}
	return -1
}

// worstLoss returns a state with the greatest loss, which may be infinite, or -1.
func (a *Audit) worstLoss() int {
	if p := a.Findings().Policy; p == nil || p.Infinite == 0 {
		return a.MaxLossAt
	}
	return firstWhere(a.m.States(), func(s int) bool {
		return a.Valueless(s) && !isDoomed(a.Certificate, s) && !a.EarnsWithoutBound(s)
	})
}

// worstValue returns a state with the greatest error, which may be infinite, or -1.
func (a *Audit) worstValue() int {
	if v := a.Findings().Values; v == nil || v.Infinite == 0 {
		return a.MaxValueErrorAt
	}
	return firstWhere(a.m.States(), func(s int) bool { return a.givenValue(s).infinite != a.trueValue(s).infinite })
}

// worstQ returns an action with the greatest error, which may be infinite, or -1.
func (a *Audit) worstQ() int {
	if q := a.Findings().Q; q == nil || q.Infinite == 0 {
		return a.MaxQErrorAt
	}
	return firstWhere(a.m.Actions(), func(i int) bool { return a.givenQ(i).infinite != a.trueQ(i).infinite })
}

// A size is a loss or an error, which may be infinite.
type size struct {
	finite   certify.Interval
	infinite bool
}

func (x size) text() string {
	if x.infinite {
		return "infinite"
	}
	return figure(x.finite)
}

// upper returns the bound that JSON has.
func (x size) upper() string {
	if x.infinite {
		return "inf"
	}
	return upper(x.finite)
}

// describeLoop returns, say, "up at 0, up at 1: earns nothing, and loses 0.5".
func (a *Audit) describeLoop(loop audit.Loop) string {
	switch {
	case !loop.Infinite:
		return a.moves(loop) + ": earns nothing, and loses " + figure(loop.Lost)
	case a.m.MustEnd():
		return a.moves(loop) + ": never ends, so the loss is infinite"
	}
	return a.moves(loop) + ": never ends and never stops paying, so the loss is infinite"
}

func (a *Audit) moves(loop audit.Loop) string {
	const shown = 6
	var moves []string
	for _, action := range loop.Actions[:min(shown, len(loop.Actions))] {
		moves = append(moves, name(a.m.ActionName(action))+" at "+stateName(a.m, a.m.StateOf(action)))
	}
	text := strings.Join(moves, ", ")
	if len(loop.Actions) > shown {
		text += fmt.Sprintf(" and %d more", len(loop.Actions)-shown)
	}
	return text
}

// loopFacts returns a line for each of the worst loops.
func (a *Audit) loopFacts(title string, loops []audit.Loop) (all []fact) {
	const shown = 3
	for _, loop := range loops[:min(shown, len(loops))] {
		all = append(all, fact{title, a.describeLoop(loop)})
	}
	if len(loops) > shown {
		all = append(all, fact{"", "… and " + phrase.Count(len(loops)-shown, "more loop")})
	}
	return all
}

// resultFacts also gives the relative error, since a probability may be far below any tolerance.
func (a *Audit) resultFacts(r *certify.ResultFindings) []fact {
	truth := a.trueResult()
	given, right := apart(number{value: *a.answer.Result, infinite: int(a.infinite.Result)}, truth)
	text := fmt.Sprintf("%s (given %s, true %s)", size{r.Error, r.Infinite}.text(), given, right)
	all := []fact{{"error of the result", text}}
	isKnown := r.Error.Lo.Sign() > 0 && truth.value.Abs().Cmp(a.ErrorBound.Mul(rat.Int(1000))) > 0
	if isKnown && !a.answer.Relative {
		all = append(all, fact{"relative error", r.Error.Hi.Quo(truth.value.Abs()).Decimal(2, rat.Nearest)})
	}
	return all
}

// A loop is one that a policy never leaves, in JSON.
type loop struct {
	Moves []move `json:"moves"`
	Lost  string `json:"lost"`
}

type move struct {
	State  string `json:"state"`
	Action string `json:"action"`
}

func (a *Audit) loops(found []audit.Loop) []loop {
	var named []loop
	for _, l := range found {
		moves := make([]move, len(l.Actions))
		for i, action := range l.Actions {
			moves[i] = move{a.m.StateName(a.m.StateOf(action)), a.m.ActionName(action)}
		}
		named = append(named, loop{moves, size{l.Lost, l.Infinite}.upper()})
	}
	return named
}
