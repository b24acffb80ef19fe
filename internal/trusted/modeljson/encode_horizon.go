// The checker never runs this file: it writes problems.

package modeljson

import (
	"fmt"
	"io"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/stages"
	"dmdpcert/mdp"
)

// appendHorizon appends the members "horizon" and "terminal", if the problem has them.
func (d document) appendHorizon(buf []byte) []byte {
	if d.p.Criterion() != mdp.Horizon {
		return buf
	}
	buf = fmt.Appendf(buf, ` "horizon": %d,%s`, d.p.Horizon(), d.newLine)
	if d.p.Question().Terminal == nil {
		return buf
	}
	buf = append(buf, ` "terminal": {`...)
	for s := range d.p.Model().States() {
		buf = appendComma(buf, s)
		buf = append(buf, d.names.of(s)...)
		buf = jsonstream.AppendNumber(buf, d.p.TerminalValue(s))
	}
	return append(buf, "},"+d.newLine...)
}

// writeStages writes the member "stages", if the problem has it.
func (d document) writeStages(split *stages.Division) error {
	if !d.p.Staged() {
		return nil
	}
	before := "," + d.newLine + ` "stages": [`
	for t := range d.p.Horizon() {
		name := jsonstream.AppendString(nil, d.p.StageName(t))
		if _, err := fmt.Fprintf(d.w, `%s%s  {"name": %s, "states": {`, before, d.newLine, name); err != nil {
			return err
		}
		if err := d.writeStates(d.p.Stage(t), d.newLine+" ", split.Own(t)); err != nil {
			return err
		}
		before = "},"
	}
	_, err := io.WriteString(d.w, "}"+d.newLine+" ]")
	return err
}
