// The checker never runs this file: it writes JSON.

package jsonstream

import (
	"context"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// AppendString appends s as a JSON string.
func AppendString(buf []byte, s string) []byte {
	buf, _ = jsontext.AppendQuote(buf, s) // its only error is invalid UTF-8, which it replaces
	return buf
}

// AppendNumber appends x as a JSON string, which no reader will round.
func AppendNumber(buf []byte, x rat.Num) []byte {
	buf = append(buf, '"')
	buf = x.Append(buf)
	return append(buf, '"')
}

// WriteByState writes an object with a line for each state of m that has an entry
// (has nil: all), in parallel pieces of grain states. It ends at this indent.
func WriteByState(
	ctx context.Context, w io.Writer, m *mdp.Model, indent string, grain int,
	has func(s int) bool, value func(buf []byte, s int) []byte,
) error {
	newLine := "\n" + indent + " "
	first := 0
	for has != nil && first < m.States() && !has(first) {
		first++
	}
	if _, err := io.WriteString(w, "{"); err != nil {
		return err
	}
	err := par.Write(ctx, w, m.States(), grain, func(buf []byte, lo, hi int) []byte {
		for s := max(lo, first); s < hi; s++ {
			if has != nil && !has(s) {
				continue
			}
			if s > first {
				buf = append(buf, ',')
			}
			buf = append(buf, newLine...)
			buf = AppendString(buf, m.StateName(s))
			buf = append(buf, ": "...)
			buf = value(buf, s)
		}
		return buf
	})
	if err == nil {
		_, err = io.WriteString(w, "\n"+indent+"}")
	}
	return err
}
