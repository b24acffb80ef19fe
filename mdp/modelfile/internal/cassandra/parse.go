// Package cassandra reads Cassandra's text format for MDPs and POMDPs.
package cassandra

import (
	"context"
	"slices"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

type parser struct {
	*scanner
	b    *mdp.Builder
	seen []string // the items of the header

	states, actions, observations set
	start                         base // its line is 0 if there is none
	transitions, seeing, rewards  layers
}

// Read reads a file into b. Of a POMDP it reads the underlying MDP.
func Read(ctx context.Context, b *mdp.Builder, file source.File, options source.Options) error {
	p := &parser{scanner: newScanner(textin.NewLines(file, file.Name, b.Limits())), b: b}
	p.states.what = "state"
	p.actions.what = "action"
	p.observations.what = "observation"
	for !p.is("") {
		if err := p.readStatement(); err != nil {
			return err
		}
		if err := b.CheckSize(0, max(p.transitions.order, p.seeing.order, p.rewards.order)); err != nil {
			return err
		}
	}
	if p.in.Err() != nil || p.states.count == 0 || p.actions.count == 0 {
		return p.in.ErrorAt(0, "the file needs the lines states: and actions: at its top")
	}
	if p.partial() {
		b.Notice(source.POMDP)
	}
	if !slices.Contains(p.seen, "values") && !options.Minimize && !options.DropsRewards() {
		b.Notice("the file has no line values:, so its numbers were taken as rewards; see --minimize")
	}
	return (&expander{parser: p, rows: options.Rows}).run(ctx)
}

func (p *parser) partial() bool { return p.observations.count > 0 }

func (p *parser) readStatement() error {
	if !p.atStatement() {
		return p.errorf("expected a statement such as T: or R:, and found %s: "+
			"the one before has too many numbers, or a colon is missing", p.found())
	}
	keyword := string(p.token.text)
	line := p.token.line
	p.advance()
	mode := "" // of start: include or exclude
	if !p.is(":") {
		mode = string(p.token.text)
		p.advance()
	}
	p.b.SetLine(line)
	if !p.take(":") {
		return p.errorf("expected a colon, and found %s", p.found())
	}
	switch {
	case keyword != "T" && keyword != "O" && keyword != "R":
		return p.readHeaderItem(keyword, mode, line)
	case p.states.count == 0 || p.actions.count == 0:
		return p.in.ErrorAt(line, "%s comes before states: and actions: put both above it", keyword)
	case keyword == "T":
		return p.readProbabilities(&p.transitions, &p.states, line)
	case keyword == "R":
		return p.readRewards(line)
	case !p.partial():
		return p.in.ErrorAt(line, "O comes before observations: declare them above it")
	}
	return p.readProbabilities(&p.seeing, &p.observations, line)
}

func (p *parser) readMember(x *set) (int32, error) {
	if p.take("*") {
		return all, nil
	}
	i, ok := x.find(p.token.text)
	if !ok {
		return 0, p.errorf("expected one of the %d %ss, by name or by number from 0, or *, and found %s",
			x.count, x.what, p.found())
	}
	p.advance()
	return i, nil
}

// readFields reads up to one member of each set, with colons between them.
func (p *parser) readFields(sets ...*set) (fields [4]int32, n int, err error) {
	for more := true; more; more = p.take(":") {
		if n == len(sets) {
			return fields, n, p.errorf("the statement has more than %d fields: remove the last", n)
		}
		fields[n], err = p.readMember(sets[n])
		if err != nil {
			return fields, n, err
		}
		n++
	}
	return fields, n, nil
}

func (p *parser) readNumber() (rat.Num, error) {
	if p.atStatement() {
		return rat.Num{}, p.errorf("expected a number, and found %s: the statement before has too few", p.found())
	}
	x, err := p.b.Limits().Numbers.Parse(p.token.text)
	if err != nil {
		return x, p.errorf("%w", err)
	}
	p.advance()
	return x, nil
}

func (p *parser) readValue(probability bool) (rat.Num, error) {
	line := p.token.line
	x, err := p.readNumber()
	if probability && x.Sign() < 0 {
		return x, p.in.ErrorAt(line, "the probability %s is negative: probabilities must be at least 0", x.Brief())
	}
	return x, err
}

// readVector reads one number for each member of a set.
func (p *parser) readVector(over *set, probability bool) (base, error) {
	row := base{line: p.token.line}
	for i := range int32(over.count) {
		if p.atStatement() {
			return row, p.in.ErrorAt(row.line, "expected one number for each of the %d %ss, and found %d: "+
				`add the others, or give one number after a further field such as ": *"`, over.count, over.what, i)
		}
		x, err := p.readValue(probability)
		if err != nil {
			return row, err
		}
		if x.Sign() != 0 {
			row.cells = append(row.cells, cell{index: i, value: x})
		}
	}
	return row, nil
}

// readMatrix reads one vector for each state.
func (p *parser) readMatrix(over *set, probability bool, store func(s int32, row base)) error {
	for s := range int32(p.states.count) {
		row, err := p.readVector(over, probability)
		if err != nil {
			return err
		}
		store(s, row)
	}
	return nil
}

func (p *parser) uniform(over *set, line int) base {
	return base{line: line, fill: rat.New(1, int64(over.count))}
}

// readProbabilities reads a statement T or O, whose rows are over states or observations.
func (p *parser) readProbabilities(into *layers, over *set, line int) error {
	f, n, err := p.readFields(&p.actions, &p.states, over)
	if err != nil {
		return err
	}
	k := key{f[0], f[1]}
	if n == 1 {
		k[1] = all
	}
	switch {
	case n == 3:
		x, err := p.readValue(true)
		into.setCell(k, f[2], x, line)
		return err
	case p.is("uniform"):
		p.advance()
		into.setRow(k, p.uniform(over, line))
	case over.count == p.states.count && p.is("identity"):
		p.advance()
		into.setRow(k, base{line: line, identity: true})
	case over == &p.states && p.is("reset"):
		p.advance()
		row := p.start
		if row.line == 0 && !p.partial() {
			return p.in.ErrorAt(line, "reset needs a start state: add a line start: above")
		}
		if row.line == 0 {
			row = p.uniform(over, line)
		}
		row.line = line
		into.setRow(k, row)
	case n == 2:
		row, err := p.readVector(over, true)
		into.setRow(k, row)
		return err
	default:
		return p.readMatrix(over, true, func(s int32, row base) { into.setRow(key{f[0], s}, row) })
	}
	return nil
}

// readRewards reads a statement R. An MDP may have a fourth field too, if it is *.
func (p *parser) readRewards(line int) error {
	f, n, err := p.readFields(&p.actions, &p.states, &p.states, &p.observations)
	if err != nil {
		return err
	}
	k := key{f[0], f[1], f[2]}
	bySuccessor := func(s int32, row base) {
		row.bySuccessor = true
		p.rewards.setRow(key{f[0], s, all}, row)
	}
	switch {
	case n == 4 || n == 3 && !p.partial():
		if n == 3 {
			f[3] = all
		}
		x, err := p.readNumber()
		p.rewards.setCell(k, f[3], x, line)
		return err
	case n == 3:
		row, err := p.readVector(&p.observations, false)
		p.rewards.setRow(k, row)
		return err
	case n == 2 && p.partial():
		return p.readMatrix(&p.observations, false, func(t int32, row base) {
			p.rewards.setRow(key{f[0], f[1], t}, row)
		})
	case n == 2:
		row, err := p.readVector(&p.states, false)
		bySuccessor(f[1], row)
		return err
	case p.partial():
		return p.in.ErrorAt(line, "in a POMDP, R needs a state after its action, as in R: a : * : * : * 5")
	}
	return p.readMatrix(&p.states, false, bySuccessor)
}
