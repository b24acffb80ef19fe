package bind

import (
	"fmt"
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// An answer for a finite horizon has a row for each stage, and each row is read as an answer for that
// stage's model. One attempt reads them all, so that all stages number their states and actions alike.

// A Staged is a part of an answer for a finite horizon. Its Vector is that of stage 0.
type Staged struct {
	Result
	Rules  []certify.Rule // of a policy, from stage 1 on
	Values []*rat.Vector  // of the stages 1, 2, …
}

// A horizon is what a binder knows of a problem with stages.
type horizon struct {
	*mdp.Problem
	inScope [][]bool // by stage and state, or nil: see Options.Scope
}

// ReadStages returns a policy or values for a finite horizon. scope, unless it is nil, says by stage
// and state which values are asked for.
func ReadStages(d *content.Document, p *mdp.Problem, r content.Role, scope [][]bool, options Options) (*Staged, error) {
	var models []*mdp.Model
	for _, t := range firstOfEachModel(p) {
		models = append(models, p.Stage(t))
	}
	b := newBinder(d, r, options, models...)
	b.horizon = &horizon{p, scope}
	b.worthless = make([]bool, p.Model().States()) // a later stage may pay
	if err := b.openSheet(); err != nil {
		return nil, err
	}
	if b.hasOnlyResult() {
		result, err := b.startValue()
		if err != nil {
			return nil, err
		}
		return &Staged{Result: *result}, nil
	}
	a, err := b.readStages()
	if err != nil {
		return nil, err
	}
	if a.stages == nil {
		return nil, b.notPlain()
	}
	a.stages.Result = *b.result(a)
	return a.stages, nil
}

// firstOfEachModel returns stage 0, and each stage whose model is not that of the one before.
func firstOfEachModel(p *mdp.Problem) []int {
	stages := []int{0}
	for t := 1; p.Staged() && t < p.Horizon(); t++ {
		if p.Stage(t) != p.Stage(t-1) {
			stages = append(stages, t)
		}
	}
	return stages
}

func (b *binder) notPlain() error {
	return b.Errorf(nil, "with a finite horizon, only plain tables and arrays are read: "+
		"give the columns stage, state and action or value, as solve --table writes them")
}

// readStages reads a row for each stage if the file has that, and else one row.
func (b *binder) readStages() (*attempt, error) {
	if b.Scheduler != nil || b.Table != nil && isInducedModel(b.Table) {
		return nil, b.notPlain()
	}
	if b.isTitledOtherwise() {
		return b.read() // which says so
	}
	src, otherwise, err := b.locateStages()
	switch {
	case err != nil:
		return nil, err
	case src.stages != nil:
		b.place = append(b.place, src.place)
		return b.decideNumbering(src, nil)
	}
	a, err := b.read()
	if err != nil && otherwise != nil && !isUndecided(err) {
		return nil, otherwise
	}
	return a, err
}

// eachStage is [attempt.read] for a finite horizon. Without a row for each stage, the entries are a
// policy for every stage, or the values of the first.
func (a *attempt) eachStage(src source, entries *content.Node) error {
	whole, stages := a.binder, []int{0}
	defer func() { a.binder = whole }()
	rows := src.stages
	switch {
	case rows != nil:
		stages = make([]int, len(rows))
		for t := range stages {
			stages[t] = t
		}
	case a.role == content.Policy:
		stages = firstOfEachModel(a.horizon.Problem)
		rows = slices.Repeat([]*content.Node{entries}, len(stages))
		a.remarks = append(a.remarks, "the same at every stage")
	default:
		rows = []*content.Node{entries}
		a.remarks = append(a.remarks, "for the first stage")
	}
	from, err := a.decideStates(keysOf(rows))
	if err != nil {
		return err
	}

	a.stages = new(Staged)
	var first *rat.Vector
	var latest certify.Rule
	for k, t := range stages {
		a.binder = whole.atStage(t, from)
		a.vector = a.newVector()
		if err := a.readRow(src, rows[k]); err != nil {
			return a.horizon.placed(err, t, len(stages) > 1)
		}
		if t == 0 {
			first = a.vector
		}
		latest = a.keepStage(t, latest)
	}
	a.vector = first
	return nil
}

// keepStage adds the vector of stage t to the result, unless it repeats the latest rule. It returns the latest.
func (a *attempt) keepStage(t int, latest certify.Rule) certify.Rule {
	if a.role == content.Values {
		if t > 0 {
			a.stages.Values = append(a.stages.Values, a.vector)
		}
		return latest
	}
	rule := certify.NewRule(t, a.m, a.vector)
	if t == 0 {
		return rule
	}
	if a.m == a.horizon.Stage(latest.Stage) && sameChoices(rule, latest) {
		return latest
	}
	a.stages.Rules = append(a.stages.Rules, rule)
	return rule
}

func sameChoices(x, y certify.Rule) bool {
	return slices.Equal(x.Actions, y.Actions) && sameNumbers(x.Shares, y.Shares)
}

func sameNumbers(x, y *rat.Vector) bool {
	for i := range min(x.Len(), y.Len()) {
		if x.At(i).Cmp(y.At(i)) != 0 {
			return false
		}
	}
	return x.Len() == y.Len()
}

// differs reports whether two readings, which may both be nil, differ after stage 0.
func (x *Staged) differs(y *Staged) bool {
	if x == nil || y == nil {
		return x != y
	}
	sameRule := func(p, q certify.Rule) bool { return p.Stage == q.Stage && sameChoices(p, q) }
	return !slices.EqualFunc(x.Rules, y.Rules, sameRule) || !slices.EqualFunc(x.Values, y.Values, sameNumbers)
}

// keysOf returns the keys that some row has, each once.
func keysOf(rows []*content.Node) (keys []string) {
	seen := map[string]bool{}
	for _, row := range rows {
		for i := 0; row.Kind == content.Dict && i < len(row.Items); i++ {
			if key := row.Items[i].Key; !seen[key] {
				seen[key] = true
				keys = append(keys, key)
			}
		}
	}
	return keys
}

// atStage returns a binder for one stage, whose states count from a number, or as the model does for nil.
func (b *binder) atStage(t int, statesFrom *int) *binder {
	one := *b
	if b.horizon.Horizon() > 0 {
		one.m = b.horizon.Stage(min(t, b.horizon.Horizon()-1))
	}
	one.actions = b.actions.of(one.m)
	one.StatesFrom = statesFrom
	one.Document = &content.Document{Name: b.Name, Prism: b.Prism, Sparse: b.Sparse} // no form that counts from 1
	one.Reachable = b.horizon.inScope != nil
	if one.Reachable {
		one.reached = b.horizon.inScope[t]
	}
	return &one
}

// placed puts the stage in front of an error, if there are several.
func (h *horizon) placed(err error, t int, several bool) error {
	if !several {
		return err
	}
	stage := "in the terminal row"
	if t < h.Horizon() {
		stage = "at stage " + h.StageName(t)
	}
	switch fault := err.(type) {
	case *misfit:
		fault.what = stage + ", " + fault.what
	case *mdp.InputError:
		fault.Err = fmt.Errorf("%s, %w", stage, fault.Err)
	}
	return err
}

// fitsRows reports whether a part may have so many rows: one for each stage, and perhaps one for the end.
func (b *binder) fitsRows(rows int) bool {
	n := b.horizon.Horizon()
	return rows > 0 && (rows == n || b.role == content.Values && rows == n+1)
}

// wrongStages returns the error for a part with another number of stages.
func (b *binder) wrongStages(rows int) error {
	n := b.horizon.Horizon()
	fault := fmt.Sprintf("there are %s in the %s, and the horizon is %d", phrase.Count(rows, "stage"), b.role, n)
	remedy := "check that the answer is for this horizon"
	if b.fitsRows(rows-1) || b.fitsRows(rows+1) {
		remedy = fmt.Sprintf("the horizon is off by one, since %d decisions are taken at the stages 0 to %d", n, n-1)
	}
	if b.role == content.Policy && rows == n+1 {
		remedy += "; if the last row only stands for the end, leave it out"
	}
	return b.Errorf(nil, "%s: %s", fault, remedy)
}
