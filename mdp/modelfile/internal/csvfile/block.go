package csvfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"sync"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// A span is the name block.names[start:end].
type span struct{ start, end int32 }

type hashed struct {
	span
	hash uint32
}

type kind uint8

const (
	opening    kind = iota
	continuing      // the state and the action are those of the record before
	stateOnly       // the line only mentions a state
)

// A record is one parsed line. Its states are the next in block.states: its own
// unless it is continuing, and then its successor unless it stops.
type record struct {
	action span
	line   int32 // within the block
	kind   kind
	stops  bool
	p, r   rat.Num
}

// A block is a run of lines that one goroutine parses.
type block struct {
	done sync.WaitGroup
	buf  []byte
	rows table.Splitter

	layout           *layout
	roles            []role // for the quick path
	outcome          []byte
	ignoreTerminated bool
	goals            map[string]bool
	firstLine        int
	skipBefore       int
	numbers          table.Numbers

	// The cells of the last record. A cell that repeats is not read again.
	state, action []byte
	last          [2]memo // the probability and the reward
	caches        [2]cache

	records      []record
	states       []int32 // a state's name if it is a number, or else ^i for named[i]
	named        []hashed
	names        []byte
	outcomes     []string
	discount     *rat.Num
	discountLine int
	hashLine     int   // the first that begins with # and was read as data
	err          error // at rows.Line
}

type memo struct {
	text  []byte
	value rat.Num
}

func (k *block) reset(r *reader, rows table.Splitter) {
	*k = block{
		buf: k.buf, records: k.records[:0], names: k.names[:0], states: k.states[:0], named: k.named[:0],
		rows: rows, layout: r.layout, numbers: r.numbers.Fork(),
		outcome: table.Name([]byte(r.options.Outcome)), ignoreTerminated: r.options.IgnoreTerminated,
		goals:     r.goals,
		firstLine: rows.Line, skipBefore: r.firstLine,
		roles: quickRoles(r.layout, rows.Delimiter),
	}
}

func (k *block) parse() {
	for len(k.rows.Text) > 0 && k.err == nil {
		if k.roles != nil && k.rows.Line >= k.skipBefore {
			if k.quick(); len(k.rows.Text) == 0 {
				return
			}
		}
		first := k.rows.Text[0]
		cells, err := k.rows.Next()
		switch {
		case err != nil:
			k.err = err
		case first == '#' && len(cells) < k.layout.needed, k.rows.Line < k.skipBefore:
		case first-'0' <= 9 || !table.Empty(cells):
			if k.err = k.row(cells); k.err != nil && first == '#' {
				k.err = fmt.Errorf("%w; if the line is a comment, remove it", k.err)
			} else if first == '#' {
				k.hashLine = cmp.Or(k.hashLine, k.rows.Line)
			}
		}
	}
}

func (k *block) row(cells [][]byte) error {
	l := k.layout
	if len(cells) != l.width {
		if err := k.checkWidth(cells); err != nil {
			return err
		}
	}
	t := record{line: int32(k.rows.Line - k.firstLine)}
	from, act, to := cells[l.column[state]], l.cell(cells, action), cells[l.column[next]]
	if len(from) > 0 && len(act)+len(to)+len(l.cell(cells, probability))+len(l.cell(cells, reward)) == 0 {
		t.kind, k.state = stateOnly, nil
		k.mention(from)
		k.records = append(k.records, t)
		return nil
	}
	if l.hasExtras() {
		if skip, err := k.extras(cells, &t); skip || err != nil {
			return err
		}
	}
	if err := k.ids(&t, from, act, to); err != nil {
		return err
	}
	t.p = rat.Int(1)
	var errP, errR error
	if i := l.column[probability]; i >= 0 {
		t.p, errP = k.number(cells[i], probability, k.rows.Line)
	}
	if i := l.column[reward]; i >= 0 {
		t.r, errR = k.number(cells[i], reward, k.rows.Line)
	}
	if err := cmp.Or(errP, errR); err != nil {
		return err
	}
	k.records = append(k.records, t)
	return nil
}

func (k *block) checkWidth(cells [][]byte) error {
	switch l := k.layout; {
	case len(cells) < l.needed:
		return fmt.Errorf("the line has %d of the table's %d cells: complete it, or remove it if it is not a transition", len(cells), l.width)
	case len(cells) > l.width && !table.Empty(cells[l.width:]):
		return fmt.Errorf("the line has %d cells and the table %d columns: put quotes around a name or a decimal comma that holds the delimiter, and give every column a heading", len(cells), l.width)
	}
	return nil
}

func (k *block) continues(from, act []byte) bool {
	return k.state != nil && string(from) == string(k.state) && string(act) == string(k.action)
}

func (k *block) ids(t *record, from, act, to []byte) error {
	if k.continues(from, act) {
		t.kind = continuing
	} else {
		if blank(from) {
			return errBlank(state)
		}
		if k.state, k.action = from, act; k.layout.column[action] < 0 {
			act = []byte("0")
		} else if blank(act) {
			return errBlank(action)
		}
		t.action = k.name(act)
		k.mention(from)
	}
	if t.stops {
		return nil
	}
	if blank(to) {
		return errBlank(next)
	}
	k.mention(to)
	return nil
}

func blank(cell []byte) bool {
	return len(cell) == 0 || cell[0]-'0' > 'z'-'0' && table.Empty([][]byte{cell})
}

func errBlank(r role) error {
	return fmt.Errorf("the cell %q is empty: fill it in on every line, or remove the line if it holds totals or units", r)
}

// mention adds the state in a cell to k.states.
func (k *block) mention(cell []byte) {
	if n, ok := textin.Whole(cell); ok && n < textin.Huge && (cell[0] != '0' || len(cell) == 1) {
		k.states = append(k.states, int32(n))
		return
	}
	name := k.name(cell)
	k.states, k.named = append(k.states, ^int32(len(k.named))), append(k.named, hashed{name, hash(k.names[name.start:])})
}

func (k *block) name(cell []byte) span {
	start := len(k.names)
	k.names = append(k.names, table.Name(cell)...)
	return span{int32(start), int32(len(k.names))}
}

// number reads a probability or a reward.
func (k *block) number(cell []byte, r role, line int) (rat.Num, error) {
	last := &k.last[r-probability]
	if len(cell) == 0 || string(cell) != string(last.text) {
		x, err := k.numbers.Parse(cell, r == probability, line)
		if err != nil {
			return x, fmt.Errorf("column %q: %w", r, err)
		}
		*last = memo{cell, x}
	}
	return last.value, nil
}

// extras reads the optional columns. skip is true on a line of another outcome.
func (k *block) extras(cells [][]byte, t *record) (skip bool, err error) {
	l := k.layout
	if l.column[outcome] >= 0 {
		name := table.Name(l.cell(cells, outcome))
		if len(name) == 0 {
			return false, errBlank(outcome)
		}
		if k.outcomes = noteOutcome(k.outcomes, name); len(k.outcome) > 0 && !bytes.Equal(name, k.outcome) {
			return true, nil
		}
	}
	if cell := table.Name(l.cell(cells, terminated)); len(cell) > 0 && !k.ignoreTerminated {
		var ok bool
		if t.stops, ok = source.Flag(cell); !ok {
			return false, fmt.Errorf("column %q: %s is neither true nor false: mend it, or give --ignore-terminated", terminated, textin.Quote(cell))
		}
		if t.stops && k.goals[string(table.Name(l.cell(cells, next)))] {
			t.stops = false
		}
	}
	if cell := l.cell(cells, discount); len(cell) > 0 {
		x, err := k.numbers.Parse(cell, true, k.rows.Line)
		if err != nil {
			return false, fmt.Errorf("column %q: %w", discount, err)
		}
		k.discountLine = k.rows.Line
		return false, noteDiscount(&k.discount, &x)
	}
	return false, nil
}

// noteOutcome keeps the first few outcomes, for messages.
func noteOutcome(seen []string, name []byte) []string {
	for _, known := range seen {
		if known == string(name) {
			return seen
		}
	}
	if len(seen) == 10 {
		return seen
	}
	return append(seen, string(name))
}

func noteDiscount(known **rat.Num, x *rat.Num) error {
	if *known == nil {
		*known = x
	} else if x != nil && x.Cmp(**known) != 0 {
		return errors.New("the discount differs from that of an earlier line: a model has one discount")
	}
	return nil
}
