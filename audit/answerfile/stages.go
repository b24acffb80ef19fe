package answerfile

import (
	"cmp"
	"context"
	"errors"

	"dmdpcert/audit"
	"dmdpcert/audit/answerfile/internal/bind"
	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/certify"
	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
)

// AddPolicyByStage gives an answer the policy for a problem with a finite horizon: one for each
// stage, or one that is used at all of them. Only plain tables and arrays are read.
func (f *File) AddPolicyByStage(ctx context.Context, p *mdp.Problem, answer *audit.Answer) error {
	read, err := f.stagedPart(ctx, p, content.Policy, answer)
	if err != nil {
		return err
	}
	answer.Policy = read.Vector
	answer.Later.Rules = read.Rules
	return nil
}

// AddValuesByStage gives an answer the values for such a problem: those of stage 0, or of every stage,
// with or without the terminal ones. A model checker's log may have a result for the start in their place.
func (f *File) AddValuesByStage(ctx context.Context, p *mdp.Problem, answer *audit.Answer) error {
	read, err := f.stagedPart(ctx, p, content.Values, answer)
	switch {
	case err != nil:
		return err
	case read.StartSign != 0:
		return f.document.Errorf(nil, "the result is infinite, and with a finite horizon none is: check the question")
	case read.Start != nil:
		answer.Result = read.Start
	}
	answer.Values = read.Vector
	answer.Later.Values = read.Values
	return nil
}

// stagedPart also gives the answer a Later of its own.
func (f *File) stagedPart(
	ctx context.Context, p *mdp.Problem, r content.Role, answer *audit.Answer,
) (*bind.Staged, error) {
	switch {
	case f == nil || f.document == nil:
		return nil, &mdp.InputError{Err: errNotRead}
	case ctx == nil || answer == nil || p.Criterion() != mdp.Horizon:
		return nil, &mdp.InputError{Err: errors.New("answerfile: stages need a context, an answer and a finite horizon")}
	case r == content.Policy && p.Horizon() == 0:
		return nil, f.document.Errorf(nil, "at horizon 0 there is no decision, and so no policy to audit")
	}
	var scope [][]bool
	if f.options.Reachable && r == content.Values {
		var err error
		scope, err = induction.Reached(ctx, p, nil)
		if err != nil {
			return nil, err
		}
	}
	read, err := bind.ReadStages(f.document, p, r, scope, f.options.binding())
	if err != nil {
		return nil, err
	}
	f.note(&read.Result)
	answer.Later = new(*cmp.Or(answer.Later, &certify.Later{}))
	return read, nil
}
