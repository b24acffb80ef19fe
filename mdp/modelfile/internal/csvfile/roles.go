package csvfile

import (
	"slices"
	"strings"
	"sync"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A role is what a column means.
type role int

const (
	state role = iota
	action
	next
	probability
	reward
	rewardRate
	duration
	cost
	outcome
	terminated
	discount
	rate
	costRate
	roles

	ignored   = roles
	otherTerm = roles + 1 // of a weighted sum, and so read in another pass
	staging   = roles + 2 // it gives the stage
)

// headings lists the names of each role, as [table.Key] spells them. The first is
// the one that messages use.
var headings = [roles]string{
	state: `state s st from source src origin idstatefrom statefrom fromstate sourcestate currentstate
		current curstate startstate idstate stateid stateindex sfrom fromid oldstate`,
	action: "action a at act idaction actionid actionindex actionname choice decision control",
	next: `next nextstate to target dest destination dst successor succ idstateto stateto tostate
		targetstate destinationstate successorstate newstate endstate statenext snext nexts sprime
		stateprime sp ns s2 state2 st1 nextstateid nextstateindex idnextstate sto toid`,
	probability: `probability p prob pr proba probs probabilities transitionprobability transitionprob transprob
		chance`,
	reward:     "reward r rt rt1 rew rewards payoff profit immediatereward expectedreward",
	cost:       "cost c costs immediatecost expectedcost",
	outcome:    "idoutcome",
	terminated: "terminated done terminal isterminal isdone isterminated stop",
	discount:   "discount gamma discountfactor",
	rate:       "rate rates transitionrate intensity",
	rewardRate: "reward_rate rewardrate profitrate",
	costRate:   "cost_rate costrate",
	duration:   "duration durations meanduration expectedduration sojourntime meansojourntime holdingtime",
}

func (r role) String() string {
	name, _, _ := strings.Cut(headings[r], " ")
	return name
}

var roleByKey = sync.OnceValue(func() map[string]role {
	byKey := map[string]role{}
	for r := range roles {
		for key := range strings.FieldsSeq(headings[r]) {
			byKey[key] = r
		}
	}
	return byKey
})

// Role returns what a heading means, such as "next" or "probability", or "".
func Role(heading string) string {
	if r := roleOf(heading); r < roles {
		return r.String()
	}
	return ""
}

// roleOf reads a heading, unless it is about time, which only some tables have: see [timeRoles].
func roleOf(heading string) role {
	if r := anyRoleOf(heading); !slices.Contains(timeRoles, r) {
		return r
	}
	return ignored
}

// anyRoleOf reads a heading. A unit in brackets is dropped, and a prime marks the next state.
func anyRoleOf(heading string) role {
	if i := strings.IndexAny(heading, "(["); i > 0 {
		heading = heading[:i]
	}
	key := table.Key(heading)
	r, ok := roleByKey()[key]
	if !ok && saysPercent(key) {
		r = probability
		ok = roleByKey()[strings.NewReplacer("inpercent", "", "percent", "", "pct", "").Replace(key)] == probability
	}
	heading = strings.TrimSpace(heading)
	switch {
	case !ok:
		return ignored
	case r == state && strings.TrimRight(heading, "'’′_") != heading && heading[0] != '\'':
		return next
	}
	return r
}

// score counts the roles that a row names. It is 0 unless the row can be a header.
func score(cells []string) int {
	found := map[role]bool{}
	numbers := 0
	for _, cell := range cells[:min(len(cells), 200)] {
		if r := anyRoleOf(cell); r != ignored {
			found[r] = true
		} else if unsigned := strings.TrimLeft(cell, "+-.,("); unsigned != "" && unsigned[0]-'0' <= 9 {
			numbers++
		}
	}
	// A row of data has numbers, and its states may happen to be called s and s2.
	if len(found) < 2 || numbers > 0 && len(found) < 5 {
		return 0
	}
	return len(found)
}

// findRole returns the first column of a role, or -1.
func findRole(header []string, r role) int {
	return slices.IndexFunc(header, func(heading string) bool { return roleOf(heading) == r })
}

var (
	gains  = strings.Fields("reward revenue income gain benefit earning profit payoff utility sale bonus proceed")
	losses = strings.Fields("cost expense expenditure loss losses penalty penalties fee")
)

// moneySign returns 1 if a word of the heading names something that is gained, -1 if
// one names something that is lost, and else 0.
func moneySign(heading string) int {
	if roleOf(heading) == cost {
		return -1
	}
	for _, word := range source.Words(heading) {
		singular := strings.TrimSuffix(word, "s")
		switch {
		case slices.Contains(losses, word) || slices.Contains(losses, singular):
			return -1
		case slices.Contains(gains, word) || slices.Contains(gains, singular):
			return 1
		}
	}
	if roleOf(heading) == reward {
		return 1
	}
	return 0
}

// isNet reports whether a heading names what is left once the costs are paid.
func isNet(heading string) bool {
	words := source.Words(heading)
	return slices.Contains(words, "profit") || slices.Contains(words, "net")
}
