package ranges

import (
	"context"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A sweep covers a line with pieces from the start outwards, where the discount or the probabilities move.
type sweep struct {
	*side
	x     rat.Num // the pieces have come this far
	width rat.Num // of the next try
	lossy bool
	loss  float64 // the most on any piece
}

// sweep finds the end by margins. Where they fail, a small model has exact values, and a large one a bound on the loss.
func (z *side) sweep(ctx context.Context) (certify.End, error) {
	w := &sweep{side: z, x: z.start, width: z.limit.Sub(z.start)}
	if guess := 1.5 * z.distance; finite(guess) {
		w.width = least(w.width, most(number(guess), z.coarseStep(z.start).Mul(rat.Int(4))))
	}
	var end certify.End
	steps := []func(context.Context, *certify.End) error{w.byMargins, w.withTies, w.closely, w.withLoss}
	for _, step := range steps {
		if w.x.Cmp(z.limit) == 0 || end.Outer != nil {
			break
		}
		if err := step(ctx, &end); err != nil {
			return end, err
		}
	}
	if end.Near == nil {
		end.Inner = z.turn(w.x)
	}
	return end, nil
}

func (w *sweep) byMargins(ctx context.Context, end *certify.End) error {
	beaten, err := w.advance(ctx)
	if beaten == nil || err != nil {
		return err
	}
	f, err := w.refute(ctx, *beaten)
	w.setOuter(end, f)
	return err
}

// withTies goes on by margins, if the ties were not known yet.
func (w *sweep) withTies(ctx context.Context, end *certify.End) error {
	if w.ties != nil {
		return nil
	}
	if err := w.findTies(ctx); err != nil {
		return err
	}
	return w.byMargins(ctx, end)
}

// closely looks at the point where margins gave out. Exact values give the sharpest end, but soon take seconds.
func (w *sweep) closely(ctx context.Context, end *certify.End) error {
	const fewClasses = 24
	first, second := w.exactly, w.nearBy
	if w.ties.count > fewClasses {
		first, second = second, first
	}
	if err := first(ctx, end); err != nil || end.Outer != nil {
		return err
	}
	return second(ctx, end)
}

func (w *sweep) nearBy(ctx context.Context, end *certify.End) error {
	return w.closeOff(ctx, end, w.x, w.refute)
}

// withLoss goes on from the inner end with pieces that allow a small loss.
func (w *sweep) withLoss(ctx context.Context, end *certify.End) error {
	inner := w.x
	w.lossy, w.width = true, w.limit.Sub(w.x)
	if _, err := w.advance(ctx); err != nil || w.x.Cmp(inner) == 0 {
		return err
	}
	end.Inner = w.turn(inner)
	end.Near = &certify.Near{To: w.turn(w.x), Loss: number(w.loss).Round(2, rat.Up)}
	return w.nearBy(ctx, end)
}

// advance adds pieces until it can add none. It returns the next point if the policy seems to be beaten there.
func (w *sweep) advance(ctx context.Context) (beaten *rat.Num, err error) {
	const mostTries = 500
	for try := 0; try < mostTries && w.x.Cmp(w.limit) < 0; try++ {
		from, to := w.x, w.target()
		w.progress("proving the policy from %s to %s", phrase.Exactly(w.turn(from)), phrase.Exactly(w.turn(to)))
		f, err := w.fit(ctx, from, to, w.lossy)
		if err != nil {
			return nil, err
		}
		width := to.Sub(from)
		pointAt := func(tau float64) rat.Num { return from.Add(width.Mul(number((tau + 1) / 2))) }
		if f.tight.tau == 1 {
			w.add(f, to)
			w.width = width.Mul(rat.Int(3))
			continue
		}
		step := w.step(pointAt(f.tight.tau))
		last := most(floorTo(pointAt(f.tight.tau), step), from)
		next := least(nextAfter(last, step), w.limit)
		isEnd := f.beatenAt(w.turn(next))
		if isEnd || f.converged || f.tight.tau > -0.75 { // else a shorter series will do better
			w.add(f, last)
		}
		isStuck := w.x.Cmp(from) == 0 && width.Cmp(w.coarseStep(from).Mul(rat.Int(8))) <= 0
		switch {
		case isEnd:
			return &next, nil
		case isStuck:
			return nil, nil
		}
		w.narrow(f, width, pointAt(f.crossing()).Sub(w.x), w.x.Cmp(from) > 0)
	}
	return nil, nil
}

// narrow sets the width after a try that fell short, given how far ahead the blocker wins.
func (w *sweep) narrow(f *fit, tried, ahead rat.Num, advanced bool) {
	shortest := w.coarseStep(w.x).Mul(rat.Int(4))
	switch {
	case advanced:
		w.width = tried.Mul(half)
	case f.converged:
		w.width = tried.Mul(rat.New(1, 32))
	default:
		w.width = tried.Mul(rat.New(1, 3))
	}
	w.width = most(least(w.width, ahead.Mul(rat.New(3, 2))), shortest)
}

// target returns a short decimal about a width ahead. On one piece, 1 - γ changes by a factor of 9 at most.
func (w *sweep) target() rat.Num {
	width := w.width
	if w.line.Vary() == mdp.VaryDiscount {
		slack := one.Sub(w.turn(w.x))
		width = least(width, slack.Mul(rat.Int(8)))
		if w.sign.Sign() > 0 {
			width = least(width, slack.Mul(rat.New(8, 9)))
		}
	}
	if w.x.Add(width).Cmp(w.limit) >= 0 {
		return w.limit
	}
	return floorTo(w.x.Add(width), tenTo(magnitude(width)-1))
}

func (w *sweep) add(f *fit, to rat.Num) {
	if to.Cmp(w.x) > 0 {
		w.pieces = append(w.pieces, f.piece(w.turn(w.x), w.turn(to)))
		w.loss = max(w.loss, f.tolerance/f.slack)
		w.x = to
	}
}
