package ranges

import (
	"fmt"
	"math"

	"dmdpcert/internal/floats"
	"dmdpcert/internal/trusted/induction"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func defaultLimits(line *mdp.Line) [2]rat.Num {
	switch line.Vary() {
	case mdp.VaryTowards:
		return [2]rat.Num{{}, one}
	case mdp.VaryDiscount:
		return [2]rat.Num{{}, highestDiscount(line)}
	}
	size := most(most(one, line.Given().Abs()), number(largestReward(line.Problem())))
	far := tenTo(magnitude(size) + 7)
	return [2]rat.Num{far.Neg(), far}
}

// highestDiscount is 0.999999, or a hundred times nearer to 1 than the given one. Rows above 1 may ask for less.
func highestDiscount(line *mdp.Line) rat.Num {
	given := line.Given()
	for k := min(-6, magnitude(one.Sub(given))-2); k < 0; k++ {
		if line.Has(one.Sub(tenTo(k).Mul(half))) {
			return most(given, one.Sub(tenTo(k)))
		}
	}
	return given
}

func largestReward(p *mdp.Problem) (largest float64) {
	for t := range max(induction.DistinctStages(p), 1) {
		m := p.Stage(t)
		reader := floats.NewReader(m, 1)
		for a := range m.Actions() {
			largest = max(largest, math.Abs(reader.Reward(a)))
		}
	}
	return largest
}

func checkLimits(line *mdp.Line, limits [2]rat.Num) error {
	if limits[0].Cmp(limits[1]) > 0 {
		return fmt.Errorf("--between has %s before %s: give the lower limit first",
			phrase.Exactly(limits[0]), phrase.Exactly(limits[1]))
	}
	for _, theta := range limits {
		switch {
		case line.Has(theta):
		case line.Vary() == mdp.VaryDiscount:
			return fmt.Errorf("--between has the discount %s: give limits from 0 to below 1, such as 0,%s",
				phrase.Exactly(theta), phrase.Exactly(highestDiscount(line)))
		default:
			return fmt.Errorf("--between has the share %s: where probabilities move, give limits from 0 to 1",
				phrase.Exactly(theta))
		}
	}
	return nil
}
