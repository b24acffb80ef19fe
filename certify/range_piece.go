package certify

import (
	"context"
	"slices"

	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Piece gives values near those of a policy for all θ = From + t (To - From) with 0 ≤ t ≤ 1:
//
//	v(θ) = Σ V_k B_k(t) / Σ D_k B_k(t),     B_k(t) = t^k (1 - t)^(d-k),     k = 0, …, d
//
// Times the denominator, q(s,a) and v(s) are then such sums of degree d + 1, whose coefficients are
//
//	Q_k(a) = D_k r(a) + γ Σ p(t) V_k(t) at From   +   D_(k-1) r(a) + γ Σ p(t) V_(k-1)(t) at To
//	U_k(s) = V_k(s) + V_(k-1)(s),   and the denominator has   S_k = D_k + D_(k-1)
//
// No B_k is negative, so what holds of every coefficient holds on the whole piece. With E = ρ / (1 - β), the rules are
//
//	residual:   |Q_k(π(s)) - U_k(s)| ≤ ρ S_k
//	advantage:  Q_k(a) - Q_k(π(s)) + 2βE S_k ≤ (1 - β) × loss × S_k,  or a ties as in version 1
//
// The loss is 0 between the inner ends.
type Piece struct {
	From, To     rat.Num
	Values       []*rat.Vector // V_k, by state
	Denominators []rat.Num     // D_k > 0
	Residual     rat.Num       // ρ
}

// checkCover confirms that the pieces fit the model, and lead from one end to the other with no gap.
func (z *Span) checkCover(line *mdp.Line) error {
	n := line.Problem().Model().States()
	if line.RewardsOnly() {
		hasNear := z.Low.Near != nil || z.High.Near != nil
		if hasNear || z.Pieces != nil || z.Classes != nil {
			return reject("shape", "a line of rewards has no pieces, classes or bounds on the loss")
		}
		return nil
	}
	if !nilOrSized(z.Classes, n) || slices.ContainsFunc(z.Classes, func(class int) bool { return class < 0 }) {
		return reject("shape", "the classes need an integer from 0 for each state")
	}
	reached := z.Low.reach()
	for _, piece := range z.Pieces {
		if piece.From.Cmp(reached) != 0 || piece.To.Cmp(reached) <= 0 {
			return reject("cover", "the piece from %s to %s does not go on from %s",
				piece.From.Brief(), piece.To.Brief(), reached.Brief())
		}
		if err := piece.checkShape(n); err != nil {
			return err
		}
		reached = piece.To
	}
	if reached.Cmp(z.High.reach()) != 0 {
		return reject("cover", "the pieces end at %s, and the range at %s", reached.Brief(), z.High.reach().Brief())
	}
	return nil
}

func (z *Piece) checkShape(states int) error {
	switch {
	case len(z.Values) == 0 || len(z.Values) != len(z.Denominators):
		return reject("shape", "a piece needs values, and one denominator for each vector of them")
	case slices.ContainsFunc(z.Values, func(v *rat.Vector) bool { return v.Len() != states }):
		return reject("shape", "the values of a piece need one entry for each state")
	case slices.ContainsFunc(z.Denominators, func(d rat.Num) bool { return d.Sign() <= 0 }):
		return reject("shape", "a denominator of a piece is not positive")
	}
	return nil
}

// checkPieces applies the rules class, residual and advantage.
func (k spanCheck) checkPieces(ctx context.Context) error {
	// What classes and ties say of these models, they say of all on the line.
	models := []*mdp.Model{k.line.Problem().Model()}
	if other := k.line.Other(); other != nil {
		models = append(models, other.Model())
	}
	var ties []*version1
	for _, m := range models {
		c := &Certificate{Model: m, Policy: k.Policy.First, Classes: k.Classes, Values: rat.NewVector(0)}
		p := &version1{evaluation: evaluation{Certificate: c, valuation: c.valuation()}}
		if err := p.checkClasses(ctx); err != nil {
			return err
		}
		ties = append(ties, p)
	}
	for i := range k.Pieces {
		piece := &k.Pieces[i]
		if err := k.checkPiece(ctx, piece, ties); err != nil {
			return placedAt(err, "on the piece from %s to %s", piece.From, piece.To)
		}
	}
	return nil
}

func (k spanCheck) checkPiece(ctx context.Context, piece *Piece, ties []*version1) error {
	blends, err := k.blends(ctx, piece)
	if err != nil {
		return err
	}
	beta := k.line.Beta(piece.To)
	slack := one.Sub(beta)
	allowance := rat.Int(2).Mul(beta).Mul(piece.Residual).Quo(slack).Sub(slack.Mul(k.lossOn(piece)))
	for i := range len(piece.Values) + 1 {
		c := &coefficient{Piece: piece, k: i, policy: k.Policy.First, ties: ties, allowance: allowance}
		if err := c.check(ctx, blends); err != nil {
			return err
		}
	}
	return nil
}

// lossOn returns what the policy may lose on a piece.
func (z *Span) lossOn(piece *Piece) rat.Num {
	switch {
	case piece.To.Cmp(z.Low.Inner) <= 0:
		return z.Low.Near.Loss
	case piece.From.Cmp(z.High.Inner) >= 0:
		return z.High.Near.Loss
	}
	return rat.Num{}
}

// A blend is a model, and how much its rewards and its γp count in the models at the two ends of a piece.
type blend struct {
	m                   *mdp.Model
	reward, probability [2]rat.Num
}

// blends returns those that add up to the ends of a piece, so that these need not be built.
func (k spanCheck) blends(ctx context.Context, piece *Piece) ([]blend, error) {
	if k.line.Vary() == mdp.VaryDiscount {
		p, err := k.line.At(ctx, piece.To)
		return []blend{{p.Model(), [2]rat.Num{one, one}, [2]rat.Num{piece.From.Quo(piece.To).Reduce(), one}}}, err
	}
	rest, share := [2]rat.Num{one.Sub(piece.From), one.Sub(piece.To)}, [2]rat.Num{piece.From, piece.To}
	return []blend{{k.line.Problem().Model(), rest, rest}, {k.line.Other().Model(), share, share}}, nil
}

// A coefficient is the k-th of a piece's polynomials of degree d + 1. Q_k is the sum of q over its terms.
type coefficient struct {
	*Piece
	k         int
	policy    []int
	ties      []*version1
	allowance rat.Num // 2βE - (1 - β) × loss

	terms []blendTerm
	scale rat.Num // S_k
}

// A blendTerm has integer bounds, as in screen.go, with the allowance and ρ in their units.
type blendTerm struct {
	valuation
	grid                *enclose.Grid
	allowance, residual enclose.Interval
}

// mix sets z to weights[0] × x_k + weights[1] × x_(k-1), where set gives an x. It changes y and weight.
func (c *coefficient) mix(z, y, weight *rat.Frac, weights [2]rat.Num, set func(z *rat.Frac, k int) *rat.Frac) *rat.Frac {
	z.SetNum(rat.Num{})
	for end, share := range weights {
		if inRange(c.k-end, len(c.Values)) {
			z.Add(set(y, c.k-end).Mul(weight.SetNum(share)))
		}
	}
	return z
}

// valueOf is the x of [coefficient.mix] for the values of state s.
func (c *coefficient) valueOf(s int) func(z *rat.Frac, k int) *rat.Frac {
	return func(z *rat.Frac, k int) *rat.Frac { return z.SetAt(c.Values[k], s) }
}

func (c *coefficient) addTerm(ctx context.Context, b blend) (err error) {
	var z, y, weight rat.Frac
	denominator := func(z *rat.Frac, k int) *rat.Frac { return z.SetNum(c.Denominators[k]) }
	scale := c.mix(&z, &y, &weight, b.reward, denominator).Num()
	t := blendTerm{valuation: valuation{b.m, rat.NewVector(b.m.States()), scale}}
	if t.scale.Sign() == 0 { // then the model does not count
		return nil
	}
	for s := range b.m.States() {
		t.values.Set(s, c.mix(&z, &y, &weight, b.probability, c.valueOf(s)).Num())
	}
	t.grid, err = t.valuation.grid(ctx)
	if err != nil {
		return err
	}
	t.allowance, t.residual = t.grid.Scaled(c.allowance.Mul(t.scale)), t.grid.Scaled(c.Residual.Mul(t.scale))
	c.terms = append(c.terms, t)
	c.scale = c.scale.Add(t.scale)
	return nil
}

func (c *coefficient) check(ctx context.Context, blends []blend) error {
	for _, b := range blends {
		if err := c.addTerm(ctx, b); err != nil {
			return err
		}
	}
	return c.terms[0].sweep(ctx, func(first *workspace) func(s int) error {
		j := &coefficientJudge{coefficient: c, spaces: []*workspace{first}}
		for i := 1; i < len(c.terms); i++ {
			j.spaces = append(j.spaces, c.terms[i].workspace(ctx))
		}
		for _, p := range c.ties {
			j.tieSpaces = append(j.tieSpaces, p.workspace(ctx))
		}
		j.thresholds = make([]enclose.Interval, len(c.terms))
		return j.checkState
	})
}

// A coefficientJudge applies the rules to a coefficient, for one goroutine.
type coefficientJudge struct {
	*coefficient
	spaces, tieSpaces []*workspace       // by term, and by model of the line
	thresholds        []enclose.Interval // by term: q(s,π(s)) less the allowance
	sum, chosen       rat.Frac
}

// q sets z to Q_k(a).
func (j *coefficientJudge) q(z *rat.Frac, a int) *rat.Frac {
	z.SetNum(rat.Num{})
	for _, w := range j.spaces {
		z.Add(w.q(&w.x, a))
	}
	return z
}

func (j *coefficientJudge) checkState(s int) error {
	w, chosen := j.spaces[0], j.policy[s]
	j.terms[0].grid.Prefetch(s)
	for i := 0; chosen != noAction && i < len(j.terms); i++ {
		j.thresholds[i] = j.spaces[i].boundQ(j.terms[i].grid, chosen).Minus(j.terms[i].allowance)
	}
	if err := j.checkResidual(s); err != nil {
		return err
	}
	for a := range w.actions(s) {
		if a == chosen || j.losesByFar(a) || j.tiesWith(a, chosen) {
			continue
		}
		advantage := j.q(&j.sum, a).Sub(j.q(&j.chosen, chosen)).Num().Quo(j.scale)
		if advantage.Add(j.allowance).Sign() > 0 {
			return j.ties[0].mayBeat(s, a, estimate{advantage, j.allowance})
		}
	}
	return nil
}

func (j *coefficientJudge) checkResidual(s int) error {
	w, t, chosen := j.spaces[0], &j.terms[0], j.policy[s]
	own := w.signed(j.mix(&w.kept, &w.x, &w.y, [2]rat.Num{one, one}, j.valueOf(s)))
	if len(j.terms) == 1 && chosen != noAction {
		if w.boundQ(t.grid, chosen).Minus(t.grid.Scaled(own.Num())).Abs().Below(t.residual) {
			return nil
		}
	}
	residual := j.q(&j.sum, chosen).Sub(own).Abs().Num().Quo(j.scale)
	if residual.Cmp(j.Residual) > 0 {
		return reject("residual", "its equation is off by %s, not ≤ the piece's residual %s",
			residual.Brief(), j.Residual.Brief()).at(w.m, s, chosen)
	}
	return nil
}

// losesByFar reports whether integer bounds show that action a passes in each term alone.
func (j *coefficientJudge) losesByFar(a int) bool {
	for i, w := range j.spaces {
		if !w.boundQ(j.terms[i].grid, a).Below(j.thresholds[i]) {
			return false
		}
	}
	return true
}

// tiesWith reports whether action a passes by version 1's tie, in every model of the line.
func (j *coefficientJudge) tiesWith(a, chosen int) bool {
	for i, p := range j.ties {
		if p.gain(a).Cmp(p.gain(chosen)) > 0 || !j.tieSpaces[i].sameSpread(a, chosen, p.class) {
			return false
		}
	}
	return true
}
