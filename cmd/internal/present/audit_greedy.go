package present

import (
	"fmt"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
)

// Greedy holds the results of [audit.Report.Greedy].
type Greedy struct{ OnValues, OnQ *audit.Report }

// greedyFacts says what comes of acting greedily on some numbers. greedy is nil if that was not audited.
func (a *Audit) greedyFacts(title string, numbers *certify.ValueFindings, greedy *audit.Report) []fact {
	all := []fact{{title, a.greedyText(numbers, greedy)}}
	if greedy == nil {
		return all
	}
	return append(all, a.loopFacts("its endless loop", greedy.Loops)...)
}

// greedyText says whether acting greedily on some numbers is optimal, and if not, what it loses and where.
func (a *Audit) greedyText(numbers *certify.ValueFindings, greedy *audit.Report) string {
	switch {
	case a.Greedy == nil && numbers.GreedyOptimal:
		return a.criterion.ofOptimalActions()
	case greedy == nil && numbers.GreedyOptimal:
		return "optimal"
	case greedy == nil:
		return "not optimal"
	}
	p := greedy.Findings().Policy
	switch {
	case p.Optimal() && numbers.GreedyOptimal: // it was audited since it might loop
		return "optimal, if the first of equal actions is taken"
	case p.Optimal():
		return "optimal if the first of equal actions is taken, but not for every way to break ties"
	}
	text := "not optimal: loses " + figure(p.MaxLoss)
	if p.Infinite > 0 {
		text = "not optimal: loses without bound at " + phrase.Count(p.Infinite, "state")
	} else if greedy.MaxLossAt >= 0 {
		text += " at state " + stateName(a.m, greedy.MaxLossAt)
	}
	if p.InitialLoss != nil {
		text += ", and loses " + figure(*p.InitialLoss) + " from the start"
	}
	if len(greedy.Mistakes) > 0 {
		worst := greedy.Mistakes[0]
		text += fmt.Sprintf("; wrong at %s, worst at %s (%s in place of %s)",
			phrase.Count(len(greedy.Mistakes), "state"),
			stateName(a.m, worst.State), name(a.m.ActionName(worst.Action)), name(a.m.ActionName(worst.Better)))
	}
	return text
}

// A greedyLoss is what the greedy policy loses, in JSON. Bounds are rounded up.
type greedyLoss struct {
	MaxLoss     string    `json:"max_loss"`
	State       *string   `json:"max_loss_state,omitempty"`
	InitialLoss string    `json:"initial_loss,omitempty"`
	LoopState   *string   `json:"loop_state,omitempty"`
	Loops       []loop    `json:"loops,omitempty"`
	Mistakes    []mistake `json:"mistakes"`
}

// greedyLossOf takes nil for a policy that is known to lose nothing.
func (a *Audit) greedyLossOf(greedy *audit.Report) *greedyLoss {
	loss := &greedyLoss{MaxLoss: "0", Mistakes: []mistake{}}
	if greedy == nil {
		if a.m.Initial() != nil {
			loss.InitialLoss = "0"
		}
		return loss
	}
	p := greedy.Findings().Policy
	loss.Mistakes = a.mistakes(greedy.Mistakes)
	loss.MaxLoss = size{p.MaxLoss, p.Infinite > 0}.upper()
	loss.InitialLoss = initialLoss(p)
	if p.Infinite == 0 {
		loss.State = a.stateMember(greedy.MaxLossAt)
	}
	if p.Loops > 0 {
		loss.LoopState = &p.LoopState
		loss.Loops = a.loops(greedy.Loops)
	}
	return loss
}

// greedyTables returns, for the report, where acting greedily goes wrong.
func (a *Audit) greedyTables() (all []section) {
	if a.Greedy == nil {
		return nil
	}
	titles := []string{"Acting greedily on the values", "Acting greedily on the Q-values"}
	for i, greedy := range []*audit.Report{a.Greedy.OnValues, a.Greedy.OnQ} {
		if greedy != nil {
			all = append(all, NewAudit(greedy, Readings{}).mistakeListing(titles[i])...)
		}
	}
	return all
}
