package solve

import (
	"dmdpcert/certify"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// A finding is a policy and its values, by state of the model in hand.
type finding struct {
	policy      []int
	values      *rat.Vector // in the model's own sign, times denominator
	denominator rat.Num
	errors      *rat.Vector      // likewise. nil means 0; version 1 has no use for them
	offsets     []certify.Offset // may be nil
}

// evidence is how much a certificate says about classes.
type evidence int

const (
	withoutClasses evidence = iota
	withClasses             // the classes of version 1
	withLeaders             // version 2
)

// lift returns a finding as a certificate about the user's model, with no claim.
func (st *stage) lift(f finding, kind evidence) *certify.Certificate {
	c := &certify.Certificate{Model: st.user, Policy: f.policy, Values: f.values}
	if f.denominator.Cmp(one) != 0 {
		c.Denominator = &f.denominator
	}
	if !st.merged() && st.ties == nil {
		return c
	}
	policy := f.policy // of the merged model
	if st.ties != nil {
		policy = st.ties.policy
	}
	classes := st.userClasses(policy)
	if st.doom != nil {
		st.liftEpisodes(c, policy, classes)
	} else {
		c.Policy = st.userPolicy(policy)
	}
	c.Values = spreadValues(f.values, classes)
	if kind != withoutClasses {
		c.Classes = classes
	}
	if kind == withLeaders {
		st.addLeaders(c, policy, f)
		c.Offsets = spreadOffsets(f.offsets, classes)
		st.addRestRanks(c)
	}
	return c
}

// userClasses returns the state of the model in hand for each of the user's states, or 0
// for one that is doomed or that rests under a policy of the merged model.
func (st *stage) userClasses(policy []int) []int {
	classes := make([]int, st.user.States())
	for s := range classes {
		switch class := st.class(s); {
		case class == process.None:
		case st.ties != nil:
			classes[s] = int(st.ties.classOf[class])
		case st.quits != nil && policy[class] != process.None && st.quits[policy[class]]:
		default:
			classes[s] = class
		}
	}
	return classes
}

// standsFor returns the first action of the user's state s whose image is the given one.
func (st *stage) standsFor(s, image int) int {
	for a, end := st.user.ActionRange(s); a < end; a++ {
		if st.imageOf(a) == image {
			return a
		}
	}
	return process.None
}

// userPolicy lifts a policy of the merged model, below discount 1.
func (st *stage) userPolicy(policy []int) []int {
	lifted := make([]int, st.user.States())
	for s := range lifted {
		chosen := policy[st.class(s)]
		if chosen == process.None { // class 0
			chosen = process.Idle
		}
		lifted[s] = st.standsFor(s, chosen)
	}
	return lifted
}

// spreadValues gives each state the value of its class, which they all share.
func spreadValues(byClass *rat.Vector, classes []int) *rat.Vector {
	values := rat.NewVector(len(classes))
	from, to := compact.Storage(byClass), compact.Storage(values)
	to.ShareLong(from)
	for s, class := range classes {
		if class != 0 {
			to.Cells()[s] = from.Cells()[class]
		}
	}
	return values
}

func spreadOffsets(byClass []certify.Offset, classes []int) []certify.Offset {
	if byClass == nil {
		return nil
	}
	offsets := make([]certify.Offset, len(classes))
	for s, class := range classes {
		if class != 0 {
			offsets[s] = byClass[class]
		}
	}
	return offsets
}

// addLeaders names for each class the first state whose action gives it its equation.
func (st *stage) addLeaders(c *certify.Certificate, policy []int, f finding) {
	c.Leaders = []int{}
	c.Errors = new(rat.Vector)
	led := make([]bool, f.values.Len())
	led[0] = true
	for s, class := range c.Classes {
		if led[class] {
			continue
		}
		merged := st.class(s)
		if st.ties != nil && int(st.ties.leaders[class]) != merged || st.imageOf(c.Policy[s]) != policy[merged] {
			continue
		}
		led[class] = true
		c.Leaders = append(c.Leaders, s)
		if f.errors == nil {
			c.Errors.Append(rat.Num{})
		} else {
			c.Errors.Append(f.errors.At(class))
		}
	}
	if st.ties != nil && f.errors != nil {
		c.Depth = st.ties.depth
	}
}
