package family

import (
	"fmt"
	"slices"
	"strconv"
)

// branching is the number of successors of an action in garnet and floaty.
const branching = 5

func garnet(g *generator) {
	for s := range g.states(g.n) {
		for a := range g.actions {
			reward := g.reward()
			p := g.split(2, branching)
			for k, t := range g.sample(g.n, branching) {
				g.line(s, a, t, p[k], reward)
			}
		}
	}
}

func dense(g *generator) {
	for s := range g.states(g.n) {
		for a := range g.actions {
			reward := g.reward()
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
			reward := shortest(g.rng.Float64())
			var weights [branching]float64
			sum := 0.0
			for k := range weights {
				weights[k] = g.rng.Float64()
				sum += weights[k]
			}
			for k, t := range g.sample(g.n, branching) {
				g.line(s, a, t, shortest(weights[k]/sum), reward)
			}
		}
	}
}

func grid(g *generator) {
	moves := [4]struct{ down, right int }{{0, 1}, {1, 0}, {0, -1}, {-1, 0}} // clockwise
	slips := [3]struct{ turns, tenths int }{{0, 8}, {1, 1}, {3, 1}}
	side := g.n
	goal := side*side - 1
	for s := range g.states(goal) {
		for a := range moves {
			var to, tenths []int // slips that a wall stops share a successor
			for _, slip := range slips {
				move := moves[(a+slip.turns)%len(moves)]
				row := min(max(s/side+move.down, 0), side-1)
				column := min(max(s%side+move.right, 0), side-1)
				t := row*side + column
				if !slices.Contains(to, t) {
					to = append(to, t)
					tenths = append(tenths, 0)
				}
				tenths[slices.Index(to, t)] += slip.tenths
			}
			for i, t := range to {
				g.line(s, a, t, fixed(tenths[i], 1), "-1")
			}
		}
	}
	g.line(goal, 0, goal, "1", "0")
}

func forest(g *generator) {
	const (
		wait = iota
		cut
	)
	oldest := g.n - 1
	for s := range g.states(g.n) {
		waitReward := "0"
		cutReward := strconv.Itoa(min(s, 1))
		if s == oldest {
			waitReward = "4"
			cutReward = "2"
		}
		g.line(s, wait, 0, "0.1", waitReward)
		g.line(s, wait, min(s+1, oldest), "0.9", waitReward)
		g.line(s, cut, 0, "1", cutReward)
	}
}

func inventory(g *generator) {
	const (
		largestOrder = 20
		demands      = 10 // 0 to 9 units, each with the probability of a tenth

		// Money is in hundredths.
		price       = 800
		unitCost    = 300
		orderCost   = 500
		holdingCost = 5
	)
	for s := range g.states(g.n) {
		for order := range min(largestOrder+1, g.n-s) {
			stock := s + order
			sold := 0 // summed over the demands
			for demand := range demands {
				sold += min(stock, demand)
			}
			cost := unitCost*order + orderCost*min(order, 1) + holdingCost*stock
			reward := fixed(price*sold/demands-cost, 2)
			for t := max(stock-(demands-1), 0); t <= stock; t++ {
				tenths := 1
				if t == 0 { // every demand of the whole stock or more
					tenths = max(demands-stock, 1)
				}
				g.line(s, order, t, fixed(tenths, 1), reward)
			}
		}
	}
}

func ring(g *generator) {
	for s := range g.states(g.n) {
		next := (s + 1) % g.n
		g.line(s, 0, next, "1", g.reward())
		reward := g.reward()
		g.line(s, 1, s, "0.5", reward)
		g.line(s, 1, next, "0.5", reward)
	}
}

func queue(g *generator) {
	const (
		arrival  = 3   // in tenths, like the speeds of service
		fastCost = 300 // in hundredths; each customer in the queue costs one
	)
	arrives := fixed(arrival, 1)
	for s := range g.states(g.n) {
		for a, service := range []int{3, 6} {
			reward := fixed(-s-fastCost*a, 2)
			g.line(s, a, max(s-1, 0), fixed(service, 1), reward)
			g.line(s, a, s, fixed(10-arrival-service, 1), reward)
			g.line(s, a, min(s+1, g.n-1), arrives, reward)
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
			penalty := g.rng.IntN(min(a+1, 2)) // never for the first action
			// In thousandths: potential[s] - 0.99 × the mean potential of the two - penalty.
			ahead := 495 * (potential[to[0]] + potential[to[1]])
			reward := fixed(1000*potential[s]-ahead-1000*penalty, 3)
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
	stations := g.n / stationSize
	for station := range g.states(stations) {
		writeStation(g, stationSize*station, stations)
	}
	for s := stationSize * stations; s < g.n; s++ {
		writeLeaving(g, s, 0)
	}
}

// stationSize counts the first state of a station, and one for each job and outcome.
const stationSize = 5

// writeStation writes the states of one of so many stations, from first on.
func writeStation(g *generator, first, stations int) {
	chance := [2][]string{g.split(2, 2), g.split(2, 2)} // by job and outcome
	wage := g.reward()
	// By the outcome of job 0, and that of job 1.
	var next [2][2]int
	var pay [2][2]string
	for pair := range 4 {
		next[pair/2][pair%2] = stationSize * g.rng.IntN(stations)
		pay[pair/2][pair%2] = g.reward()
	}
	after := func(job, outcome int) int { return first + 1 + 2*job + outcome }

	for job := range 2 {
		for outcome := range 2 {
			g.line(first, job, after(job, outcome), chance[job][outcome], wage)
		}
	}
	writeLeaving(g, first, 2)
	for job := range 2 {
		for outcome := range 2 {
			for other := range 2 { // the outcome of the job that is left
				var outcomes [2]int
				outcomes[job] = outcome
				outcomes[1-job] = other
				t := next[outcomes[0]][outcomes[1]]
				reward := pay[outcomes[0]][outcomes[1]]
				g.line(after(job, outcome), 1-job, t, chance[1-job][other], reward)
			}
		}
	}
}

// writeLeaving writes an action that leads to three random states.
func writeLeaving(g *generator, s, a int) {
	reward := g.reward()
	for _, p := range g.split(2, 3) {
		g.line(s, a, g.rng.IntN(g.n), p, reward)
	}
}
