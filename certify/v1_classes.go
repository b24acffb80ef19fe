package certify

import (
	"context"
	"fmt"
)

// checkClasses confirms that the policy's values are constant on each class and 0
// on class 0. Under the policy, each state must have the reward and the spread of
// the state before it in its class. Class 0 begins with an imagined terminal state.
func (p *version1) checkClasses(ctx context.Context) error {
	if p.Classes == nil {
		return nil
	}
	before := statesBefore(p.Classes)
	return p.each(ctx, func(w *workspace, s int) error {
		a, b := p.Policy[s], noAction
		if before[s] != imaginedTerminal {
			b = p.Policy[before[s]]
		}
		if p.gain(a).Cmp(p.gain(b)) != 0 {
			return reject("class", "it gains %s, not the %s of %s",
				p.gain(a).Brief(), p.gain(b).Brief(), p.describePeer(s, before[s])).at(p.m, s, a)
		}
		if !w.sameSpread(a, b, p.class) {
			return reject("class", "its probability into some class differs from that of %s",
				p.describePeer(s, before[s])).at(p.m, s, a)
		}
		return nil
	})
}

const imaginedTerminal = -1

// statesBefore returns, for each state, the one before it in its class. The first
// of a class other than 0 gets itself.
func statesBefore(classes []int) []int {
	before := make([]int, len(classes))
	last := map[int]int{0: imaginedTerminal}
	for s, class := range classes {
		t, seen := last[class]
		if !seen {
			t = s
		}
		before[s] = t
		last[class] = s
	}
	return before
}

func (p *version1) describePeer(s, peer int) string {
	if p.Classes[s] == 0 {
		return "a state of class 0, which earns 0 and leads only to class 0"
	}
	return fmt.Sprintf("state %q of its class", p.m.StateName(peer))
}
