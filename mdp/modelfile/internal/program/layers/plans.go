package layers

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"

	"dmdpcert/rat"
)

// A place is where a plan ends: in a state, once so many more units are paid.
type place struct{ state, due int32 }

// undecided, as what is due, stands for the best of the states to which that state can surely move for one unit.
// To put off this choice until the next stage changes no value, and keeps the plans of a random step from multiplying.
const undecided = -1

// won is the place of the goal. A path that is lost has none.
var won = place{state: -1}

type outcome struct {
	place
	probability rat.Num
}

// A plan is known by its outcomes, in the order of their places.
type plan []outcome

// An option is a plan of a state, with the action that begins it.
type option struct{ plan, action int32 }

// errUnfit says that the plans cannot be listed: they are too many, or free actions form a cycle.
var errUnfit = errors.New("layers: the model does not fit")

type planner struct {
	Budget
	costs []int32
	most  int32

	plans   []plan
	numbers map[string]int32 // by the key of a plan
	options [][]option       // by state; nil until they are known
	isOpen  []bool           // by state: its options are being found
	work    int              // what is left
}

var one = rat.Int(1)

// optionsOf returns the distinct plans of state s.
func (p *planner) optionsOf(s int32) ([]option, error) {
	switch {
	case p.options[s] != nil:
		return p.options[s], nil
	case p.isOpen[s]:
		return nil, errUnfit
	}
	p.isOpen[s] = true
	var options []option
	for a, end := p.Model.ActionRange(int(s)); a < end; a++ {
		plans, err := p.plansOf(s, a)
		if err != nil {
			return nil, err
		}
		for _, plan := range plans {
			options = append(options, option{plan, int32(a)})
		}
	}
	p.options[s] = distinct(options)
	return p.options[s], nil
}

// plansOf returns the numbers of the plans that begin with action a of state s.
func (p *planner) plansOf(s int32, a int) ([]int32, error) {
	switch {
	case p.Goal[s]:
		return []int32{p.number(plan{{won, one}})}, nil
	case p.Avoid[s] || p.costs[a] > p.most:
		return []int32{p.number(nil)}, nil
	case p.costs[a] == 0:
		return p.freePlans(s, a)
	}
	var paid plan
	for k, t := range p.Model.Successors(a) {
		paid = append(paid, outcome{place{t, p.costs[a] - 1}, p.Model.Probability(a, k)})
	}
	return []int32{p.number(paid)}, nil
}

// freePlans combines a plan of each successor, in every way. An action that may stay is taken
// until it leaves, which is as good as any other choice on staying, and is lost if it never does.
func (p *planner) freePlans(s int32, a int) ([]int32, error) {
	successors := p.Model.Successors(a)
	leaving := one
	if k := slices.Index(successors, s); k >= 0 {
		leaving = one.Sub(p.Model.Probability(a, k))
	}
	sums := []int32{p.number(nil)}
	for k, t := range successors {
		if t == s {
			continue
		}
		options, err := p.optionsOf(t)
		if err != nil {
			return nil, err
		}
		if len(successors) > 1 {
			options = p.puttingOff(t, options)
		}
		sums, err = p.addEach(sums, p.Model.Probability(a, k).Quo(leaving), options)
		if err != nil {
			return nil, err
		}
	}
	return sums, nil
}

// sureStep returns the state to which a plan surely moves for one unit, if it does.
func (p *planner) sureStep(o option) (state int32, ok bool) {
	x := p.plans[o.plan]
	if len(x) != 1 || x[0].place == won {
		return 0, false
	}
	return x[0].state, x[0].due == 0 && x[0].probability.Cmp(one) == 0
}

// puttingOff returns the options of state s, with one in place of all its sure steps.
func (p *planner) puttingOff(s int32, options []option) []option {
	others := slices.DeleteFunc(slices.Clone(options), func(o option) bool {
		_, isSure := p.sureStep(o)
		return isSure
	})
	if len(options)-len(others) < 2 {
		return options
	}
	return append(others, option{plan: p.number(plan{{place{s, undecided}, one}})})
}

// optionsAt returns those of a place where nothing is due.
func (p *planner) optionsAt(at place) (all []option, err error) {
	own, err := p.optionsOf(at.state)
	if err != nil || at.due != undecided {
		return own, err
	}
	for _, o := range own {
		if t, isSure := p.sureStep(o); isSure {
			more, err := p.optionsOf(t)
			if err != nil {
				return nil, err
			}
			all = append(all, more...)
		}
	}
	p.work -= len(all)
	return distinct(all), nil
}

// distinct keeps the first option with each plan.
func distinct(options []option) []option {
	slices.SortStableFunc(options, func(x, y option) int { return cmp.Compare(x.plan, y.plan) })
	return slices.CompactFunc(options, func(x, y option) bool { return x.plan == y.plan })
}

// addEach returns x + weight × y for each plan x of sums, and y of options.
func (p *planner) addEach(sums []int32, weight rat.Num, options []option) (all []int32, err error) {
	isSure := weight.Cmp(one) == 0
	for _, x := range sums {
		for _, y := range options {
			p.work -= 1 + len(p.plans[x]) + len(p.plans[y.plan])
			switch {
			case p.work < 0:
				return nil, errUnfit
			case isSure: // so x is empty
				all = append(all, y.plan)
			default:
				all = append(all, p.number(add(p.plans[x], weight, p.plans[y.plan])))
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all), nil
}

func add(x plan, weight rat.Num, y plan) plan {
	sum := slices.Clone(x)
	for _, o := range y {
		share := weight.Mul(o.probability)
		i, found := slices.BinarySearchFunc(sum, o, func(u, v outcome) int {
			return cmp.Or(cmp.Compare(u.state, v.state), cmp.Compare(u.due, v.due))
		})
		if found {
			sum[i].probability = sum[i].probability.Add(share).Reduce()
		} else {
			sum = slices.Insert(sum, i, outcome{o.place, share.Reduce()})
		}
	}
	return sum
}

// number returns the place of a plan in p.plans, which holds each once.
func (p *planner) number(x plan) int32 {
	var key []byte
	for _, o := range x {
		key = binary.LittleEndian.AppendUint32(key, uint32(o.state))
		key = binary.LittleEndian.AppendUint32(key, uint32(o.due))
		key = append(append(key, o.probability.String()...), ';')
	}
	n, ok := p.numbers[string(key)]
	if !ok {
		n = int32(len(p.plans))
		p.plans = append(p.plans, x)
		p.numbers[string(key)] = n
	}
	return n
}
