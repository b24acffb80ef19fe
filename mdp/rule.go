package mdp

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// keepTolerance is how far from 1 a row may sum and be solved as written.
var keepTolerance = rat.New(1, 100_000)

// A rowRule is the treatment of rows in force, with the default settled.
type rowRule struct {
	rows     Rows
	nearOnly bool // a row further than keepTolerance from 1 is refused
	stays    bool // the gap that a row is kept with falls on staying put
	rates    bool // the rows are rates, and have no sum to keep to

	fractions fractions // under Snap, once the input has been scanned
}

// newRowRule settles the default.
func newRowRule(options Options, m *Model) rowRule {
	rows := options.Rows
	return rowRule{
		rows:     cmp.Or(rows, m.regime.defaultRows),
		nearOnly: rows == "" || rows == Keep || rows == StopShort,
		stays:    options.Criterion == Average,
		rates:    m.time == Continuous,
	}
}

// scanned returns the rule for an input with these rows.
func (rule rowRule) scanned(ctx context.Context, rows rowScan) (_ rowRule, err error) {
	if rule.rows == Snap && !rule.rates {
		rule.fractions, err = snapper{rows: rows, asked: !rule.nearOnly}.fractions(ctx)
	}
	return rule, err
}

// A remedy is what was done with a row.
type remedy uint8

const (
	needless remedy = iota // the row sums to 1
	kept
	rescaled
	snapped
	stopped // what the row lacks ends the episode
	stayed  // its gap falls on staying put: see [treatment.timed]
	jumped  // it holds rates, of which the probabilities of the next jump are the shares
)

// divides reports whether the row is divided by its sum.
func (r remedy) divides() bool { return r == rescaled || r == stayed || r == jumped }

// remedyFor returns what to do with the probabilities p, whose sum is 1 + miss.
// It is for a row that snapping does not mend.
func (rule rowRule) remedyFor(p *compact.List, miss rat.Num) (remedy, error) {
	refuse := func(format string) (remedy, error) {
		sum := miss.Add(one)
		return needless, &sumError{fmt.Sprintf(format, describeSum(sum)), advise(p.Nums(nil), sum)}
	}
	switch {
	case miss.Sign() == 0:
		return needless, nil
	case rule.rates:
		return jumped, nil
	case rule.stopsWith(miss):
		return stopped, nil
	}
	limit := keepTolerance
	if miss.Sign() < 0 {
		limit = limit.Neg()
	}
	far := miss.Cmp(limit) == miss.Sign()
	switch {
	case far && miss.Cmp(one.Neg()) == 0:
		return needless, errors.New("probabilities sum to 0: give successors or, " +
			"if the action ends the episode, give --rows stop")
	case rule.rows == Strict:
		return refuse("probabilities sum to %s, and --rows strict wants exactly 1")
	case far && rule.nearOnly:
		return refuse("probabilities sum to %s, not 1")
	case rule.rows == Snap || rule.rows == Rescale:
		return rescaled, nil
	case rule.stays:
		return stayed, nil
	}
	return kept, nil
}

// roundingGap is the most that a sum of doubles is taken to lack by rounding.
var roundingGap = rat.New(1, 1_000_000_000_000)

// stopsWith reports whether a row whose sum is 1 + miss ends the episode with the rest.
// In the long run any chance of that makes the gain 0, so there a rounding gap does not.
func (rule rowRule) stopsWith(miss rat.Num) bool {
	if rule.rows != StopShort || miss.Sign() > 0 {
		return false
	}
	return !rule.stays || miss.Neg().Cmp(roundingGap) > 0
}

// describeSum spells a sum so that its distance from 1 can be seen.
func describeSum(sum rat.Num) string {
	miss := sum.Sub(one)
	if miss.Abs().Cmp(keepTolerance) <= 0 {
		if miss.Sign() < 0 {
			return "1 - " + miss.Neg().Decimal(3, rat.Nearest)
		}
		return "1 + " + miss.Decimal(3, rat.Nearest)
	}
	const shortBits = 24 // of a fraction that is still easy to read
	decimal := sum.Decimal(8, rat.Nearest)
	if sum.BitLen() <= shortBits && decimal != sum.String() {
		return fmt.Sprintf("%s (%s)", sum, decimal)
	}
	return sum.Brief()
}
