// Package csvfile reads and writes a model as a table with one transition on each line.
package csvfile

import (
	"cmp"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

type reader struct {
	b       *mdp.Builder
	file    source.File
	options source.Options
	table   *table.Table
	layout  *layout
	numbers table.Numbers
	goals   map[string]bool // a terminated line goes on to these states

	states      directory
	actionNames lookalikes

	firstLine int // of the data
	lines     int
	hashLine  int
	stops     int
	outcomes  []string // the first few
	discount  *rat.Num
}

// Read reads a table of transitions into b. hint is a likely cause, or "", should
// the rows turn out not to sum to 1.
func Read(b *mdp.Builder, file source.File, options source.Options) (hint string, err error) {
	r := &reader{b: b, file: file, options: options, goals: goal.Names(options)}
	r.numbers = table.Numbers{Limits: b.Limits().Numbers, Mark: map[string]byte{"point": '.', "comma": ','}[options.Decimal]}
	b.AllowImplicitTerminals()
	b.SortActions()
	if err := r.open(); err != nil {
		return "", err
	}
	r.learn()
	if err := r.run(); err != nil {
		return "", err
	}
	if pairs := slices.Concat(r.states.alike.pairs, r.actionNames.pairs); len(pairs) > 0 {
		hint = "names that are nearly the same were taken as different: " + strings.Join(pairs, "; ")
		b.Notice(hint)
	}
	return hint, r.finish()
}

func (r *reader) at(line int, err error) error {
	return &mdp.InputError{File: r.file.Name, Line: line, Err: err}
}

func (r *reader) open() (err error) {
	headerScore := score
	if r.options.Columns != "" {
		headerScore = func([]string) int { return 0 } // learn looks for it, in the first row only
	}
	if r.table, err = table.Open(r.file, r.file.Name, r.b.Limits(), headerScore); err != nil {
		return err
	}
	if r.options.Columns != "" {
		r.layout, err = fromList(r.options.Columns)
	} else {
		r.layout, err = fromHeader(r.table.Header, r.options)
	}
	switch {
	case err != nil:
		return r.at(r.table.HeaderLine, err)
	case r.options.Columns != "" && r.options.Reward != "":
		return r.file.Errorf("--columns already says where the rewards are: leave out --reward")
	case r.options.Outcome != "" && r.layout.column[outcome] < 0:
		return r.file.Errorf("there is no column idoutcome: leave out --outcome")
	case r.options.Columns == "" && r.hasRowNames():
		r.layout, _ = fromHeader(append([]string{""}, r.table.Header...), r.options) // as valid as before
	}
	return r.checkTitles()
}

// checkTitles refuses data above the header, as sorting the lines of a file leaves it.
func (r *reader) checkTitles() error {
	for rows := r.table.Titles; len(rows.Text) > 0; {
		comment := rows.Text[0] == '#'
		cells, err := rows.Next()
		if err != nil {
			break
		}
		_, errP := new(table.Numbers).Parse(r.layout.cell(cells, probability), true, 0)
		_, errR := new(table.Numbers).Parse(r.layout.cell(cells, reward), true, 0)
		if errP == nil && errR == nil && !comment {
			return r.at(rows.Line, fmt.Errorf("this line looks like a transition, and the header is on line %d: move the header to the top", r.table.HeaderLine))
		}
	}
	return nil
}

// hasRowNames recognises R's write.table, which numbers the rows in a column with no heading.
func (r *reader) hasRowNames() bool {
	rows, count := r.table.Sample(), 0
	if r.table.Delimiter == ',' && (len(rows.Text) == 0 || rows.Text[0] != '"') {
		return false // the extra cell may come from a decimal comma
	}
	for len(rows.Text) > 0 {
		cells, err := rows.Next()
		if err == nil && table.Empty(cells) {
			continue
		}
		count++
		if err != nil || len(cells) != r.layout.width+1 || table.Empty(cells[r.layout.width:]) || string(cells[0]) != strconv.Itoa(count) {
			return false
		}
	}
	return count > 0
}

// learn finds the decimal mark in the first rows. With --columns, it also passes
// over a header.
func (r *reader) learn() {
	first := r.options.Columns != ""
	for rows := r.table.Sample(); len(rows.Text) > 0; {
		cells, err := rows.Next()
		if err != nil {
			return
		}
		if first && !table.Empty(cells) {
			if first = false; r.layout.isHeader(cells) {
				r.firstLine = rows.Line + 1
				r.b.Notice(fmt.Sprintf("line %d was taken as a header", rows.Line))
			}
		}
		r.numbers.Learn(r.layout.cell(cells, probability), true)
		r.numbers.Learn(r.layout.cell(cells, reward), false)
	}
}

// run parses blocks on other goroutines, and feeds them to the builder in order.
func (r *reader) run() error {
	var queue []*block
	defer func() {
		for _, k := range queue {
			k.done.Wait()
		}
	}()
	window, spare := min(2*runtime.GOMAXPROCS(0), 8), new(block)
	for {
		rows, readErr := r.table.Block(&spare.buf)
		if readErr == nil {
			k := spare
			k.reset(r, rows)
			k.done.Go(k.parse)
			queue, spare = append(queue, k), new(block)
		}
		for len(queue) > window || readErr != nil && len(queue) > 0 {
			spare, queue = queue[0], queue[1:]
			spare.done.Wait()
			if err := r.feed(spare); err != nil {
				return err
			}
		}
		if readErr == io.EOF {
			return nil
		} else if readErr != nil {
			return readErr
		}
	}
}

// add gives the builder the records of a block.
func (r *reader) add(k *block) {
	b, names, states := r.b, string(k.names), k.states
	b.SetLine(k.firstLine + 1)
	r.states.resolve(b, k, names)
	for i := range k.records {
		t := &k.records[i]
		b.SetLine(k.firstLine + int(t.line))
		if t.kind == opening {
			name := names[t.action.start:t.action.end]
			if b.Extend(int(states[0]), name); len(name) != 1 || name[0] > '9' {
				r.actionNames.add(name)
			}
		}
		if t.kind != continuing {
			states = states[1:]
		}
		if t.stops {
			b.NextReward(mdp.Stop, t.p, t.r)
			r.stops++
		} else if t.kind != stateOnly {
			b.NextReward(int(states[0]), t.p, t.r)
			states = states[1:]
		}
	}
}

func (r *reader) feed(k *block) error {
	if k.err != nil {
		return r.at(k.rows.Line, k.err)
	}
	r.add(k)
	r.lines, r.hashLine = r.lines+len(k.records), cmp.Or(r.hashLine, k.hashLine)
	r.numbers.Join(&k.numbers)
	for _, name := range k.outcomes {
		r.outcomes = noteOutcome(r.outcomes, []byte(name))
	}
	if err := noteDiscount(&r.discount, k.discount); err != nil {
		return r.at(k.discountLine, err)
	}
	if r.options.Outcome == "" && len(r.outcomes) > 1 {
		return r.file.Errorf("the column idoutcome holds several models (%s): pick one with --outcome N", source.List(r.outcomes))
	}
	return r.b.Err()
}

func (r *reader) finish() error {
	if line, err := r.numbers.Check(r.table.Delimiter); err != nil {
		return r.at(line, err)
	}
	switch {
	case r.lines == 0 && len(r.outcomes) > 0:
		return r.file.Errorf("no line has the idoutcome %q: give --outcome one such as %s", r.options.Outcome, source.List(r.outcomes))
	case r.lines == 0:
		return r.file.Errorf("the table has no transitions: add one line for each below the header")
	}
	if r.discount != nil {
		r.b.SetDiscount(*r.discount)
	}
	if r.b.SetMinimize(r.layout.minimize); r.layout.minimize && !r.options.Minimize && !r.options.DropsRewards() {
		r.b.Notice("the table gives costs, so they are minimised")
	}
	if r.hashLine > 0 {
		r.b.Notice(fmt.Sprintf("line %d begins with # and has the cells of a transition, so it was read as one: remove it if it is a comment", r.hashLine))
	}
	if len(r.layout.unused) > 0 {
		r.b.Notice("columns that were not read: " + source.List(r.layout.unused))
	}
	if r.stops > 0 && table.Key(r.layout.flag) != terminated.String() {
		r.b.Notice(fmt.Sprintf("the lines that are true in the column %q end the episode after their reward; see --ignore-terminated", r.layout.flag))
	}
	return nil
}
