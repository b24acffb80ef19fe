package bind

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
)

// stagesInMatrix returns the rows of an array by stage and state, or its columns if it is by state
// and stage. t is the table that it comes from, or nil. The results are those of [binder.locateStages].
func (b *binder) stagesInMatrix(src source, t *content.Table) (_ source, otherwise, err error) {
	n := src.entries
	hasTwoAxes := n.All(func(row *content.Node) bool { return !row.IsAtom() })
	axes := b.Axes
	if axes == "" && t != nil {
		axes = b.axesByHeading(t)
	}
	isSaid := b.Axes == StageRows || b.Axes == StageColumns
	if !hasTwoAxes || axes == StateRows || axes == ActionRows {
		return source{}, nil, nil
	}
	if b.isSingleRowOfShares(n) {
		return source{}, nil, nil
	}

	var fitting []source
	for _, way := range []string{StageRows, StageColumns} {
		if axes != "" && axes != way {
			continue
		}
		found, fits, err := b.stagesAlong(src, way)
		if err == nil && fits {
			fitting = append(fitting, found)
		} else if err != nil && otherwise == nil {
			otherwise = err
		}
	}
	switch {
	case len(fitting) == 0:
		return source{}, b.whyNoAxisFits(n, otherwise), nil
	case len(fitting) == 2 && !sameRows(fitting[0].stages, fitting[1].stages):
		return source{}, nil, b.undecided("the %s may have a row for each stage, or a row for each state: "+
			"give --answer-axes ns if the rows are stages, or --answer-axes sn if they are states", b.role)
	case !isSaid && b.mayBeShares(n, fitting[0]):
		return source{}, nil, b.undecided("the entries of the policy may be actions by stage, or probabilities for " +
			"every stage: give --policy-as actions or --policy-as probabilities")
	}
	src, err = b.withoutEmptyEnd(fitting[0])
	if err == nil && t != nil && b.role == content.Values {
		err = b.respellRows(t, src.stages)
	}
	return src, nil, err
}

// axesByHeading returns what the heading of the labels says of the rows, or "".
func (b *binder) axesByHeading(t *content.Table) string {
	label := slices.IndexFunc(t.Header, b.namesAxis)
	switch {
	case label < 0:
	case b.namesStages(t.Header[label]):
		return StageRows
	case content.RoleOf(t.Header[label]) == content.State:
		return StageColumns
	}
	return ""
}

// isSingleRowOfShares reports whether an array of two axes holds probabilities: the user says so, or a fraction does.
func (b *binder) isSingleRowOfShares(n *content.Node) bool {
	if b.role != content.Policy || b.PolicyAs == AsActions || !n.All(isFlat) {
		return false
	}
	mayBeAction := func(entry *content.Node) bool {
		return content.IsInteger(entry.Text) || b.actions.has(entry.Text) || !b.isNumber(entry.Text)
	}
	return b.PolicyAs == AsProbabilities || !n.All(func(row *content.Node) bool { return row.All(mayBeAction) })
}

// mayBeShares reports whether an array that fits as actions by stage can also be read as one policy
// with probabilities, as zeros and ones can.
func (b *binder) mayBeShares(n *content.Node, byStage source) bool {
	if b.role != content.Policy || b.PolicyAs != "" || !n.All(isFlat) {
		return false
	}
	if first := n.Items[0]; len(first.Items)*len(n.Items) > b.m.States()*len(b.actions.columns) {
		return false // it has more entries than such a policy
	}
	trial := *b
	trial.PolicyAs = AsProbabilities
	asShares, err := trial.read()
	if err != nil {
		return isUndecided(err)
	}
	asActions, err := trial.decideNumbering(byStage, nil)
	return err != nil || b.differ(asShares, asActions)
}

// stagesAlong takes one axis for the stages. fits is false if the other cannot be the states.
func (b *binder) stagesAlong(src source, way string) (_ source, fits bool, err error) {
	rows, words := src.entries, "a row for each stage"
	if way == StageColumns {
		if !rows.IsMatrix() {
			return source{}, false, nil
		}
		rows, words = rows.Transposed(), "a column for each stage"
	}
	if !rows.All(b.mayBeByState) {
		return source{}, false, nil
	}
	order := make([]int, len(rows.Items))
	for k := range order {
		order[k] = k
	}
	if rows.Kind == content.Dict {
		var reading string
		order, reading, err = b.orderStages(rows.Keys())
		words += ", " + reading
	}
	for _, k := range order {
		src.stages = append(src.stages, &rows.Items[k])
	}
	if err == nil && !b.fitsRows(len(order)) {
		src, err = b.withoutOnlyEmptyEnd(src)
	}
	src.place = strings.TrimPrefix(src.place+", "+words, ", ")
	return src, true, err
}

// withoutOnlyEmptyEnd is for rows that are too few or too many, unless the last is an empty one of a policy.
func (b *binder) withoutOnlyEmptyEnd(src source) (source, error) {
	rows := len(src.stages)
	if rows == 1 && b.role == content.Values {
		return src, nil // those of the first stage
	}
	if b.role != content.Policy || rows != b.horizon.Horizon()+1 {
		return source{}, b.wrongStages(rows)
	}
	return b.withoutEmptyEnd(src)
}

func (b *binder) mayBeByState(row *content.Node) bool {
	if row.Kind == content.Dict {
		return b.areStates(row.Keys())
	}
	return len(row.Items) == b.m.States()
}

// whyNoAxisFits returns the error for an array that can be read neither by stage nor as a single row.
// It returns nil for one with labels, of which the single row's own error says more.
func (b *binder) whyNoAxisFits(n *content.Node, ofStages error) error {
	if n.Kind == content.Dict && !slices.ContainsFunc(n.Keys(), content.IsInteger) || len(n.Items[0].Items) == 1 {
		return nil
	}
	if ofStages != nil || !n.IsMatrix() || n.Items[0].Kind == content.Dict {
		return ofStages
	}
	return b.Errorf(nil, "the shape of the %s is %d × %d, and there are %d stages and %d states: "+
		"give an array of stage by state",
		b.role, len(n.Items), len(n.Items[0].Items), b.horizon.Horizon(), b.m.States())
}

// sameRows reports whether two lists of rows have the same entries under the same keys.
func sameRows(x, y []*content.Node) bool {
	sameEntry := func(p, q content.Node) bool { return p.Key == q.Key && p.Spelling() == q.Spelling() }
	return slices.EqualFunc(x, y, func(p, q *content.Node) bool { return slices.EqualFunc(p.Items, q.Items, sameEntry) })
}

// respellRows is [binder.respell] for all stages at once.
func (b *binder) respellRows(t *content.Table, rows []*content.Node) error {
	together := content.Node{Kind: content.List}
	for _, row := range rows {
		together.Items = append(together.Items, *row) // which shares its entries
	}
	return b.respell(t, &together, false)
}

// orderStages returns, for each stage in turn, the place of its label, and how the labels were read.
// A label after the last stage is that of the end.
func (b *binder) orderStages(labels []string) (order []int, reading string, err error) {
	stages, reading := b.stagesByName(labels), "stages by name"
	if stages == nil {
		stages, reading, err = b.stagesByCount(labels)
	}
	if err != nil {
		return nil, "", err
	}
	if !b.fitsRows(len(labels)) && len(labels) != b.horizon.Horizon()+1 {
		if err := b.checkFirstStageAlone(stages); err != nil {
			return nil, "", err
		}
	}
	order = slices.Repeat([]int{-1}, len(labels))
	for k, t := range stages {
		if t >= 0 && t < len(order) {
			order[t] = k
		}
	}
	if t := slices.Index(order, -1); t >= 0 {
		return nil, "", b.missingStage(t)
	}
	return order, reading, nil
}

// checkFirstStageAlone is for too few stages or too many. It lets values pass that are only those of stage 0.
func (b *binder) checkFirstStageAlone(stages []int) error {
	if b.role == content.Values && slices.Equal(stages, []int{0}) {
		return nil
	}
	for t := range min(len(stages), b.horizon.Horizon()) {
		if !slices.Contains(stages, t) {
			return b.missingStage(t)
		}
	}
	return b.wrongStages(len(stages))
}

func (b *binder) missingStage(t int) error {
	if t >= b.horizon.Horizon() {
		return b.Errorf(nil, "a stage of the %s comes twice, or is past the horizon %d: check the stages", b.role, t)
	}
	return b.Errorf(nil, "stage %s is missing from the %s: give every stage", b.horizon.StageName(t), b.role)
}

// endWords are what a table may call the stage of the terminal values.
var endWords = []string{"terminal", "end", "final"}

// stagesByName returns the stage of each label, or nil unless all are names of stages, but for one for the end.
func (b *binder) stagesByName(labels []string) []int {
	h := b.horizon
	if !h.Staged() || h.StageName(0) == "0" && h.StageName(h.Horizon()-1) == strconv.Itoa(h.Horizon()-1) {
		return nil // the stages are only counted
	}
	named := map[string]int{}
	for t := range h.Horizon() {
		named[canonicalLabel(h.StageName(t))] = t
	}
	last, isNumber := content.Integer(h.StageName(h.Horizon() - 1))
	stages := make([]int, len(labels))
	for k, label := range labels {
		t, isName := named[canonicalLabel(label)]
		number, isInteger := content.Integer(label)
		switch {
		case isName:
			stages[k] = t
		case slices.Contains(endWords, table.Key(label)), isNumber && isInteger && number > last:
			stages[k] = h.Horizon()
		default:
			return nil
		}
	}
	if !slices.ContainsFunc(stages, func(t int) bool { return t < h.Horizon() }) {
		return nil
	}
	return stages
}

// canonicalLabel spells 60.0 as 60, and takes off what guards a name in a spreadsheet.
func canonicalLabel(label string) string {
	if number, ok := content.Integer(label); ok {
		return strconv.Itoa(number)
	}
	return string(table.Name([]byte(label)))
}

// stagesByCount reads labels that count the stages from 0, or from 1 if none is 0.
func (b *binder) stagesByCount(labels []string) (stages []int, reading string, err error) {
	from := 1
	for _, label := range labels {
		number, ok := content.Integer(label)
		isCount := ok && number >= 0
		if !isCount && !slices.Contains(endWords, table.Key(label)) {
			return nil, "", b.Errorf(nil, "the problem has no stage %s: "+
				"give the names of the stages, or count them from 0", textin.Quote(label))
		}
		if ok && number == 0 {
			from = 0
		}
	}
	if len(labels) < b.horizon.Horizon() && len(labels) > 1 {
		from = 0 // too few to tell that they count from 1, so stage 0 is missing
	}
	for _, label := range labels {
		number, ok := content.Integer(label)
		if !ok {
			number = b.horizon.Horizon() + from
		}
		stages = append(stages, number-from)
	}
	return stages, fmt.Sprintf("stages counted from %d", from), nil
}
