package mdp

import (
	"fmt"

	"dmdpcert/rat"
)

// A regime is all that differs between the models below discount 1 and those at 1.
type regime struct {
	criterion   Criterion
	defaultRows Rows
	canMustEnd  bool // [Model.MustEnd] can be asked for

	// beta returns β, or refuses a largest mass that could make values infinite.
	beta func(discount, mass rat.Num) (rat.Num, error)
}

func regimeOf(discount rat.Num) regime {
	if discount.Cmp(one) == 0 {
		// Rows are snapped, because one that lacks 1e-16 would be a way to end the episode.
		return regime{criterion: Total, defaultRows: Snap, canMustEnd: true, beta: totalBeta}
	}
	return regime{criterion: Discounted, defaultRows: Keep, beta: discountedBeta}
}

func totalBeta(_, mass rat.Num) (rat.Num, error) {
	if mass.Cmp(one) > 0 {
		return one, fmt.Errorf("the probabilities sum to %s, and at discount 1 no row may exceed 1: "+
			"correct them, or use --rows snap or rescale", describeSum(mass))
	}
	return one, nil
}

func discountedBeta(discount, mass rat.Num) (rat.Num, error) {
	beta := discount.Mul(mass)
	if beta.Cmp(one) >= 0 {
		return beta, fmt.Errorf("the probabilities sum to %s, and the discount %s times that is not below 1, "+
			"so values need not be finite: use --rows rescale or a smaller discount",
			describeSum(mass), discount.Brief())
	}
	return beta, nil
}
