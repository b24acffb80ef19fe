package bind

import (
	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/textin"
)

// isStormJSON reports whether n is a scheduler: a list of {"s": state, "c": choices}.
func isStormJSON(n *content.Node) bool {
	if n.Kind != content.List || len(n.Items) == 0 {
		return false
	}
	return n.Items[0].Member("s") != nil && n.Items[0].Member("c") != nil
}

func (b *binder) stormJSON(n *content.Node) (*attempt, error) {
	scheduler := &content.Scheduler{}
	for i := range n.Items {
		entry := &n.Items[i]
		state, choices := entry.Member("s"), entry.Member("c")
		hasChoices := choices != nil && (choices.Kind == content.List || choices.Text == "undefined")
		switch {
		case entry.Member("m") != nil || entry.Member("memory-updates") != nil:
			return nil, b.Errorf(entry, "the scheduler has memory, and only memoryless ones can be audited")
		case state == nil || !hasChoices:
			return nil, b.Errorf(entry, `each entry needs "s", and "c" with a list of choices or "undefined"`)
		case len(choices.Items) == 0:
			continue
		}
		decision, err := b.stormJSONDecision(state, choices)
		if err != nil {
			return nil, err
		}
		scheduler.Decisions = append(scheduler.Decisions, decision)
	}
	b.place = append(b.place, "Storm's scheduler")
	return b.stormScheduler(scheduler)
}

// stormJSONDecision reads the choices of one state. Their index counts over the whole
// model, so it tells the state too.
func (b *binder) stormJSONDecision(state, choices *content.Node) (content.Decision, error) {
	d := content.Decision{Line: int(choices.Line), State: -1, Variables: variablesIn(state)}
	if state.IsAtom() {
		index, ok := content.Integer(state.Text)
		if !ok || index < 0 {
			return d, b.Errorf(state, "expected the number or the variables of a state, and found %s",
				textin.Quote(state.Text))
		}
		d.State = index
	}
	for i := range choices.Items {
		c := &choices.Items[i]
		index, share := c.Member("index"), c.Member("prob")
		if index == nil || share == nil {
			return d, b.Errorf(c, `a choice needs "index" and "prob"`)
		}
		action, ok := content.Integer(index.Text)
		if !ok || action < 0 || action >= b.m.Actions() {
			return d, b.Errorf(index, "the model has no choice %s: %s", textin.Quote(index.Text), otherModel)
		}
		owner := b.m.StateOf(action)
		if d.State >= 0 && d.State != owner {
			return d, b.Errorf(c, "choice %d belongs to state %q in the model, "+
				"which is not what the scheduler says: %s", action, b.m.StateName(owner), otherModel)
		}
		d.State = owner
		first, _ := b.m.ActionRange(owner)
		choice := content.Choice{Position: action - first, Probability: share.Spelling()}
		if labels := c.Member("labels"); labels != nil {
			choice.Labels = labels.Spellings()
		}
		d.Choices = append(d.Choices, choice)
	}
	return d, nil
}

func variablesIn(state *content.Node) map[string]string {
	variables := map[string]string{}
	for _, item := range state.Items {
		variables[item.Key] = item.Text
	}
	return variables
}

// isStormResult reports whether n is a list of {"s": state, "v": value, "l": labels}.
func isStormResult(n *content.Node) bool {
	return n.Kind == content.List && n.All(func(entry *content.Node) bool {
		return entry.Member("s") != nil && entry.Member("v") != nil && entry.All(func(item *content.Node) bool {
			return item.Key == "s" || item.Key == "v" || item.Key == "l"
		})
	})
}

// stormResult returns the values of a result by state.
func (b *binder) stormResult(n *content.Node) (source, error) {
	values := &content.Node{Kind: content.Dict}
	src := source{entries: values, place: "Storm's result"}
	var byVariables *variablesIndex
	for i := range n.Items {
		state, value := n.Items[i].Member("s"), n.Items[i].Member("v")
		key := state.Text
		switch {
		case state.IsAtom():
		case b.m.Valuation(0) == "":
			values.Kind = content.List // Storm lists its states in order
		default:
			if byVariables == nil {
				byVariables = b.indexByVariables()
			}
			variables := variablesIn(state)
			s, ok := byVariables.states[byVariables.key(variables)]
			if !ok || s < 0 || !b.hasVariables(s, variables) {
				return src, b.Errorf(state, "the model has no one state with these variables: %s", otherModel)
			}
			key = b.m.StateName(s)
		}
		values.Items = append(values.Items, content.Keyed(key, *value))
	}
	return src, nil
}
