package content

import (
	"slices"
	"strings"

	"dmdpcert/internal/input/table"
)

// A Quantity is one of the two kinds of [Values] that the long-run average has.
type Quantity string

// The quantities.
const (
	Gain Quantity = "gain"
	Bias Quantity = "bias"
)

// quantityHeadings are the names of each, as [table.Key] spells them.
var quantityHeadings = map[Quantity][]string{
	Gain: strings.Fields("gain gains g averagereward averagecost"),
	Bias: strings.Fields("bias biases h relativevalue relativevalues differentialvalue differentialvalues"),
}

// IsNamed reports whether a name is one of those of q. The empty quantity has none.
func (q Quantity) IsNamed(name string) bool {
	return q != "" && slices.Contains(quantityHeadings[q], table.Key(name))
}
