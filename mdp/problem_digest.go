package mdp

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"sync/atomic"
)

// Digest returns "sha256:" and the hash of all that the answer to p depends on, in the canonical form
// that docs/certificate.md defines. Under [Discounted] and [Total], with no query, it is the digest of the model.
// The names of the stages are left out, as labels are.
func (p *Problem) Digest(ctx context.Context) (string, error) {
	digest, err := p.digestOfValues(ctx)
	if err != nil || p.Query() == nil {
		return digest, err
	}
	form, err := p.Query().appendCanonical(ctx, []byte("dmdpcert-problem 1 query\n"+digest+"\n"), p.model)
	if err != nil {
		return "", err
	}
	hash := sha256.Sum256(form)
	return "sha256:" + hex.EncodeToString(hash[:]), nil
}

// appendCanonical appends the lines of a query about m.
func (q *Query) appendCanonical(ctx context.Context, buf []byte, m *Model) ([]byte, error) {
	buf = append(buf, "q "+q.Filter...)
	if q.Complement {
		buf = append(buf, " complement"...)
	}
	if q.EndlessIsInfinite {
		buf = append(buf, " endless_is_infinite"...)
	}
	numbers := &canonicalNumbers{ctx: ctx, stopped: new(atomic.Pointer[error])}
	if t := q.Threshold; t != nil {
		buf = numbers.append(append(buf, " "+t.Relation...), t.Bound)
	}
	if stopped := numbers.stopped.Load(); stopped != nil {
		return nil, *stopped
	}
	buf = append(buf, '\n')
	name := func(i int) string { return m.StateName(q.States[i]) }
	for _, i := range orderOfNames(len(q.States), name) {
		buf = appendName(append(buf, "s "...), name(int(i)))
		buf = append(buf, '\n')
	}
	return buf, nil
}

// digestOfValues is Digest without the query.
func (p *Problem) digestOfValues(ctx context.Context) (string, error) {
	if p.Criterion() != Horizon && p.Criterion() != Average {
		return p.Model().Digest(ctx)
	}
	hash := sha256.New()
	hash.Write([]byte("dmdpcert-problem 1 " + p.Criterion() + "\n"))
	if err := p.writeCanonical(ctx, hash); err != nil {
		return "", err
	}
	return "sha256:" + hex.EncodeToString(hash.Sum(nil)), nil
}

// writeCanonical writes the lines after the first.
func (p *Problem) writeCanonical(ctx context.Context, hash io.Writer) error {
	if p.Criterion() == Average {
		model, err := p.model.Digest(ctx)
		hash.Write([]byte(model + "\n"))
		return err
	}
	if err := p.writeStages(ctx, hash); err != nil {
		return err
	}
	return p.writeTerminalValues(ctx, hash)
}

// writeStages writes a line for each longest run of stages that have one digest.
func (p *Problem) writeStages(ctx context.Context, hash io.Writer) error {
	run, err := p.model.Digest(ctx)
	if err != nil {
		return err
	}
	first := 0
	endRun := func(end int) {
		line := appendHex([]byte("m "), uint64(end-first))
		hash.Write(append(line, " "+run+"\n"...))
		first = end
	}
	for t, stage := range p.question.Stages {
		digest, err := stage.Model.Digest(ctx)
		if err != nil {
			return err
		}
		if digest != run {
			endRun(t)
			run = digest
		}
	}
	endRun(p.Horizon())
	return nil
}

func (p *Problem) writeTerminalValues(ctx context.Context, hash io.Writer) error {
	numbers := &canonicalNumbers{ctx: ctx, stopped: new(atomic.Pointer[error])}
	var line []byte
	order, err := p.model.states.Order(ctx)
	if err != nil {
		return err
	}
	for _, s := range order {
		line = numbers.append(append(line[:0], 't'), p.TerminalValue(int(s)))
		line = append(line, '\n')
		hash.Write(line)
	}
	if stopped := numbers.stopped.Load(); stopped != nil {
		return *stopped
	}
	return nil
}
