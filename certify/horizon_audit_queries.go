// The checker never runs this file: it is what an auditor asks while it makes a certificate.

package certify

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/rat"
)

// A StagedJudgement is the findings on an answer for a finite horizon, with their
// places. What they count as a state is a state at one stage.
type StagedJudgement struct {
	Findings

	LossAt, RelativeLossAt             Place // Given is the policy's value
	ValueErrorAt, RelativeValueErrorAt Place

	// The policy leaves out so many states where the choice cannot matter, and so many where it can.
	Filled, Gaps int
	FirstGap     Place

	Mistakes []StagedMistake // the worst first, and no more than 10,000

	// By state at stage 0, if there is a policy: whether it is judged, and its value to within the bound.
	Judged       []bool
	PolicyValues *rat.Vector
	ErrorBound   rat.Num
}

// A StagedMistake is a place where the policy may take an action that is not optimal. Given is the policy's value.
type StagedMistake struct {
	Place
	Action int      // of that stage's model; of a policy that mixes, the one that loses most
	Better int      // an optimal action
	Lost   Interval // the optimal value less the policy's expected optimal Q-value
}

// JudgeStages computes the findings of an [Audited] certificate for a finite horizon, in place of those
// that it states. It runs backward induction itself, and does not check the certificate's own policy.
// While the verdict is certain and precise is false, it adds precision up to twice.
func JudgeStages(ctx context.Context, c *Certificate, precise func(*Findings) bool) (*StagedJudgement, error) {
	e, err := c.shapedEvidence()
	if err != nil {
		return nil, err
	}
	if _, isStaged := e.(*Stages); !isStaged || c.Claim != Audited {
		return nil, reject("shape", "the certificate holds no audit for a finite horizon")
	}
	var best *StagedJudgement
	notes := &stagedNotes{stagedJudge: stagedJudge{Certificate: c}}
	notes.onStage = notes.noteStage
	notes.onMistake = notes.noteMistake
	retries := 2
	err = notes.run(ctx, func(j *Judgement) error {
		best = notes.complete(j)
		if retries == 0 || j.isExact() || precise == nil || precise(&j.Findings) {
			return nil
		}
		retries--
		return induction.ErrImprecise
	})
	if best != nil && errors.Is(err, rat.ErrLimit) { // only the figures would have gained
		return best, nil
	}
	return best, err
}

func (f *Findings) isExact() bool {
	all := f.intervals()
	return !slices.ContainsFunc(all[:], func(i *Interval) bool { return i != nil && i.Lo.Cmp(i.Hi) != 0 })
}

// stagedNotes are what a pass finds besides the findings.
type stagedNotes struct {
	stagedJudge
	found StagedJudgement
	least rat.Num // that a mistake must lose to be kept
}

const mostMistakes = 10_000

func (n *stagedNotes) noteStage(st *induction.Stage) {
	if st.Model == nil {
		n.found, n.least = StagedJudgement{}, rat.Num{}
	}
	if st.Index > 0 || n.Audit.Policy == nil {
		return
	}
	n.found.PolicyValues = rat.NewVector(0)
	for s, meetsGap := range n.mayMeetGap {
		value := st.Followed(s)
		n.found.Judged = append(n.found.Judged, !meetsGap && within(n.policyScope, 0, s))
		n.found.PolicyValues.Append(value.Center)
		if value.Radius.Cmp(n.found.ErrorBound) > 0 {
			n.found.ErrorBound = value.Radius
		}
	}
}

func (n *stagedNotes) noteMistake(st *induction.Stage, r Rule, s int) {
	optimum := st.Optimum(s)
	x := StagedMistake{Action: noAction, Better: int(st.Best(s)[0])}
	var lost, doubt, most rat.Num
	for _, a := range r.appendTaken(nil, st.Model, s) {
		if st.IsBest(s, a) {
			continue
		}
		q := st.Q(a)
		part := optimum.Center.Sub(q.Center).Abs().Mul(r.share(a))
		lost = lost.Add(part)
		doubt = doubt.Add(optimum.Radius.Add(q.Radius).Mul(r.share(a)))
		if x.Action == noAction || part.Cmp(most) > 0 {
			x.Action, most = a, part
		}
	}
	x.Lost = around(lost, doubt)
	if x.Lost.Hi.Cmp(n.least) < 0 {
		return
	}
	x.Place = placeOfPolicy(st, s)
	n.found.Mistakes = append(n.found.Mistakes, x)
	if len(n.found.Mistakes) == 2*mostMistakes {
		n.keepWorst()
		n.least = n.found.Mistakes[mostMistakes-1].Lost.Hi
	}
}

// keepWorst sorts the mistakes, with the earliest first among equals, and drops those beyond the limit.
func (n *stagedNotes) keepWorst() {
	all := n.found.Mistakes
	slices.SortFunc(all, func(x, y StagedMistake) int {
		return cmp.Or(y.Lost.Hi.Cmp(x.Lost.Hi), x.Stage-y.Stage, x.State-y.State)
	})
	n.found.Mistakes = all[:min(len(all), mostMistakes)]
}

func (n *stagedNotes) complete(j *Judgement) *StagedJudgement {
	n.keepWorst()
	found := n.found
	found.Findings = j.Findings
	found.LossAt, found.RelativeLossAt = n.loss.at, n.loss.relativeAt
	found.ValueErrorAt, found.RelativeValueErrorAt = n.valueError.at, n.valueError.relativeAt
	found.Filled, found.Gaps, found.FirstGap = n.filled, n.gaps, n.firstGap
	return &found
}
