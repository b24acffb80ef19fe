// Package csvfile reads the tables that have a header: transitions with one on each
// line or with a column for each successor, and rewards. It also writes a model as CSV.
package csvfile

import (
	"cmp"
	"fmt"
	"io"
	"runtime"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/join"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

const noTransitions = "the table has no transitions: add one line for each below the header"

// A reader reads a table with one transition on each line.
type reader struct {
	input
	review *source.Review
	goals  map[string]bool // a terminated line goes on to these states

	list       *join.List // takes the transitions in place of b, if it is not nil
	soleAction string     // of a table without that column

	states      directory
	actionNames lookalikes
	last        pair                   // of the last line
	stage       int32                  // likewise, as options.Stages numbers it
	forbidden   map[int32]map[pair]int // by stage: the actions with an infinite reward, and a line of each
	stateNames  map[int32]string       // of the states near those lines
	terminals   []terminalLine
	strata      *strata

	lines      int
	hashLine   int
	filledLine int // the first that took its state or action from above
	stops      int
	outcomes   []string // the first few
	discount   *rat.Num
}

// Read reads a table of transitions and their rewards into b.
func Read(b *mdp.Builder, file source.File, options source.Options) (source.Review, error) {
	r := &reader{input: newInput(b, file, options), soleAction: "0", review: new(source.Review)}
	b.AllowImplicitTerminals()
	b.SortActions()
	if err := r.read(); err != nil {
		return source.Review{}, err
	}
	b.SetMinimize(r.layout.minimize)
	if r.layout.minimize && !options.Minimize && options.TellsObjective() {
		b.Notice("the table gives costs, so they are minimised")
	}
	if !r.layout.pays() && !options.DropsRewards() {
		b.Notice(source.NoRewards)
	}
	for stage, forbidden := range r.forbidden {
		r.review.AddStageCheck(options.Stages.Name(stage), r.forbiddenCheck(forbidden))
	}
	return reviewNames(b, *r.review, &r.states.alike, &r.actionNames), nil
}

// Collect adds a table of transitions without rewards to a list. If the table has
// no column of actions, its transitions are those of the one that is named here.
func Collect(b *mdp.Builder, file source.File, options source.Options, list *join.List, action string) error {
	r := &reader{input: newInput(b, file, options), list: list, soleAction: action, review: &list.Review}
	if err := r.read(); err != nil {
		return err
	}
	list.Delimiter = r.table.Delimiter
	list.HasDiscount = r.discount != nil
	return nil
}

func (r *reader) read() error {
	r.goals = goal.Names(r.options.Question)
	r.last = pair{state: -1}
	if err := r.open(); err != nil {
		return err
	}
	if err := r.requireStages(); err != nil {
		return err
	}
	r.noteStages()
	r.learnNumbers()
	r.wildcards = wildcards{file: r.file.Name, layout: r.layout}
	r.strata = newStrata(r.layout, r.options.Rows)
	if err := r.run(); err != nil {
		return err
	}
	return r.finish()
}

// run parses blocks on other goroutines, and feeds them to the builder in order.
func (r *reader) run() error {
	var queue []*block
	defer func() {
		for _, k := range queue {
			k.done.Wait()
		}
	}()
	window := min(2*runtime.GOMAXPROCS(0), 8)
	spare := new(block)
	for {
		rows, readErr := r.table.Block(&spare.buf)
		if readErr == nil {
			spare.reset(r, rows)
			spare.done.Go(spare.parse)
			queue = append(queue, spare)
			spare = new(block)
		}
		for len(queue) > window || readErr != nil && len(queue) > 0 {
			spare = queue[0]
			queue = queue[1:]
			spare.done.Wait()
			if err := r.feed(spare); err != nil {
				return err
			}
		}
		if readErr == io.EOF {
			return nil
		}
		if readErr != nil {
			return readErr
		}
	}
}

// feed takes in a block that has been parsed.
func (r *reader) feed(k *block) error {
	if err := r.inspect(k); err != nil {
		return err
	}
	if k.err != nil {
		return r.at(k.rows.Line, k.err)
	}
	if err := r.add(k); err != nil {
		return err
	}
	r.lines += len(k.records)
	r.terminals = append(r.terminals, k.terminals...)
	r.hashLine = cmp.Or(r.hashLine, k.hashLine)
	r.numbers.Join(&k.numbers)
	for _, name := range k.outcomes {
		r.outcomes = noteOutcome(r.outcomes, []byte(name))
	}
	if err := noteDiscount(&r.discount, k.discount); err != nil {
		return r.at(k.discountLine, err)
	}
	if r.options.Outcome == "" && len(r.outcomes) > 1 {
		return r.file.Errorf("the column idoutcome holds several models (%s): pick one with --outcome N",
			phrase.List(r.outcomes))
	}
	return r.b.Err()
}

// inspect splits the lines of a block again, in the rare cases that need more than its records.
func (r *reader) inspect(k *block) error {
	for rows := k.start; len(rows.Text) > 0 && (k.hasOddName || r.strata.linesLeft > 0); {
		cells, err := rows.Next()
		if err != nil || k.err != nil && rows.Line > k.rows.Line {
			break
		}
		if len(cells) < r.layout.needed || k.isOtherOutcome(cells) {
			continue
		}
		if err := r.wildcards.see(cells, rows.Line); err != nil {
			return r.at(rows.Line, err)
		}
		if r.strata.linesLeft > 0 {
			r.strata.see(cells, rows.Line)
		}
	}
	return nil
}

func (r *reader) finish() error {
	if line, err := r.strata.check(); err != nil {
		return r.at(line, err)
	}
	if line, err := r.numbers.Check(r.table.Delimiter); err != nil {
		return r.at(line, err)
	}
	switch {
	case r.lines == 0 && len(r.outcomes) > 0:
		return r.file.Errorf("no line has the idoutcome %q: give --outcome one such as %s",
			r.options.Outcome, phrase.List(r.outcomes))
	case r.lines == 0:
		return r.file.Errorf(noTransitions)
	}
	if r.discount != nil {
		r.b.SetDiscount(*r.discount)
	}
	r.report()
	r.wildcards.review(r.b, r.review)
	checkTerminals(r.review, r.file.Name, r.terminals)
	return nil
}

// report says what was assumed.
func (r *reader) report() {
	l := r.layout
	if r.hashLine > 0 {
		r.b.Notice(fmt.Sprintf("line %d begins with # and has the cells of a transition, so it was read as one: "+
			"remove it if it is a comment", r.hashLine))
	}
	if r.filledLine > 0 {
		r.b.Notice(fmt.Sprintf("an empty state or action, as on line %d, was taken from the line above", r.filledLine))
	}
	if l.percent {
		r.b.Notice(fmt.Sprintf("the column %q was read as percentages", l.names[l.column[probability]]))
	}
	if len(l.unused) > 0 {
		r.b.Notice("columns that were not read: " + phrase.List(l.unused))
	}
	r.reportTime()
	if r.stops > 0 && table.Key(l.names[l.column[terminated]]) != terminated.String() {
		r.b.Notice(fmt.Sprintf("the lines that are true in the column %q end the episode after their reward; "+
			"see --ignore-terminated", l.names[l.column[terminated]]))
	}
}
