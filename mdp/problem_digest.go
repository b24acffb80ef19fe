package mdp

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"sync/atomic"
)

// Digest returns "sha256:" and the hash of all that the answer to p depends on, in the canonical form
// that docs/certificate.md defines. Under [Discounted] and [Total] it is the digest of the model.
// The names of the stages are left out, as labels are.
func (p *Problem) Digest(ctx context.Context) (string, error) {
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
	for _, s := range orderOfNames(p.model.States(), p.model.StateName) {
		line = numbers.append(append(line[:0], 't'), p.TerminalValue(int(s)))
		line = append(line, '\n')
		hash.Write(line)
	}
	if stopped := numbers.stopped.Load(); stopped != nil {
		return *stopped
	}
	return nil
}
