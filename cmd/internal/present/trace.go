package present

import (
	"encoding/json"
	"io"

	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A tracedRound is a line of a trace. Two numbers are strings, as they may be beyond float64.
type tracedRound struct {
	Round       int     `json:"round"`
	ActionsLeft int     `json:"actions_left"`
	Discarded   int     `json:"discarded"`
	DeltaMax    string  `json:"delta_max"`
	Epsilon     string  `json:"epsilon"`
	Log2Phi     float64 `json:"log2_phi"`
	LongestBits int     `json:"longest_bits"`
	Seconds     float64 `json:"seconds"`
}

// Trace writes a line of JSON for each round.
func Trace(w io.Writer, rounds []solve.Round) error {
	encoder := json.NewEncoder(w)
	for _, r := range rounds {
		err := encoder.Encode(tracedRound{
			Round:       r.Number,
			ActionsLeft: r.ActionsLeft,
			Discarded:   r.Discarded,
			DeltaMax:    r.DeltaMax.Decimal(12, rat.Nearest),
			Epsilon:     r.Epsilon.Decimal(12, rat.Nearest),
			Log2Phi:     r.Log2Phi,
			LongestBits: r.LongestBits,
			Seconds:     r.Elapsed.Seconds(),
		})
		if err != nil {
			return err
		}
	}
	return nil
}
