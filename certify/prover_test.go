package certify_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A prover makes the best certificate of version 2 that it can for given values and
// a given policy, true or false. It works by brute force, and owes nothing to the solver.
type prover struct {
	*certify.Certificate
	m      *mdp.Model
	values []*big.Rat // nil at the states that it calls doomed
}

func prove(m *mdp.Model, policy []int, values []*big.Rat, lump bool) *prover {
	p := &prover{m: m, values: values, Certificate: &certify.Certificate{
		Claim: certify.Optimal, Model: m, Policy: slices.Clone(policy), Values: rat.NewVector(m.States()), Depth: 3,
	}}
	for s, v := range values {
		if v != nil {
			p.Values.Set(s, rat.FromRat(v))
		}
	}
	p.classify(lump)
	if m.Undiscounted() {
		p.Doomed = make([]bool, m.States())
		for s, v := range values {
			if v == nil {
				p.Doomed[s], p.Policy[s] = true, -1
			}
		}
		p.rankProgress()
		p.rankDoom()
		p.rankRest()
	}
	p.chooseLeaders()
	return p
}

// proofOf proves a policy with its exact values. The policy is given by the place
// of each state's action, and the states that are left out take their first.
func proofOf(m *mdp.Model, places ...int) *prover {
	policy := make([]int, m.States())
	for s := range policy {
		policy[s], _ = m.ActionRange(s)
		if s < len(places) {
			policy[s] += places[s]
		}
	}
	return prove(m, policy, oracle.Values(m, policy), true)
}

// asVersion1 returns c without what only version 2 has.
func asVersion1(c *certify.Certificate) *certify.Certificate {
	return &certify.Certificate{
		Claim: c.Claim, Model: c.Model, Policy: c.Policy, Values: c.Values, Denominator: c.Denominator, Classes: c.Classes,
	}
}

func (p *prover) actions(s int) (all []int) {
	for a, end := p.m.ActionRange(s); a < end; a++ {
		all = append(all, a)
	}
	return all
}

func (p *prover) someSuccessor(a int, such func(t int) bool) bool {
	return a >= 0 && slices.ContainsFunc(p.m.Successors(a), func(t int32) bool { return such(int(t)) })
}

func (p *prover) mayEnd(a int) bool { return a < 0 || p.m.Mass(a).Cmp(rat.Int(1)) < 0 }

// classify puts in class 0 the states where the policy never earns, and with lump the others by value.
func (p *prover) classify(lump bool) {
	p.Classes = make([]int, p.m.States())
	for range p.Classes {
		for s, a := range p.Policy {
			earns := a >= 0 && p.m.Reward(a).Sign() != 0 ||
				p.someSuccessor(a, func(t int) bool { return p.Classes[t] != 0 })
			if p.values[s] == nil || !earns {
				continue
			}
			p.Classes[s] = s + 1
			if lump {
				same := func(v *big.Rat) bool { return oracle.Equal(v, p.values[s]) }
				p.Classes[s] = 1 + slices.IndexFunc(p.values, same)
			}
		}
	}
}

// layers ranks states from 1, each as soon as it is ready. Those that never are keep 0.
func (p *prover) layers(ranks []int, ready func(s int, ranked func(t int) bool) bool) {
	for rank := 1; rank <= len(ranks); rank++ {
		for s := range ranks {
			if ranks[s] == 0 && ready(s, func(t int) bool { return 0 < ranks[t] && ranks[t] < rank }) {
				ranks[s] = rank
			}
		}
	}
}

func (p *prover) rankProgress() {
	p.Ranks = make([]int, p.m.States())
	p.layers(p.Ranks, func(s int, ranked func(int) bool) bool {
		rests := p.Classes[s] == 0 && !p.m.MustEnd()
		return !p.Doomed[s] && (rests || p.mayEnd(p.Policy[s]) || p.someSuccessor(p.Policy[s], ranked))
	})
}

// rankDoom takes, again and again, the largest set whose actions all go down or stay in the set.
func (p *prover) rankDoom() {
	for rank := 1; rank <= p.m.States(); rank++ {
		layer := make([]bool, p.m.States())
		for s := range layer {
			layer[s] = p.Doomed[s] && p.Ranks[s] == 0
		}
		for range layer {
			for s := range layer {
				for _, a := range p.actions(s) {
					down := p.someSuccessor(a, func(t int) bool { return p.Doomed[t] && p.Ranks[t] != 0 })
					gains := p.m.Reward(a).Sign() == direction(p.m) && !p.m.MustEnd()
					trapped := !p.mayEnd(a) && !gains && !p.someSuccessor(a, func(t int) bool { return !layer[t] })
					layer[s] = layer[s] && (down || trapped)
				}
			}
		}
		for s, in := range layer {
			if in {
				p.Ranks[s] = rank
			}
		}
	}
}

func direction(m *mdp.Model) int {
	if m.Minimize() {
		return -1
	}
	return 1
}

func (p *prover) rankRest() {
	below := func(s int) bool { return p.Doomed[s] || p.values[s].Sign() == -direction(p.m) }
	p.RestRanks = make([]int, p.m.States())
	p.layers(p.RestRanks, func(s int, ranked func(int) bool) bool {
		return below(s) && !slices.ContainsFunc(p.actions(s), func(a int) bool {
			leaves := p.mayEnd(a) || p.someSuccessor(a, func(t int) bool { return !below(t) || ranked(t) })
			return p.m.Reward(a).Sign() == 0 && !leaves
		})
	})
}

// chooseLeaders takes a state of lowest rank in each class, so that the equations have one solution.
func (p *prover) chooseLeaders() {
	p.Leaders = []int{}
	for s, class := range p.Classes {
		i := slices.IndexFunc(p.Leaders, func(leader int) bool { return p.Classes[leader] == class })
		if class != 0 && i < 0 {
			p.Leaders = append(p.Leaders, s)
		} else if class != 0 && p.Ranks != nil && p.Ranks[s] < p.Ranks[p.Leaders[i]] {
			p.Leaders[i] = s
		}
	}
	p.Errors = rat.NewVector(len(p.Leaders))
}

// blur moves each class's value by up to noise, and gives errors that cover it: twice
// the noise for each expected step of the leaders' chain.
func (p *prover) blur(rng *rand.Rand, noise rat.Num) {
	b := mdp.NewBuilder(mdp.Options{Discount: new(p.m.Discount())})
	place := func(t int) int {
		return slices.IndexFunc(p.Leaders, func(leader int) bool { return p.Classes[leader] == p.Classes[t] })
	}
	for i := range p.Leaders {
		b.State(strconv.Itoa(i))
	}
	for i, leader := range p.Leaders {
		b.Action(i, "step")
		b.Reward(noise.Mul(rat.Int(2)))
		a := p.Policy[leader]
		b.Next(mdp.Stop, p.m.Stop(a))
		for k, t := range p.m.Successors(a) {
			b.Next(max(place(int(t)), mdp.Stop), p.m.Probability(a, k))
		}
	}
	steps, err := b.Build(background)
	if err != nil { // there are no leaders
		return
	}
	for i, e := range oracle.Optimum(steps) {
		if e == nil { // the policy loops
			return
		}
		p.Errors.Set(i, rat.FromRat(e))
		blurred := p.Values.At(p.Leaders[i]).Add(noise.Mul(rat.Int(rng.Int64N(3) - 1)))
		for s, class := range p.Classes {
			if class == p.Classes[p.Leaders[i]] {
				p.Values.Set(s, blurred)
			}
		}
	}
}

// rescale gives the certificate a denominator.
func (p *prover) rescale(denominator rat.Num) {
	p.Denominator = &denominator
	for _, v := range []*rat.Vector{p.Values, p.Errors} {
		for i := range v.Len() {
			v.Set(i, v.At(i).Mul(denominator))
		}
	}
}

// addAudit gives a true certificate an audit with the policy's exact values, and returns the truth.
func addAudit(rng *rand.Rand, c *certify.Certificate) *oracle.Truth {
	c.Claim, c.Audit = certify.Audited, oracle.RandomAnswer(rng, c.Model)
	truth := oracle.Judge(c.Model, c.Audit)
	c.Audit.PolicyValues = rat.NewVector(c.Model.States())
	c.Audit.PolicyDenominator = new(rat.Int(1 + rng.Int64N(3)))
	for s, v := range truth.PolicyValues {
		if v != nil {
			c.Audit.PolicyValues.Set(s, rat.FromRat(v).Mul(*c.Audit.PolicyDenominator))
		}
	}
	return truth
}
