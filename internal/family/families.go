package family

import (
	"fmt"
	"slices"
	"strconv"
)

func garnet(g *generator) {
	for s := range g.states(g.n) {
		for a := range g.actions {
			reward, p := fixed(g.rng.IntN(1000), 2), g.split(2, 5)
			for k, t := range g.sample(g.n, 5) {
				g.line(s, a, t, p[k], reward)
			}
		}
	}
}

func dense(g *generator) {
	for s := range g.states(g.n) {
		for a := range g.actions {
			reward := fixed(g.rng.IntN(1000), 2)
			for t, p := range g.split(6, g.n) {
				g.line(s, a, t, p, reward)
			}
		}
	}
}

func floaty(g *generator) {
	shortest := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	for s := range g.states(g.n) {
		for a := range g.actions {
			var weights [5]float64
			reward, sum := shortest(g.rng.Float64()), 0.0
			for k := range weights {
				weights[k] = g.rng.Float64()
				sum += weights[k]
			}
			for k, t := range g.sample(g.n, 5) {
				g.line(s, a, t, shortest(weights[k]/sum), reward)
			}
		}
	}
}

func grid(g *generator) {
	moves, k := [4][2]int{{0, 1}, {1, 0}, {0, -1}, {-1, 0}}, g.n
	for s := range g.states(k*k - 1) {
		for a := range moves {
			var to, tenths []int
			for _, slip := range [3][2]int{{0, 8}, {1, 1}, {3, 1}} {
				move := moves[(a+slip[0])%4]
				t := min(max(s/k+move[0], 0), k-1)*k + min(max(s%k+move[1], 0), k-1)
				if !slices.Contains(to, t) {
					to, tenths = append(to, t), append(tenths, 0)
				}
				tenths[slices.Index(to, t)] += slip[1]
			}
			for i, t := range to {
				g.line(s, a, t, fixed(tenths[i], 1), "-1")
			}
		}
	}
	g.line(k*k-1, 0, k*k-1, "1", "0")
}

func forest(g *generator) {
	for s := range g.states(g.n) {
		wait, cut := "0", strconv.Itoa(min(s, 1))
		if s == g.n-1 {
			wait, cut = "4", "2"
		}
		g.line(s, 0, 0, "0.1", wait)
		g.line(s, 0, min(s+1, g.n-1), "0.9", wait)
		g.line(s, 1, 0, "1", cut)
	}
}

func inventory(g *generator) {
	for s := range g.states(g.n) {
		for order := range min(21, g.n-s) {
			stock, sold := s+order, 0
			for demand := range 10 {
				sold += min(stock, demand)
			}
			reward := fixed(80*sold-300*order-500*min(order, 1)-5*stock, 2)
			for t := max(stock-9, 0); t <= stock; t++ {
				tenths := 1
				if t == 0 {
					tenths = max(10-stock, 1)
				}
				g.line(s, order, t, fixed(tenths, 1), reward)
			}
		}
	}
}

func ring(g *generator) {
	for s := range g.states(g.n) {
		g.line(s, 0, (s+1)%g.n, "1", fixed(g.rng.IntN(1000), 2))
		reward := fixed(g.rng.IntN(1000), 2)
		g.line(s, 1, s, "0.5", reward)
		g.line(s, 1, (s+1)%g.n, "0.5", reward)
	}
}

func queue(g *generator) {
	for s := range g.states(g.n) {
		for a, service := range []int{3, 6} {
			cost := fixed(-s-300*a, 2)
			g.line(s, a, max(s-1, 0), fixed(service, 1), cost)
			g.line(s, a, s, fixed(7-service, 1), cost)
			g.line(s, a, min(s+1, g.n-1), "0.3", cost)
		}
	}
}

// layers pays each action the difference of a random potential, less a penalty of
// 0 or 1. At the discount 0.99 the potential is then the optimal value, and all
// actions without a penalty tie, with no symmetry to explain it.
func layers(g *generator) {
	const depth = 50
	width := g.n / depth
	potential := make([]int, g.n)
	for s := range potential {
		potential[s] = g.rng.IntN(20)
	}
	for s := range g.states(g.n) {
		for a := range 3 {
			// The last layer loops, and a few other states may stay or step back.
			to := [2]int{s, s}
			if first := (s/width + 1) * width; first+width <= g.n {
				to = [2]int{first + g.rng.IntN(width), first + g.rng.IntN(width)}
			}
			if g.rng.IntN(100) == 0 {
				to[1] = max(s-g.rng.IntN(2), 0)
			}
			reward := fixed(1000*potential[s]-495*(potential[to[0]]+potential[to[1]])-1000*g.rng.IntN(min(a+1, 2)), 3)
			g.line(s, a, to[0], "0.5", reward)
			g.line(s, a, to[1], "0.5", reward)
		}
	}
}

// staircase makes first-action selection discard one action a round: action a of
// state s has the reward -1000^((K-1-a)·N+s).
func staircase(g *generator) {
	for s := range g.states(g.n) {
		for a := range g.actions {
			g.line(s, a, s, "1", fmt.Sprintf("-1e%d", 3*((g.actions-1-a)*g.n+s)))
		}
	}
}

// jobs has stations of five states. At the first, two jobs with independent random outcomes
// may be done in either order, or skipped. The pair of outcomes decides the pay and the next
// station. So the two orders tie exactly, and no two states are alike.
func jobs(g *generator) {
	const size = 5
	stations := g.n / size
	leave := func(s, a int) {
		reward := fixed(g.rng.IntN(1000), 2)
		for _, p := range g.split(2, 3) {
			g.line(s, a, g.rng.IntN(g.n), p, reward)
		}
	}
	for station := range g.states(stations) {
		first := size * station
		chance := [2][]string{g.split(2, 2), g.split(2, 2)} // by job and outcome
		wage := fixed(g.rng.IntN(1000), 2)
		var next, pay [2][2]int // by the outcome of job 0, and that of job 1
		for pair := range 4 {
			next[pair/2][pair%2] = size * g.rng.IntN(stations)
			pay[pair/2][pair%2] = g.rng.IntN(1000)
		}
		for job := range 2 {
			for outcome := range 2 {
				g.line(first, job, first+1+2*job+outcome, chance[job][outcome], wage)
			}
		}
		leave(first, 2)
		for job := range 2 {
			for outcome := range 2 {
				for other := range 2 {
					var outcomes [2]int
					outcomes[job] = outcome
					outcomes[1-job] = other
					t, reward := next[outcomes[0]][outcomes[1]], pay[outcomes[0]][outcomes[1]]
					g.line(first+1+2*job+outcome, 1-job, t, chance[1-job][other], fixed(reward, 2))
				}
			}
		}
	}
	for s := size * stations; s < g.n; s++ {
		leave(s, 0)
	}
}
