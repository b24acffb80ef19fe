package csvfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

type writer struct {
	m       *mdp.Model
	reached []bool
	stops   bool // there is a column "terminated"

	// What is written of m now.
	stage    []byte // the cell that begins each line, with its comma; nil if there is no such column
	writes   func(s, a int) bool
	mentions func(s int) bool // the state gets a line with no action
}

var numberHeadings = map[mdp.Time]string{
	mdp.Discrete:   "probability,reward",
	mdp.SemiMarkov: "probability,reward,duration",
	mdp.Continuous: "rate,reward_rate",
}

// Write writes p so that [Read] gives the same states, actions and exact numbers.
// The discount, the initial states and a horizon that no stages give are left out.
func Write(ctx context.Context, w io.Writer, p *mdp.Problem) error {
	m := p.Model()
	if m.MustEnd() {
		return errors.New("CSV cannot say that every episode must end, and without that the values would differ: " +
			"write JSON")
	}
	out := writer{m: m, reached: make([]bool, m.States())}
	if err := cmp.Or(checkHorizon(p), out.surveyStages(p)); err != nil {
		return err
	}
	header := "idstatefrom,idaction,idstateto," + numberHeadings[m.Time()]
	if m.Minimize() {
		header = strings.Replace(header, "reward", "cost", 1)
	}
	if p.Staged() {
		header = "stage," + header
	}
	if out.stops {
		header += ",terminated"
	}
	if _, err := io.WriteString(w, header+"\n"); err != nil {
		return err
	}
	out.m = m
	out.writes = func(int, int) bool { return true }
	out.mentions = func(s int) bool { return m.Terminal(s) && !out.reached[s] }
	if p.Staged() {
		return out.writeStages(ctx, w, p)
	}
	return out.writeStates(ctx, w)
}

func (w *writer) writeStates(ctx context.Context, out io.Writer) error {
	grain := par.Grain(w.m.States(), 8*(w.m.States()+w.m.Transitions()))
	return par.Write(ctx, out, w.m.States(), grain, func(buf []byte, lo, hi int) []byte {
		for s := lo; s < hi; s++ {
			buf = w.appendState(buf, s)
		}
		return buf
	})
}

// surveyStages looks at each model of p, and leaves the last in w.m.
func (w *writer) surveyStages(p *mdp.Problem) error {
	err := w.survey()
	for _, stage := range p.Question().Stages {
		if stage.Model != w.m && err == nil {
			w.m = stage.Model
			err = w.survey()
		}
	}
	return err
}

func (w *writer) survey() error {
	const unfit = "the name %q has a carriage return, which CSV would read as a line end: write JSON"
	for s := range w.m.States() {
		if name := w.m.StateName(s); strings.Contains(name, "\r") {
			return fmt.Errorf(unfit, name)
		}
	}
	for a := range w.m.Actions() {
		if name := w.m.ActionName(a); strings.Contains(name, "\r") {
			return fmt.Errorf(unfit, name)
		}
		if w.m.Undiscounted() && w.m.Mass(a).Add(w.m.Stop(a)).Cmp(rat.Int(1)) != 0 {
			return errors.New("a row of the model does not sum to 1, and at discount 1 it would be snapped " +
				"when the CSV is read: write JSON, or leave out --rows keep")
		}
		w.stops = w.stops || w.m.Stop(a).Sign() != 0
		for _, t := range w.m.Successors(a) {
			w.reached[t] = true
		}
	}
	return nil
}

func (w *writer) appendState(buf []byte, s int) []byte {
	m := w.m
	if w.mentions(s) {
		buf = append(buf, w.stage...)
		buf = table.AppendName(buf, m.StateName(s))
		buf = append(buf, ",,,,"...)
		if m.Time() == mdp.SemiMarkov {
			buf = append(buf, ',')
		}
		buf = w.endLine(buf, ",")
	}
	var headRoom, paidRoom [64]byte
	for a, end := m.ActionRange(s); a < end; a++ {
		if !w.writes(s, a) {
			continue
		}
		head := append(headRoom[:0], w.stage...)
		head = append(table.AppendName(head, m.StateName(s)), ',')
		head = append(table.AppendName(head, m.ActionName(a)), ',')
		paid := w.appendPaid(paidRoom[:0], a)
		line := func(t int, p rat.Num, flag string) {
			buf = append(buf, head...)
			buf = append(table.AppendName(buf, m.StateName(t)), ',')
			buf = append(appendNumber(buf, p), paid...)
			buf = w.endLine(buf, flag)
		}
		for k, t := range m.Successors(a) {
			line(int(t), w.weight(a, k), ",false")
		}
		if m.Stop(a).Sign() != 0 {
			line(s, w.weight(a, -1), ",true")
		}
	}
	return buf
}

// weight returns the probability or the rate of successor k, or of stopping if k is -1.
func (w *writer) weight(a, k int) rat.Num {
	action := compact.Of(w.m).Action(a)
	if w.m.Time() == mdp.Continuous {
		return action.Rate(k)
	}
	return action.Probability(k)
}

// appendPaid appends the cells that follow the weight on each line of action a.
func (w *writer) appendPaid(buf []byte, a int) []byte {
	m := w.m
	buf = append(buf, ',')
	if m.Time() == mdp.Continuous {
		return appendNumber(buf, m.Reward(a).Quo(m.Duration(a)))
	}
	// A line's reward counts as p × r, so a row that misses 1 needs r / Σp.
	buf = appendNumber(buf, m.Reward(a).Quo(m.Mass(a).Add(m.Stop(a))))
	if m.Time() == mdp.SemiMarkov {
		buf = appendNumber(append(buf, ','), m.Duration(a))
	}
	return buf
}

func (w *writer) endLine(buf []byte, flag string) []byte {
	if w.stops {
		buf = append(buf, flag...)
	}
	return append(buf, '\n')
}

// appendNumber prefers a decimal, which other programs read, to a fraction.
func appendNumber(buf []byte, x rat.Num) []byte {
	const power, longest = 1_000_000_000_000_000_000, 256
	if _, d, ok := x.Words(); (!ok || power%d != 0) && x.BitLen() <= longest {
		x = x.Reduce()
	}
	if _, d, ok := x.Words(); ok && power%d == 0 {
		scale := int64(1)
		for scale%d != 0 {
			scale *= 10
		}
		return x.Mul(rat.New(scale/d, scale/d)).Append(buf)
	}
	if x.BitLen() <= longest {
		if rounded := x.Round(40, rat.Nearest); rounded.Cmp(x) == 0 {
			return rounded.Append(buf)
		}
	}
	return x.Append(buf)
}
