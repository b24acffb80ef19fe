package rowgap

import (
	"context"
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/internal/graph"
	"dmdpcert/rat"
)

// averageSteps counts the steps over which a state is remembered. A probability δ that goes astray costs
// δ times the span of the bias in each step, which is that many steps' worth of the greatest gain.
// Where gains differ, it also sends the policy to another gain, for as long as that is open.
func averageSteps(ctx context.Context, c *certify.Certificate, gap rat.Num) (rat.Num, string) {
	steps := one
	if earned := earnedInAStep(c); earned.Sign() > 0 {
		steps = greater(steps, spanOfBias(c).Quo(earned))
	}
	if open := openStates(c); open != nil && gap.Cmp(doubleNoise) > 0 {
		untilSettled, _ := longestStay(ctx, c, func(s int) bool { return open[s] }) // 0 after an error
		steps = greater(steps, untilSettled)
	}
	return steps, fmt.Sprintf("in a process that takes about %s steps to settle", steps.Decimal(2, rat.Nearest))
}

func greater(x, y rat.Num) rat.Num {
	if x.Cmp(y) < 0 {
		return y
	}
	return x
}

// earnedInAStep returns the greatest gain times the policy's shortest step, or its greatest reward if that is 0.
func earnedInAStep(c *certify.Certificate) rat.Num {
	var shortest, reward rat.Num
	for _, a := range c.Policy {
		if a < 0 {
			continue
		}
		if duration := c.Model.Duration(a); shortest.Sign() == 0 || duration.Cmp(shortest) < 0 {
			shortest = duration
		}
		reward = greater(reward, c.Model.Reward(a).Abs())
	}
	if gain := greatestValue(c); gain.Sign() > 0 {
		return gain.Mul(shortest)
	}
	return reward
}

// spanOfBias is good to a few digits.
func spanOfBias(c *certify.Certificate) rat.Num {
	e, ok := c.Evidence.(*certify.Average)
	if !ok {
		return rat.Num{}
	}
	least, most := 0, 0
	var x, y rat.Frac
	for s := range e.Bias.Len() {
		if x.SetAt(e.Bias, s).Cmp(y.SetAt(e.Bias, least)) < 0 {
			least = s
		} else if x.Cmp(y.SetAt(e.Bias, most)) > 0 {
			most = s
		}
	}
	return c.Bias(most).Sub(c.Bias(least)).Round(3, rat.Up)
}

// openStates returns those from which the policy may come to another gain, or nil if there are none.
func openStates(c *certify.Certificate) []bool {
	chain := graph.Chain(c.Model, c.Policy)
	var open []bool
	for s := range c.Model.States() {
		for _, t := range chain.Out(int32(s)) {
			if c.Values.At(int(t)).Cmp(c.Values.At(s)) == 0 {
				continue
			}
			if open == nil {
				open = make([]bool, c.Model.States())
			}
			open[s] = true
		}
	}
	if open != nil {
		chain.Reverse().Spread(open)
	}
	return open
}
