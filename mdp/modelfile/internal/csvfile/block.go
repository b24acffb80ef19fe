package csvfile

import (
	"cmp"
	"fmt"
	"sync"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/matrix"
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
	opening    kind = iota // the line names its state and its action
	continuing             // and they are those of the record before
	stateOnly              // the line only mentions a state

	// A line may leave cells empty, to be filled from above.
	newAction // it names only its action
	newState  // it names only its state
	filled    // it names neither
)

// A record is one parsed line. Its states are the next in block.states: its own if
// it is opening, stateOnly or newState, and then its successor if it arrives.
type record struct {
	action  span
	line    int32 // within the block
	kind    kind
	stops   bool
	arrives bool  // always, unless it stops
	forbids bool  // its reward is infinite, so its action is not available
	p, r    int32 // places in block.values, which keeps a record small on its way between the cores
}

// A block is a run of lines that one goroutine parses.
type block struct {
	done  sync.WaitGroup
	buf   []byte
	rows  table.Splitter
	start table.Splitter // rows, before they were parsed

	layout           *layout
	roles            []role // for the quick path
	outcome          []byte
	soleAction       []byte
	ignoreTerminated bool
	marks            matrix.Marks
	keepArrivals     bool // note the successor of a line that stops, since a reward may depend on it
	goals            map[string]bool
	firstLine        int
	numbers          table.Numbers

	// The cells of the last record. A cell that repeats is not read again.
	state, action []byte
	last          [cost - probability]memo // by role, from the probability on
	caches        [cost - probability]cache

	records      []record
	timings      []timing  // by record, if the lines have any
	values       []rat.Num // the first is 0
	irregular    bool      // some record is filled from above, or forbids its action
	states       []int32   // a state's name if it is a number, or else ^i for named[i]
	named        []hashed
	names        []byte
	hasOddName   bool // some name may be a wildcard or an error
	stages       []stageRun
	terminals    []terminalLine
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
		buf:     k.buf,
		records: k.records[:0],
		timings: k.timings[:0],
		values:  append(k.values[:0], rat.Num{}),
		names:   k.names[:0],
		states:  k.states[:0],
		named:   k.named[:0],

		rows:             rows,
		start:            rows,
		layout:           r.layout,
		roles:            quickRoles(r.layout, rows.Delimiter),
		numbers:          r.numbers.Fork(),
		outcome:          table.Name([]byte(r.options.Outcome)),
		goals:            r.goals,
		soleAction:       []byte(r.soleAction),
		ignoreTerminated: r.options.IgnoreTerminated,
		marks:            matrix.MarksOf(r.layout.minimize, r.options),
		keepArrivals:     r.list != nil,
		firstLine:        rows.Line,
	}
}

func (k *block) parse() {
	for len(k.rows.Text) > 0 && k.err == nil {
		if k.roles != nil {
			k.quick()
		}
		if len(k.rows.Text) > 0 {
			k.err = k.parseLine()
		}
	}
}

func (k *block) parseLine() error {
	first := k.rows.Text[0]
	cells, err := k.rows.Next()
	if err != nil {
		return err
	}
	isComment := first == '#' && len(cells) < k.layout.needed
	isEmpty := first-'0' > 9 && table.Empty(cells)
	if isComment || isEmpty {
		return nil
	}
	err = k.row(cells)
	if first != '#' {
		return err
	}
	if err != nil {
		return fmt.Errorf("%w; if the line is a comment, remove it", err)
	}
	k.hashLine = cmp.Or(k.hashLine, k.rows.Line)
	return nil
}

// mention adds the state in a cell to k.states.
func (k *block) mention(cell []byte) {
	isPadded := len(cell) > 1 && cell[0] == '0'
	if n, ok := textin.Whole(cell); ok && n < textin.Huge && !isPadded {
		k.states = append(k.states, int32(n))
		return
	}
	name := k.name(cell)
	k.states = append(k.states, ^int32(len(k.named)))
	k.named = append(k.named, hashed{name, hash(k.names[name.start:])})
}

func (k *block) name(cell []byte) span {
	start := len(k.names)
	k.names = append(k.names, table.Name(cell)...)
	k.hasOddName = k.hasOddName || mayBeNoName(k.names[start:])
	return span{int32(start), int32(len(k.names))}
}

// keep adds x to k.values, and returns its place.
func (k *block) keep(x rat.Num) int32 {
	k.values = append(k.values, x)
	return int32(len(k.values) - 1)
}

// number reads a cell of numbers.
func (k *block) number(cell []byte, r role, line int) (rat.Num, error) {
	last := &k.last[r-probability]
	if len(cell) == 0 || string(cell) != string(last.text) {
		x, err := k.numbers.Parse(cell, r == probability && !k.layout.rates, line)
		if err != nil && r == probability && k.layout.rates {
			r = rate
		}
		if err != nil {
			return x, fmt.Errorf("column %q: %w", r, err)
		}
		if r == probability && k.layout.percent && !hasPercentSign(cell) {
			x = x.Mul(rat.New(1, 100))
		}
		*last = memo{cell, x}
	}
	return last.value, nil
}
