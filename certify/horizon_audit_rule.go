package certify

import (
	"slices"
	"sort"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Rule is what an audited policy does from one stage on. It has either Actions or Shares, of the model
// of that stage. At a later stage with another model, it takes the actions of the same names.
type Rule struct {
	Stage   int
	Actions []int       // by state, or -1 to leave it out
	Shares  *rat.Vector // by action: its probability. A state whose actions all have 0 is left out
}

// NewRule returns the rule with these probabilities for the actions of m. It has Actions if it never mixes.
func NewRule(stage int, m *mdp.Model, shares *rat.Vector) Rule {
	mixed := Rule{Stage: stage, Shares: shares}
	if shares.Len() != m.Actions() {
		return mixed
	}
	actions := slices.Repeat([]int{noAction}, m.States())
	var taken []int
	for s := range actions {
		taken = mixed.appendTaken(taken[:0], m, s)
		if len(taken) == 0 {
			continue
		}
		if len(taken) > 1 || shares.At(taken[0]).Cmp(one) != 0 {
			return mixed
		}
		actions[s] = taken[0]
	}
	return Rule{Stage: stage, Actions: actions}
}

// appendTaken appends the actions that state s of the rule's model may take.
func (r Rule) appendTaken(taken []int, m *mdp.Model, s int) []int {
	if r.Shares == nil {
		if r.Actions[s] == noAction {
			return taken
		}
		return append(taken, r.Actions[s])
	}
	for a, end := m.ActionRange(s); a < end; a++ {
		if r.Shares.At(a).Sign() != 0 {
			taken = append(taken, a)
		}
	}
	return taken
}

// share returns the probability of an action that is taken.
func (r Rule) share(a int) rat.Num {
	if r.Shares == nil {
		return one
	}
	return r.Shares.At(a)
}

// sharesIn returns the rule's probabilities for the actions of another model, in a vector of
// their own. A state that has no actions there is passed over.
func (r Rule) sharesIn(own, other *mdp.Model) (*rat.Vector, *Rejection) {
	shares := rat.NewVector(other.Actions())
	var taken []int
	for s := range own.States() {
		taken = r.appendTaken(taken[:0], own, s)
		for _, a := range taken {
			same, found := a, true
			if other != own {
				same, found = other.FindAction(s, own.ActionName(a))
			}
			if found {
				shares.Set(same, r.share(a))
			} else if !other.Terminal(s) {
				return nil, reject("shape", "the audited policy takes it").at(own, s, a)
			}
		}
	}
	return shares, nil
}

func checkRules(p *mdp.Problem, first *rat.Vector, later []Rule) error {
	if first == nil {
		return nil
	}
	before := -1
	for _, r := range slices.Concat([]Rule{{Shares: first}}, later) {
		if r.Stage <= before || r.Stage >= p.Horizon() {
			return reject("shape", "the audited policy has stage %d out of order, or past the horizon", r.Stage)
		}
		before = r.Stage
		if fault := r.check(p.Stage(r.Stage)); fault != nil {
			fault.Reason += " at stage " + p.StageName(r.Stage)
			return fault
		}
	}
	return nil
}

// check confirms that each state is left out, or has a distribution over its own actions.
func (r Rule) check(m *mdp.Model) *Rejection {
	isPure := r.Shares == nil && len(r.Actions) == m.States()
	isMixed := r.Shares != nil && r.Actions == nil && r.Shares.Len() == m.Actions()
	if !isPure && !isMixed {
		return reject("shape", "the audited policy does not fit the model")
	}
	var taken []int
	for s := range m.States() {
		first, end := m.ActionRange(s)
		taken = r.appendTaken(taken[:0], m, s)
		var sum rat.Num
		for _, a := range taken {
			if a < first || a >= end || r.share(a).Sign() < 0 {
				return reject("shape", "the audited policy has a foreign action or a negative probability").in(m, s)
			}
			sum = sum.Add(r.share(a))
		}
		if len(taken) > 0 && sum.Cmp(one) != 0 {
			return reject("shape", "the audited policy's probabilities sum to %s", sum.Brief()).in(m, s)
		}
	}
	return nil
}

// An auditedPolicy is all its rules, from stage 0 on.
type auditedPolicy struct {
	problem *mdp.Problem
	rules   []Rule
}

func newAuditedPolicy(c *Certificate) auditedPolicy {
	return auditedPolicy{c.problem(), slices.Concat([]Rule{NewRule(0, c.Model, c.Audit.Policy)}, c.later().Rules)}
}

// at returns the rule that is in force at stage t, for the model of that stage.
func (sigma auditedPolicy) at(t int) (Rule, error) {
	next := sort.Search(len(sigma.rules), func(k int) bool { return sigma.rules[k].Stage > t })
	r := sigma.rules[next-1]
	own, m := sigma.problem.Stage(r.Stage), sigma.problem.Stage(t)
	if m == own {
		return r, nil
	}
	shares, fault := r.sharesIn(own, m)
	if fault != nil {
		fault.Reason += " at stage " + sigma.problem.StageName(t) + ", where the state has no such action"
		return r, fault
	}
	return NewRule(t, m, shares), nil
}

// probabilities returns all that the policy mixes with, or nil.
func (sigma auditedPolicy) probabilities() (all *rat.Vector) {
	for _, r := range sigma.rules {
		for a := range r.Shares.Len() {
			if all == nil {
				all = rat.NewVector(0)
			}
			if share := r.Shares.At(a); share.Sign() != 0 {
				all.Append(share)
			}
		}
	}
	return all
}
