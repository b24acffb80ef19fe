package solve

import (
	"context"
	"sync/atomic"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/exact"
	"dmdpcert/solve/internal/lump"
	"dmdpcert/solve/internal/process"
)

// checkExactly gives a proof the exact values that its open equations need, if those are worth
// trying, and reports whether the equations hold at them.
func (g *guide) checkExactly(
	ctx context.Context, proof *tieProof, d *lump.Derivation, slots []int32,
) (holds bool, err error) {
	proof.exact = g.widened(d.Exact)
	policy := process.All(proof.chain).FirstPolicy()
	for class, isExact := range proof.exact {
		if !isExact {
			policy[class] = process.None
		}
	}
	plan := exact.NewPlan(proof.chain, policy)
	maxBits, worth := g.worthTrying(plan)
	if !worth || maxBits == anyLength && plan.Peak > float64(g.Memory) {
		return false, nil
	}
	proof.values, err = g.exactValues(ctx, plan, maxBits)
	if proof.values == nil {
		return false, err
	}
	return g.holdExactly(ctx, proof, d.Open, slots), ctx.Err()
}

// widened marks every class as exact if most are, or if the proof is to be exact anyway.
func (g *guide) widened(isExact []bool) []bool {
	count := 0
	for _, is := range isExact {
		if is {
			count++
		}
	}
	exactAnyway := g.Proof == ProofExact || g.CertificateVersion == 1
	if exactAnyway || g.Proof == ProofAuto && 4*count >= 3*len(isExact) {
		for class := range isExact {
			isExact[class] = true
		}
	}
	return isExact
}

// holdExactly reports whether R(a) = R_c for each open equation. The classes that are not
// exact cancel in the difference, so the value 0 serves for them.
func (g *guide) holdExactly(ctx context.Context, proof *tieProof, open []lump.Open, slots []int32) bool {
	classes := make([]int, len(proof.classOf))
	for s, class := range proof.classOf {
		classes[s] = int(class)
	}
	values := spreadValues(proof.values.Numbers, classes)
	var fails atomic.Bool
	work := g.live.Transitions * (8 + proof.values.Bits/64)
	err := process.Each(ctx, len(open), work, func(lo, hi int) {
		b := newBackup(g.model(), values, proof.values.Denominator)
		var own, leaders rat.Frac
		leaders.SetNum(rat.Num{})
		class := 0 // whose R_c is in leaders; the equations come by increasing class
		for _, equation := range open[lo:hi] {
			if equation.Class != class {
				class = equation.Class
				b.q(&leaders, int(g.live.Action[slots[class]]))
			}
			if fails.Load() || b.q(&own, int(g.live.Action[equation.Slot])).Cmp(&leaders) != 0 {
				fails.Store(true)
				return
			}
		}
	})
	return err == nil && !fails.Load()
}

// overlay puts the exact values of a proof, which may be nil, into a finding about its chain.
// The other errors still hold: a successor's value moves by no more than the error it had.
func (proof *tieProof) overlay(chain *process.Actions, f *finding) {
	if proof == nil || proof.exact == nil {
		return
	}
	scale := f.denominator.Quo(proof.values.Denominator)
	values := rat.NewVector(f.values.Len())
	for class, isExact := range proof.exact {
		if isExact {
			values.Set(class, proof.values.Numbers.At(class).Mul(scale))
			f.errors.Set(class, rat.Num{})
		} else {
			values.Set(class, f.values.At(class))
		}
	}
	f.values = values
	if solves(chain, f) {
		f.errors = rat.NewVector(values.Len())
	}
}

// solves reports whether the values of a finding about a chain happen to be exact.
func solves(chain *process.Actions, f *finding) bool {
	b := newBackup(chain.Model, f.values, f.denominator)
	var z rat.Frac
	for class, a := range f.policy {
		if a != process.None && f.errors.At(class).Sign() != 0 && b.advantage(&z, class, a).Sign() != 0 {
			return false
		}
	}
	return true
}
