package certify

import (
	"context"
	"fmt"
)

// startDigest hashes a large given model while the text is read; the model keeps
// the result. The function that it returns stops the hashing and waits for it.
func (d *document) startDigest(ctx context.Context) (stop func()) {
	const worthAGoroutine = 10_000 // transitions
	m := d.options.Model
	if m.Transitions() < worthAGoroutine {
		return func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	d.hashing = done
	go func() {
		defer close(done)
		_, _ = m.Digest(ctx) // matchGivenModel asks again, and gets any error
	}()
	return func() {
		cancel()
		<-done
	}
}

// askQuestion asks the file's question of its own model, and of a given model that came with none.
func (d *document) askQuestion() (err error) {
	ask := d.possible[0].ask
	if d.embedded != nil {
		d.own, err = ask(d.own)
		if err != nil {
			return d.r.Errorf("the model does not fit the certificate: %v", err)
		}
	}
	hasEndlessStates := d.c.Doomed != nil && d.c.endlessIsInfinite()
	switch {
	case d.options.Model == nil:
		d.c.Problem = d.own
	case d.options.Problem == nil:
		d.c.Problem, _ = ask(d.options.Model.Problem()) // one that allows no such question has another digest
	case d.c.Claim == Audited && !hasEndlessStates: // an audit is about the values behind a query
		d.c.Problem, err = d.options.Problem.WithQuery(nil)
	}
	return err
}

// matchGivenModel applies the rule model: a given problem has the certificate's digest.
func (d *document) matchGivenModel(ctx context.Context) error {
	if d.options.Model == nil {
		return nil
	}
	given := d.c.problem()
	stated, about, err := d.statedDigest(ctx)
	if err != nil {
		return err
	}
	if d.hashing != nil {
		<-d.hashing
	}
	actual, err := given.Digest(ctx)
	if err != nil {
		return err
	}
	if stated != actual {
		return d.placed(ctx, reject("model", "the certificate is about another model (%s) than the one given (%s)",
			about, describe(given, actual)))
	}
	return nil
}

// placed adds to the rejection of a given model where it differs, if the certificate holds its own.
func (d *document) placed(ctx context.Context, r *Rejection) *Rejection {
	if d.embedded == nil {
		return r
	}
	found := firstDifference(ctx, d.own, d.c.problem())
	if found == nil {
		return r
	}
	found.Reason += ", so " + r.Reason
	return found
}

// statedDigest returns the digest of the certificate's own model, and words for that model.
func (d *document) statedDigest(ctx context.Context) (digest, about string, err error) {
	if d.embedded == nil {
		return *d.digest, fmt.Sprintf("%.80q", *d.digest), nil
	}
	digest, err = d.own.Digest(ctx)
	return digest, describe(d.own, digest), err
}
