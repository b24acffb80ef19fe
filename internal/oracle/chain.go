package oracle

import (
	"math/big"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A chain is a model under a policy, which may be stochastic and may leave states out.
type chain struct {
	m      *mdp.Model
	p      [][]big.Rat // from state to state
	reward []big.Rat   // expected, by state

	leftOut []bool   // the state has actions, and the policy takes none
	earns   []bool   // it may take an action whose reward is not 0
	ends    []bool   // its probabilities, times the discount, sum to less than 1
	reaches [][]bool // in any number of steps, or none
}

// newChain takes a probability for each action.
func newChain(m *mdp.Model, shares *rat.Vector) *chain {
	n := m.States()
	c := &chain{
		m:       m,
		p:       make([][]big.Rat, n),
		reward:  make([]big.Rat, n),
		leftOut: make([]bool, n),
		earns:   make([]bool, n),
		ends:    make([]bool, n),
	}
	for s := range n {
		c.addRow(s, shares)
	}
	c.closeReach()
	return c
}

func (c *chain) addRow(s int, shares *rat.Vector) {
	m := c.m
	c.p[s] = make([]big.Rat, m.States())
	c.leftOut[s] = !m.Terminal(s)
	mass := new(big.Rat)
	for _, a := range actions(m, s) {
		if shares.At(a).Sign() == 0 {
			continue
		}
		share := shares.At(a).Rat()
		c.leftOut[s] = false
		c.earns[s] = c.earns[s] || m.Reward(a).Sign() != 0
		c.reward[s].Add(&c.reward[s], new(big.Rat).Mul(share, m.Reward(a).Rat()))
		for k, t := range m.Successors(a) {
			p := new(big.Rat).Mul(share, m.Probability(a, k).Rat())
			c.p[s][t].Add(&c.p[s][t], p)
			mass.Add(mass, p)
		}
	}
	// A discount is a chance to end at each step, so below 1 there is no loop.
	mass.Mul(mass, m.Discount().Rat())
	c.ends[s] = mass.Cmp(big.NewRat(1, 1)) < 0
}

// closeReach is Warshall's algorithm.
func (c *chain) closeReach() {
	n := len(c.p)
	c.reaches = make([][]bool, n)
	for s := range n {
		c.reaches[s] = make([]bool, n)
		for t := range n {
			c.reaches[s][t] = s == t || c.p[s][t].Sign() > 0
		}
	}
	for via := range n {
		for s := range n {
			for t := range n {
				c.reaches[s][t] = c.reaches[s][t] || c.reaches[s][via] && c.reaches[via][t]
			}
		}
	}
}

// meets reports whether s reaches a marked state.
func (c *chain) meets(s int, marked []bool) bool {
	for t, reached := range c.reaches[s] {
		if reached && marked[t] {
			return true
		}
	}
	return false
}

// onLoop reports whether the chain, once at s, returns to it for ever.
func (c *chain) onLoop(s int) bool {
	for t, reached := range c.reaches[s] {
		if reached && (c.ends[t] || !c.reaches[t][s]) {
			return false
		}
	}
	return true
}

// values returns the expected total discounted reward, or nil at a state that
// may reach one that is left out, or a loop that is no rest.
func (c *chain) values() []*big.Rat {
	fatal := slices.Clone(c.leftOut)
	looping := make([]bool, len(c.p))
	for s := range looping {
		looping[s] = c.onLoop(s)
		if looping[s] && (c.earns[s] || c.m.MustEnd()) {
			fatal[s] = true
		}
	}
	values := c.totalsUntil(looping)
	for s := range values {
		if c.meets(s, fatal) {
			values[s] = nil
		}
	}
	return values
}

// totalsUntil returns the expected reward before a marked state is reached. It solves
// (I - γP) v = r by Gauss-Jordan elimination. At discount 1 each loop needs a mark.
// The matrix is then a nonsingular M-matrix, so no pivot is 0.
func (c *chain) totalsUntil(marked []bool) []*big.Rat {
	n := len(c.p)
	gamma := c.m.Discount().Rat()
	rows := make([][]big.Rat, n)
	for s := range rows {
		rows[s] = make([]big.Rat, n+1)
		rows[s][s].SetInt64(1)
		if marked[s] {
			continue
		}
		rows[s][n].Set(&c.reward[s])
		for t := range n {
			subtractProduct(&rows[s][t], gamma, &c.p[s][t])
		}
	}
	for k := range n {
		for i := range n {
			if i == k || rows[i][k].Sign() == 0 {
				continue
			}
			factor := new(big.Rat).Quo(&rows[i][k], &rows[k][k])
			for j := k; j <= n; j++ {
				subtractProduct(&rows[i][j], factor, &rows[k][j])
			}
		}
	}
	return list(n, func(s int) *big.Rat { return new(big.Rat).Quo(&rows[s][n], &rows[s][s]) })
}

// subtractProduct sets z to z - x × y.
func subtractProduct(z, x, y *big.Rat) {
	if y.Sign() != 0 {
		z.Sub(z, new(big.Rat).Mul(x, y))
	}
}

func list(n int, at func(int) *big.Rat) []*big.Rat {
	all := make([]*big.Rat, n)
	for i := range all {
		all[i] = at(i)
	}
	return all
}
