package bind

import (
	"cmp"
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/phrase"
)

// locateStages returns the row of each stage, if the part has those. If it does not, and it has two
// axes, otherwise says why they do not fit: that is the error unless it can be read as a single row.
func (b *binder) locateStages() (src source, otherwise, err error) {
	trial := *b // locating notes what it finds, and a single row is located afresh
	src, otherwise, err = trial.findStages()
	if src.stages != nil {
		*b = trial
	}
	return src, otherwise, err
}

func (b *binder) findStages() (src source, otherwise, err error) {
	t, p := b.Table, path{}
	if t == nil {
		p, t, err = b.descend()
		if err != nil {
			return source{}, nil, nil // it is no file by stage, so the other reading reports it
		}
	}
	if t == nil {
		return b.stagesInTree(p)
	}
	t = b.withMatrixHeader(t)
	column, err := b.stageColumn(t)
	if err != nil {
		return source{}, nil, err
	}
	if column >= 0 && !b.isByStageAndState(t, column) && (t.Column(content.State) >= 0 || !t.Distinct(column)) {
		src, err = b.stagesInColumn(t, column)
		return src, nil, err
	}
	if state := t.Column(content.State); state >= 0 && !t.Distinct(state) && t.Column(content.Probability) < 0 {
		const complaint = "a state comes twice, and no column is named for the stage: call the column stage"
		return source{}, b.Errorf(nil, complaint), nil
	}
	src, otherwise, err = b.stagesInMatrix(source{entries: b.matrixOf(t)}, t)
	if otherwise == nil && column >= 0 && !b.areStates(columnTexts(t, column)) {
		otherwise = b.Errorf(nil, "the columns %s are not the stage and the states: give one for each state, "+
			"or the columns stage, state and action or value", phrase.List(t.Header))
	}
	return src, otherwise, err
}

func columnTexts(t *content.Table, column int) []string {
	texts := make([]string, len(t.Rows))
	for row := range texts {
		texts[row] = t.Cell(row, column).Text
	}
	return texts
}

// stageHeadings are the usual names of a column of stages, as [table.Key] spells them.
var stageHeadings = strings.Fields(`stage stages t time timestep step period epoch decisionepoch
	age year quarter month week day hour round k n h`)

// stageColumn returns the column that may hold the stage, or -1.
func (b *binder) stageColumn(t *content.Table) (int, error) {
	for _, names := range [][]string{{table.Key(b.StageColumn)}, stageHeadings[:1], stageHeadings} {
		var found []string
		for _, heading := range t.Header {
			if heading != "" && slices.Contains(names, table.Key(heading)) && !b.isKnown(heading) {
				found = append(found, heading)
			}
		}
		if len(found) > 1 {
			return -1, b.undecided("each of the columns %s may hold the stage: call the one that does stage",
				phrase.List(found))
		}
		if len(found) == 1 {
			return slices.Index(t.Header, found[0]), nil
		}
	}
	return -1, nil
}

// isByStageAndState reports whether a table has a column for each state, besides that of the stage.
func (b *binder) isByStageAndState(t *content.Table, stage int) bool {
	return len(t.Header) == b.m.States()+1 && b.areStates(slices.Concat(t.Header[:stage], t.Header[stage+1:]))
}

// stagesInColumn reads a table with a line for each stage and state, as one table for each stage.
func (b *binder) stagesInColumn(t *content.Table, column int) (source, error) {
	var labels []string
	parts := map[string]*content.Table{}
	header := slices.Delete(slices.Clone(t.Header), column, column+1)
	for i, row := range t.Rows {
		label := t.Cell(i, column).Text
		if label == "" {
			return source{}, b.Errorf(&row, "the stage is empty: give one on every line")
		}
		if parts[label] == nil {
			labels = append(labels, label)
			parts[label] = &content.Table{Header: header, Delimiter: t.Delimiter, Exact: t.Exact}
		}
		row.Items = slices.Concat(row.Items[:column], row.Items[column+1:])
		parts[label].Rows = append(parts[label].Rows, row)
	}
	order, reading, err := b.orderStages(labels)
	if err != nil {
		return source{}, err
	}
	var src source
	for _, k := range order {
		found, err := b.locateInTable(parts[labels[k]])
		switch {
		case err != nil:
			return source{}, err
		case len(found) > 1:
			return source{}, b.severalSources(found)
		case src.stages != nil && found[0].place != src.place:
			return source{}, b.several("columns", []string{src.name, found[0].name})
		}
		src.place, src.name = found[0].place, found[0].name
		src.stages = append(src.stages, found[0].entries)
	}
	src.place = strings.TrimPrefix(src.place+", "+reading+" in "+place(t, column), ", ")
	return b.withoutEmptyEnd(src)
}

// withoutEmptyEnd drops a row for the end from a policy, if it takes no action.
func (b *binder) withoutEmptyEnd(src source) (source, error) {
	n := b.horizon.Horizon()
	if b.role != content.Policy || len(src.stages) <= n {
		return src, nil
	}
	isEmpty := func(entry *content.Node) bool {
		return entry.IsAtom() && (content.IsUndecided(entry.Text) || entry.Text == "-1" && !b.actions.has("-1"))
	}
	if !src.stages[n].All(isEmpty) {
		return source{}, b.wrongStages(len(src.stages))
	}
	src.stages = src.stages[:n]
	return src, nil
}

// withMatrixHeader finds the header of a matrix, which the parser misses if it names no role. Titles may stand above it.
func (b *binder) withMatrixHeader(t *content.Table) *content.Table {
	first := slices.IndexFunc(t.Rows, func(row content.Node) bool { return len(row.Items) > 1 })
	if t.Header != nil || first < 0 || !b.isHeaderOfMatrix(t.Rows[first].Spellings()) {
		return t
	}
	headed := *t
	headed.Header, headed.Rows = t.Rows[first].Spellings(), t.Rows[first+1:]
	return &headed
}

// matrixOf returns the cells of a table in rows, with the labels that it has for those and for its columns.
func (b *binder) matrixOf(t *content.Table) *content.Node {
	label := slices.IndexFunc(t.Header, b.namesAxis)
	headings := t.Header
	if label >= 0 {
		headings = slices.Delete(slices.Clone(headings), label, label+1)
	}
	if content.AreCounted(headings) {
		headings = nil
	}
	matrix := content.Node{Kind: content.List}
	var labels []string
	for i, row := range t.Rows {
		entries := content.Node{Kind: content.List, Line: row.Line}
		for column := range max(len(row.Items), len(t.Header)) {
			if column == label {
				labels = append(labels, t.Cell(i, column).Text)
			} else {
				entries.Items = append(entries.Items, t.Cell(i, column))
			}
		}
		matrix.Items = append(matrix.Items, content.Named(entries, headings))
	}
	return new(content.Named(matrix, labels))
}

// namesAxis reports whether a heading says that its column labels the rows.
func (b *binder) namesAxis(heading string) bool {
	isAxis := b.namesStages(heading) || content.RoleOf(heading) == content.State || content.IsIndex(heading)
	return isAxis && !b.isKnown(heading)
}

func (b *binder) namesStages(heading string) bool {
	key := table.Key(heading)
	return key != "" && (key == table.Key(b.StageColumn) || slices.Contains(stageHeadings, key))
}

// isHeaderOfMatrix reports whether a first row, which names no role, names the stages' column or the states.
func (b *binder) isHeaderOfMatrix(cells []string) bool {
	namesState := func(text string) bool { return content.IsName(text) && b.isState(text) && !b.actions.has(text) }
	namesAxis := func(text string) bool { return content.IsName(text) && b.namesAxis(text) }
	return slices.ContainsFunc(cells, namesAxis) || all(cells, namesState)
}

// hasStageKeys reports whether a dictionary has a member for each of some stages, and so none for a part.
func (b *binder) hasStageKeys(n *content.Node) bool {
	return b.horizon != nil && (all(n.Keys(), content.IsInteger) || b.stagesByName(n.Keys()) != nil)
}

// stagesInTree reads an array, or nested lists or dictionaries.
func (b *binder) stagesInTree(p path) (src source, otherwise, err error) {
	if p.parent != nil && b.role == content.Policy {
		if cmp.Or(p.parent.Member("schedule"), p.parent.Member("changes")) != nil {
			return source{}, nil, b.notPlain() // its member "policy" is only that of stage 0
		}
		isOwnTable := p.parent.Member("summary") != nil && p.parent.Member("policy_names") != nil
		areCounts := b.actions.numbered && b.actions.least >= 0
		if isOwnTable && !areCounts {
			b.ActionsBy = cmp.Or(b.ActionsBy, ByPosition)
		}
	}
	if b.checkRead(p.node) != nil {
		return source{}, nil, nil // the other reading reports it
	}
	if p.parent != nil && p.parent.Member("axes") != nil {
		ways := map[string]string{"(stage, state)": StageRows, "(state, stage)": StageColumns}
		b.Axes = cmp.Or(ways[p.parent.Member("axes").Spelling()], b.Axes)
	}
	src, otherwise, err = b.stagesInMatrix(source{entries: b.withoutPairKeys(p.node), place: p.words()}, nil)
	if p.parent == nil || src.stages == nil {
		return src, otherwise, err
	}
	if err := b.checkStagesBeside(p); err != nil {
		return source{}, nil, err
	}
	for t, row := range src.stages {
		named := *row
		named.Key = p.node.Key
		ordered, err := b.withOrder(source{entries: &named}, p.parent)
		if err != nil {
			return source{}, nil, err
		}
		src.stages[t] = ordered.entries
	}
	return src, nil, nil
}

// withoutPairKeys nests a dictionary whose keys are pairs such as (stage, state), and returns any other node as it is.
func (b *binder) withoutPairKeys(n *content.Node) *content.Node {
	if n.Kind != content.Dict || b.areStates(n.Keys()) {
		return n
	}
	var groups grouping
	for _, entry := range n.Items {
		inside, isTuple := strings.CutPrefix(entry.Key, "(")
		first, second, isPair := strings.Cut(strings.TrimSuffix(inside, ")"), ", ")
		if !isTuple || !isPair {
			return n
		}
		groups.add(first, second, entry)
	}
	return groups.node()
}

// checkStagesBeside refuses a list of stages beside an array, unless it is in the problem's order.
func (b *binder) checkStagesBeside(p path) error {
	list := p.parent.Member("stages")
	if list == nil || list.Kind != content.List {
		return nil
	}
	order, _, err := b.orderStages(list.Spellings())
	if err == nil && !slices.IsSorted(order) {
		return b.Errorf(list, `the member "stages" is not in increasing order: sort the %s by stage`, b.role)
	}
	return err
}
