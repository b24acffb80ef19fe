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

// An averageProver makes the best certificate of an average that it can for a policy,
// optimal or not. It works by brute force, and owes nothing to the solver.
type averageProver struct {
	*certify.Certificate
	*certify.Average
}

func vectorOf(numbers []*big.Rat) *rat.Vector {
	v := rat.NewVector(0)
	for _, x := range numbers {
		v.Append(rat.FromRat(x))
	}
	return v
}

// proveAverage gives the policy its exact gains and bias.
func proveAverage(m *mdp.Model, policy []int) averageProver {
	gains, bias := oracle.Gains(m, policy)
	e := &certify.Average{Bias: vectorOf(bias)}
	return averageProver{Average: e, Certificate: &certify.Certificate{
		Claim: certify.Optimal, Model: m, Problem: oracle.AverageProblem(m),
		Policy: slices.Clone(policy), Values: vectorOf(gains), Evidence: e,
	}}
}

func (p averageProver) next(s int) []int32 {
	if p.Policy[s] < 0 {
		return nil
	}
	return p.Model.Successors(p.Policy[s])
}

// classify puts in class 0 the states where the policy never earns, and with lump the others by gain and bias.
func (p averageProver) classify(lump bool) {
	p.Classes, p.Leaders, p.Depth = make([]int, len(p.Policy)), []int{}, 4
	for range p.Policy {
		for s, a := range p.Policy {
			earns := a >= 0 && p.Model.Reward(a).Sign() != 0
			if earns || slices.ContainsFunc(p.next(s), func(t int32) bool { return p.Classes[t] != 0 }) {
				p.Classes[s] = 1
			}
		}
	}
	for s, class := range p.Classes {
		if class == 0 {
			continue
		}
		i := slices.IndexFunc(p.Leaders, func(t int) bool {
			return lump && p.Values.At(s).Cmp(p.Values.At(t)) == 0 && p.Average.Bias.At(s).Cmp(p.Average.Bias.At(t)) == 0
		})
		if i < 0 {
			i, p.Leaders = len(p.Leaders), append(p.Leaders, s)
		}
		p.Classes[s] = i + 1
	}
	p.Errors = rat.NewVector(len(p.Leaders))
}

// reach returns the leaders that the leader s reaches, in one step or more.
func (p averageProver) reach(s int) (found []int) {
	for todo := []int{s}; len(todo) > 0; todo = todo[1:] {
		for _, t := range p.next(todo[0]) {
			if p.Classes[t] != 0 && !slices.Contains(found, p.Leaders[p.Classes[t]-1]) {
				found = append(found, p.Leaders[p.Classes[t]-1])
				todo = append(todo, found[len(found)-1])
			}
		}
	}
	return found
}

func (p averageProver) recurrent(s int) bool {
	reached := p.reach(s)
	escapes := func(t int) bool { return p.Model.MayEnd(p.Policy[t]) || !slices.Contains(p.reach(t), s) }
	return len(reached) > 0 && !slices.ContainsFunc(reached, escapes)
}

// blur gives most recurrent classes an anchor, moves all numbers that need not
// be exact by up to noise, and states the least errors that cover that.
func (p averageProver) blur(rng *rand.Rand, noise rat.Num) {
	shake := func(v *rat.Vector, where func(t int) bool) {
		by := noise.Mul(rat.New(rng.Int64N(201)-100, 100))
		var chosen []int
		for t := range p.Policy {
			if p.Classes[t] != 0 && where(t) {
				chosen = append(chosen, t)
			}
		}
		for _, t := range chosen {
			v.Set(t, v.At(t).Add(by))
		}
	}
	fixed := map[int]bool{} // the leaders whose error is 0
	p.GainErrors = rat.NewVector(0)
	for _, i := range rng.Perm(len(p.Leaders)) {
		z := p.Leaders[i]
		sameGain := func(t int) bool { return p.Values.At(t).Cmp(p.Values.At(z)) == 0 }
		if !p.recurrent(z) || slices.ContainsFunc(p.Anchors, sameGain) {
			continue
		}
		fixed[z] = true
		if rng.IntN(8) > 0 {
			p.Anchors = append(p.Anchors, z)
			shake(p.Values, sameGain)
		}
	}
	for _, s := range p.Leaders {
		exact := p.recurrent(s) && !slices.ContainsFunc(p.reach(s), func(t int) bool { return slices.Contains(p.Anchors, t) })
		if exact {
			fixed[s] = true
		} else {
			shake(p.Average.Bias, func(t int) bool { return p.Classes[t] == p.Classes[s] })
		}
	}
	p.coverResiduals(noise, fixed)
}

func (p averageProver) residual(s int) rat.Num {
	numbers := func(v *rat.Vector) (all []*big.Rat) {
		for i := range v.Len() {
			all = append(all, v.At(i).Rat())
		}
		return all
	}
	_, advantage := oracle.Advantage(p.Model, p.Policy[s], numbers(p.Values), numbers(p.Average.Bias))
	return rat.FromRat(advantage).Abs()
}

// coverResiduals sets the errors of the gains, and then each class's to the
// expected sum of ρ + τε until a fixed class is reached.
func (p averageProver) coverResiduals(noise rat.Num, fixed map[int]bool) {
	for _, z := range p.Anchors {
		needed := []rat.Num{noise.Quo(rat.Int(1000))}
		for _, s := range p.reach(z) {
			needed = append(needed, p.residual(s).Quo(p.Model.Duration(p.Policy[s])))
		}
		p.GainErrors.Append(slices.MaxFunc(needed, rat.Num.Cmp))
	}
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.Int(1))})
	for i := range p.Leaders {
		b.State(strconv.Itoa(i))
	}
	for i, s := range p.Leaders {
		if fixed[s] {
			continue
		}
		a := p.Policy[s]
		b.Action(i, "step")
		b.Reward(p.residual(s))
		if k := slices.IndexFunc(p.Anchors, func(z int) bool { return p.Values.At(z).Cmp(p.Values.At(s)) == 0 }); k >= 0 {
			b.Reward(p.Model.Duration(a).Mul(p.GainErrors.At(k)))
		}
		b.Next(mdp.Stop, p.Model.Stop(a))
		for k, t := range p.next(s) {
			b.Next(p.Classes[t]-1, p.Model.Probability(a, k))
		}
	}
	steps, err := b.Build(background)
	if err != nil { // there are no leaders
		return
	}
	for i, e := range oracle.Optimum(steps) {
		if e != nil {
			p.Errors.Set(i, rat.FromRat(e))
		}
	}
}

// rescale gives the certificate a denominator.
func (p averageProver) rescale(denominator rat.Num) {
	p.Denominator = &denominator
	for _, v := range []*rat.Vector{p.Values, p.Errors, p.Average.Bias, p.GainErrors} {
		for i := range v.Len() {
			v.Set(i, v.At(i).Mul(denominator))
		}
	}
}
