package cassandra

import (
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/rat"
)

// A set is the states, the actions or the observations.
type set struct {
	what  string
	count int
	names []string // nil if they are only counted
	index map[string]int32
}

func (x *set) name(i int32) string {
	if x.names == nil {
		return strconv.Itoa(int(i))
	}
	return x.names[i]
}

// find knows a member by name, or else by position.
func (x *set) find(word []byte) (int32, bool) {
	if i, ok := x.index[string(word)]; ok {
		return i, true
	}
	n, ok := textin.Whole(word)
	return int32(n), ok && n < x.count
}

func (p *parser) readSet(x *set) error {
	x.index = map[string]int32{}
	for ; !p.atStatement(); p.advance() {
		name := string(p.token.text)
		if _, twice := x.index[name]; twice || name == "*" || name == ":" {
			return p.errorf("%s cannot name one more %s: each needs a name of its own", p.found(), x.what)
		}
		if strings.HasSuffix(name, ",") {
			return p.errorf("%s is not a name: put only blanks between names", p.found())
		}
		x.index[name] = int32(len(x.names))
		x.names = append(x.names, name)
		if err := p.b.CheckSize(len(x.names), 0); err != nil {
			return err
		}
	}
	x.count = len(x.names)
	if x.count == 1 && x.names[0][0] <= '9' {
		n, ok := textin.Whole([]byte(x.names[0]))
		if !ok {
			return p.errorf("the number of %ss is %s: write a whole number", x.what, textin.Quote(x.names[0]))
		}
		*x = set{what: x.what, count: n}
	}
	if x.count == 0 {
		return p.errorf("there must be at least one %s: give their number or their names", x.what)
	}
	return p.b.CheckSize(max(p.states.count, p.observations.count), max(p.states.count, 1)*p.actions.count)
}

func (p *parser) readValues() error {
	switch strings.ToLower(string(p.token.text)) {
	case "reward", "rewards":
	case "cost", "costs":
		p.b.SetMinimize(true)
	default:
		return p.errorf("expected reward or cost, and found %s", p.found())
	}
	p.advance()
	return nil
}

// readStart reads a state, a distribution, uniform, or a list of states.
func (p *parser) readStart(mode string) (err error) {
	line := p.token.line
	_, named := p.states.index["uniform"]
	if mode == "" && !named && p.is("uniform") {
		p.advance()
		p.start = p.uniform(&p.states, line)
		return nil
	}
	_, isState := p.states.find(p.token.text)
	if mode == "" && len(p.token.text) > 0 && p.token.text[0] <= '9' {
		// One number is a state, and several are probabilities.
		if next := p.ahead.text; !isState || len(next) > 0 && next[0] <= '9' {
			p.start, err = p.readVector(&p.states, true)
			return err
		}
	}
	return p.readStartList(mode, line)
}

// readStartList reads the states to start in evenly or, with the mode exclude, the others.
func (p *parser) readStartList(mode string, line int) error {
	var listed []cell
	for !p.atStatement() {
		s, err := p.readMember(&p.states)
		if err != nil {
			return err
		}
		if s == all {
			return p.errorf("* cannot be a start state: write uniform")
		}
		listed = append(listed, cell{index: s})
	}
	listed = latest(listed)
	count := len(listed)
	if mode == "exclude" {
		count = p.states.count - count
	}
	if count == 0 {
		return p.in.ErrorAt(line, "there is no state to start in: name one")
	}
	p.start = base{line: line, cells: listed}
	if mode == "exclude" {
		p.start.fill = rat.New(1, int64(count))
		return nil
	}
	for i := range listed {
		listed[i].value = rat.New(1, int64(count))
	}
	return nil
}

// readHeaderItem reads the item whose keyword and colon are behind.
func (p *parser) readHeaderItem(keyword, mode string, line int) error {
	if slices.Contains(p.seen, keyword) {
		return p.in.ErrorAt(line, "%s is given twice: remove one", keyword)
	}
	p.seen = append(p.seen, keyword)
	switch keyword {
	case "discount":
		discount, err := p.readNumber()
		p.b.SetDiscount(discount)
		return err
	case "values":
		return p.readValues()
	case "states":
		return p.readSet(&p.states)
	case "actions":
		return p.readSet(&p.actions)
	case "observations":
		if p.rewards.order > 0 {
			return p.in.ErrorAt(line, "the observations come after rewards: move them to the top")
		}
		return p.readSet(&p.observations)
	case "start":
		if p.states.count == 0 || p.transitions.order > 0 {
			return p.in.ErrorAt(line, "start must come after states and before the first T")
		}
		return p.readStart(mode)
	}
	return p.in.ErrorAt(line, "%s is not a keyword: "+
		"use discount, values, states, actions, observations, start, T, O or R", textin.Quote(keyword))
}
