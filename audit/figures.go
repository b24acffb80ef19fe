package audit

import (
	"dmdpcert/certify"
	"dmdpcert/rat"
)

// figures returns the losses and errors that the findings hold.
func figures(f *certify.Findings) []*certify.Interval {
	var all []*certify.Interval
	if f.Policy != nil {
		all = append(all, &f.Policy.MaxLoss)
		if f.Policy.InitialLoss != nil {
			all = append(all, f.Policy.InitialLoss)
		}
	}
	if f.Values != nil {
		all = append(all, &f.Values.MaxError)
	}
	if f.Q != nil {
		all = append(all, &f.Q.MaxError)
	}
	if f.Result != nil {
		all = append(all, &f.Result.Error)
	}
	return all
}

// allFigures also returns the relative ones that are finite.
func allFigures(f *certify.Findings) []*certify.Interval {
	all := figures(f)
	if f.Relative == nil {
		return all
	}
	for _, e := range relativeParts(f.Relative) {
		if *e != nil && !(*e).Infinite {
			all = append(all, &(*e).Max)
		}
	}
	return all
}

func relativeParts(f *certify.RelativeFindings) []**certify.RelativeError {
	return []**certify.RelativeError{&f.Policy, &f.Values, &f.Q, &f.Result}
}

// copyOf returns findings that share no figure with f.
func copyOf(f certify.Findings) certify.Findings {
	f.Policy = copyIfAny(f.Policy)
	f.Values = copyIfAny(f.Values)
	f.Q = copyIfAny(f.Q)
	f.Result = copyIfAny(f.Result)
	if f.Policy != nil {
		f.Policy.InitialLoss = copyIfAny(f.Policy.InitialLoss)
	}
	f.Relative = copyIfAny(f.Relative)
	if f.Relative != nil {
		for _, e := range relativeParts(f.Relative) {
			*e = copyIfAny(*e)
		}
	}
	return f
}

func copyIfAny[T any](part *T) *T {
	if part == nil {
		return nil
	}
	return new(*part)
}

// tight reports whether an interval fixes 6 digits: hi - lo ≤ lo / 10⁶.
func tight(i certify.Interval) bool {
	return i.Lo == i.Hi || i.Hi.Sub(i.Lo).Mul(rat.Int(1e6)).Cmp(i.Lo) <= 0
}

// outward shortens the ends of an interval, and keeps each on its side of the tolerance.
func outward(i certify.Interval, tolerance rat.Num) certify.Interval {
	digits := 7
	if i.Lo.Cmp(i.Hi) == 0 {
		// The first test spares the cost of reducing a very long fraction.
		if i.Hi.BitLen() <= 4096 && i.Hi.Reduce().BitLen() <= 128 {
			return certify.Interval{Lo: i.Hi.Reduce(), Hi: i.Hi.Reduce()}
		}
		digits = 12
	}
	short := certify.Interval{Lo: i.Lo.Round(digits, rat.Down), Hi: i.Hi.Round(digits, rat.Up)}
	if i.Hi.Cmp(tolerance) <= 0 && short.Hi.Cmp(tolerance) > 0 {
		short.Hi = tolerance
	}
	if i.Lo.Cmp(tolerance) > 0 && short.Lo.Cmp(tolerance) <= 0 {
		short.Lo = i.Lo
	}
	return short
}
