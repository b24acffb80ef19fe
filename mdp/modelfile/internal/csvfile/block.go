package csvfile

import (
	"bytes"
	"errors"
	"fmt"
	"sync"

	"dmdpcert/internal/table"
	"dmdpcert/internal/textin"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// An id is the name block.names[start:end], or the number start if end is -1.
type id struct{ start, end int32 }

func (x id) isNumber() bool { return x.end < 0 }

type kind uint8

const (
	opening    kind = iota
	continuing      // the state and the action are those of the record before
	stateOnly       // the line only mentions a state
)

// A record is one parsed line.
type record struct {
	state, action, next id
	line                int32 // within the block
	kind                kind
	stops               bool
	p, r                rat.Num
}

// A block is a run of lines that one goroutine parses.
type block struct {
	done sync.WaitGroup
	buf  []byte
	rows table.Splitter

	layout           *layout
	outcome          []byte
	ignoreTerminated bool
	firstLine        int
	skipBefore       int
	numbers          table.Numbers

	// The cells of the last record. A cell that repeats is not read again.
	state, action []byte
	p, r          memo

	records      []record
	names        []byte
	outcomes     []string
	discount     *rat.Num
	discountLine int
	err          error // at rows.Line
}

type memo struct {
	text  []byte
	value rat.Num
}

func (k *block) reset(r *reader, rows table.Splitter) {
	*k = block{
		buf: k.buf, records: k.records[:0], names: k.names[:0],
		rows: rows, layout: r.layout, numbers: r.numbers.Fork(),
		outcome: table.Name([]byte(r.options.Outcome)), ignoreTerminated: r.options.IgnoreTerminated,
		firstLine: rows.Line, skipBefore: r.firstLine,
		p: memo{value: rat.Int(1)},
	}
}

func (k *block) parse() {
	for len(k.rows.Text) > 0 && k.err == nil {
		first := k.rows.Text[0]
		cells, err := k.rows.Next()
		switch {
		case err != nil:
			k.err = err
		case first == '#' && len(cells) < k.layout.needed, k.rows.Line < k.skipBefore:
		case first-'0' <= 9 || !table.Empty(cells):
			if k.err = k.row(cells); k.err != nil && first == '#' {
				k.err = fmt.Errorf("%w; if the line is a comment, remove it", k.err)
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
		t.kind, t.state, k.state = stateOnly, k.id(from), nil
		k.records = append(k.records, t)
		return nil
	}
	if l.column[outcome]&l.column[terminated]&l.column[discount] >= 0 { // unless all are -1
		if skip, err := k.extras(cells, &t); skip || err != nil {
			return err
		}
	}
	if err := k.ids(&t, from, act, to); err != nil {
		return err
	}
	if err := k.number(&k.p, cells, probability); err != nil {
		return err
	}
	if err := k.number(&k.r, cells, reward); err != nil {
		return err
	}
	t.p, t.r = k.p.value, k.r.value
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

func (k *block) ids(t *record, from, act, to []byte) error {
	if k.state != nil && string(from) == string(k.state) && string(act) == string(k.action) {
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
		t.state, t.action = k.id(from), k.name(act)
	}
	if t.stops {
		return nil
	}
	if blank(to) {
		return errBlank(next)
	}
	t.next = k.id(to)
	return nil
}

func blank(cell []byte) bool {
	return len(cell) == 0 || cell[0]-'0' > 'z'-'0' && table.Empty([][]byte{cell})
}

func errBlank(r role) error {
	return fmt.Errorf("the cell %q is empty: fill it in on every line, or remove the line if it holds totals or units", r)
}

func (k *block) id(cell []byte) id {
	if n, ok := textin.Whole(cell); ok && n < textin.Huge && (cell[0] != '0' || len(cell) == 1) {
		return id{int32(n), -1}
	}
	return k.name(cell)
}

func (k *block) name(cell []byte) id {
	start := len(k.names)
	k.names = append(k.names, table.Name(cell)...)
	return id{int32(start), int32(len(k.names))}
}

func (k *block) number(last *memo, cells [][]byte, r role) (err error) {
	i := k.layout.column[r]
	if i < 0 || len(cells[i]) > 0 && string(cells[i]) == string(last.text) {
		return nil
	}
	last.text = cells[i]
	if last.value, err = k.numbers.Parse(cells[i], r == probability, k.rows.Line); err != nil {
		return fmt.Errorf("column %q: %w", r, err)
	}
	return nil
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
