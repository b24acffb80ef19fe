package present

import (
	"encoding/json"
	"io"

	"dmdpcert/rat"
	"dmdpcert/solve"
)

// Trace writes a line of JSON for each round.
func Trace(w io.Writer, rounds []solve.Round) error {
	encoder := json.NewEncoder(w)
	for _, r := range rounds {
		err := encoder.Encode(struct {
			Round       int     `json:"round"`
			ActionsLeft int     `json:"actions_left"`
			Discarded   int     `json:"discarded"`
			DeltaMax    string  `json:"delta_max"` // strings, as they may be beyond float64
			Epsilon     string  `json:"epsilon"`
			Log2Phi     float64 `json:"log2_phi"`
			LongestBits int     `json:"longest_bits"`
			Seconds     float64 `json:"seconds"`
		}{
			r.Number, r.ActionsLeft, r.Discarded, r.DeltaMax.Decimal(12, rat.Nearest), r.Epsilon.Decimal(12, rat.Nearest),
			r.Log2Phi, r.LongestBits, r.Elapsed.Seconds(),
		})
		if err != nil {
			return err
		}
	}
	return nil
}
