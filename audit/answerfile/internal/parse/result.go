package parse

import (
	"bytes"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/textin"
)

// stormBounds is what Storm 2 says after a number.
const stormBounds = `\. (?:Exact solution|Solution bounds: \[[^\]\n]*\])\.`

// resultLine matches the value of the start as PRISM and Storm print it, perhaps with
// a remark in brackets: "Result: 0.4062 (+/- 1e-6 estimated)".
var resultLine = lazy(`(?m)^Result(?: \(for initial states\))?: +(\[[^\]\n]*\]|\S+?)(?: +\(.*\))?` +
	`(?:` + stormBounds + `)?\s*$`)

// isResultLog reports whether a text has a result, and is no list with a state called Result.
func isResultLog(text []byte) bool {
	if !bytes.Contains(text, []byte("Result")) || !resultLine().Match(text) {
		return false
	}
	return !isPrismList(text) || len(bytes.TrimSpace(resultLine().ReplaceAll(text, nil))) == 0
}

// noteResult keeps the result on a line of a log, if there is one.
func (p *parser) noteResult(in *textin.Lines) error {
	match := resultLine().FindSubmatch(in.Text())
	if match == nil {
		return nil
	}
	p.Results = append(p.Results, content.NewAtom(string(match[1]), in.Line()))
	return p.admit(1, len(p.Results), in.Line())
}
