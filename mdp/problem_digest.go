package mdp

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
)

// Digest returns "sha256:" and a hash of all that the answer depends on, as docs/certificate.md
// defines it. Under [Discounted] and [Total] the model says it all, and this is [Model.Digest].
func (p *Problem) Digest(ctx context.Context) (string, error) {
	model, err := p.Model().Digest(ctx)
	if err != nil || p.Criterion() == Discounted || p.Criterion() == Total {
		return model, err
	}
	hash := sha256.Sum256([]byte("dmdpcert-problem 1 " + string(p.Criterion()) + "\n" + model + "\n"))
	return "sha256:" + hex.EncodeToString(hash[:]), nil
}
