package answerfile

import (
	"cmp"
	"io"
	"regexp"
	"slices"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/textin"
	"dmdpcert/rat"
)

// A choiceSyntax is a form with a state and its entry on each line.
type choiceSyntax struct {
	line, skip *regexp.Regexp
	example    string
	from       *int // if the entries are positions, the first one
}

const assignment = `(\([^()\n]*\)|[^\s=:,;#"]+) *[=:] *([^\s,;]*)`

var (
	assignments = regexp.MustCompile(`^(?:\s*#.*\n)*\s*` + assignment + `[ \t]*(?:\n\s*` + assignment + `|\s*$)`)
	prismChoice = choiceSyntax{line: regexp.MustCompile(`^` + assignment + `$`), skip: regexp.MustCompile(`^#`), example: "state=action"}
)

func (f *File) readAssignments(text io.Reader, syntax choiceSyntax) error {
	f.tree = &node{kind: pylit.Dict}
	if syntax.from != nil {
		f.options.ActionsFrom = syntax.from
	}
	lines := textin.NewLines(text, f.options.Name, f.options.Limits)
	for lines.Next() {
		if len(lines.Text()) == 0 || syntax.skip.Match(lines.Text()) {
			continue
		}
		match := syntax.line.FindSubmatch(lines.Text())
		if match == nil {
			return lines.Errorf("expected %s, and found %s", syntax.example, textin.Quote(lines.Text()))
		}
		f.tree.items = append(f.tree.items, keyed(string(match[1]), atom(string(match[2]), lines.Line())))
		if err := f.room(1); err != nil {
			return err
		}
	}
	return lines.Err()
}

// isInducedModel reports whether the sheet is a .tra file: two or three counts, then longer rows.
func (t *sheet) isInducedModel() bool {
	if t.header != nil || len(t.rows) < 2 || len(t.rows[0].items) > 3 || len(t.rows[1].items) <= max(len(t.rows[0].items), 2) {
		return false
	}
	return len(t.rows[0].items) > 1 && !slices.ContainsFunc(t.rows[0].items, func(n node) bool { return !spelledWhole(n.text) })
}

// inducedModel reads PRISM's strategy as the model that it leaves: lines of "s t p
// label", or "s k t p label". An action is known by its row, and then by its label.
func (b *policyBinding) inducedModel() error {
	counts, rows := b.sheet.rows[0], b.sheet.rows[1:]
	if states, _ := integer(counts.items[0].text); states != b.m.States() {
		return b.errorf(&counts, "the induced model has %d states and the model has %d, so their numbers differ: export the strategy with reach=false, or as an action list", states, b.m.States())
	}
	target := len(counts.items) - 1 // the column of the successor
	seen := make([]bool, b.m.States())
	for len(rows) > 0 {
		n := 1
		for n < len(rows) && rows[n].items[0].text == rows[0].items[0].text {
			n++
		}
		s, err := b.state(&rows[0], rows[0].items[0].text)
		if err == nil && seen[s] {
			err = b.errorf(&rows[0], "state %q is given twice: keep its lines together", b.m.StateName(s))
		}
		if err == nil && !b.m.Terminal(s) { // PRISM gives a deadlock a loop
			err = b.inducedChoice(s, rows[:n], target)
		}
		if err != nil {
			return err
		}
		seen[s], rows = true, rows[n:]
	}
	return nil
}

func (b *policyBinding) inducedChoice(s int, rows []node, target int) error {
	next, label := map[int]rat.Num{}, ""
	for i := range rows {
		cells := rows[i].items
		if len(cells) < target+2 {
			return b.errorf(&rows[i], "the line lacks a successor or its probability")
		}
		t, err := b.state(&rows[i], cells[target].text)
		p, numberErr := b.number(&cells[target+1])
		if err = cmp.Or(err, numberErr); err != nil {
			return err
		}
		if next[t] = next[t].Add(p); len(cells) > target+2 {
			label = cells[target+2].text
		}
	}
	var fitting []int
	for a, end := b.m.ActionRange(s); a < end; a++ {
		if b.hasRow(a, next) {
			fitting = append(fitting, a)
		}
	}
	if a, ok := b.m.FindAction(s, label); ok {
		fitting = slices.DeleteFunc(fitting, func(other int) bool { return other != a })
	}
	if len(fitting) == 0 {
		return b.errorf(&rows[0], "no action of state %q has this label and these transitions: give the model that the strategy was exported from", b.m.StateName(s))
	}
	if slices.ContainsFunc(fitting, func(a int) bool { return b.m.Reward(a).Cmp(b.m.Reward(fitting[0])) != 0 }) {
		return b.errorf(&rows[0], "several actions of state %q have these transitions: export the strategy as a list of indices", b.m.StateName(s))
	}
	b.shares.Set(fitting[0], rat.Int(1))
	return nil
}

// hasRow reports whether action a has these probabilities, up to the rounding of an export.
func (b *policyBinding) hasRow(a int, next map[int]rat.Num) bool {
	for k, t := range b.m.Successors(a) {
		if p, ok := next[int(t)]; !ok || p.Sub(b.m.Probability(a, k)).Abs().Cmp(rat.New(1, 1e12)) > 0 {
			return false
		}
	}
	return len(next) == len(b.m.Successors(a))
}
