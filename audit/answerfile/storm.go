package answerfile

import (
	"regexp"
	"strings"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/textin"
)

var (
	stormBanner = regexp.MustCompile(`^\s*_{20,}\n.*scheduler`)
	// A state, perhaps its variables, the position of its choice, and perhaps labels.
	stormChoice = choiceSyntax{
		line:    regexp.MustCompile(`^(\d+)(?::? *\[.*\])?\s+(\d+|undefined)\.?(?:\s*\{.*\})?$`),
		skip:    regexp.MustCompile(`^_+$|memoryless.*scheduler|^model state:|^Skipped \d+`),
		example: "a state and one choice, of a memoryless deterministic scheduler; export others as JSON",
		from:    new(0),
	}
)

// isScheduler reports whether n is Storm's JSON: a list of {"s": state, "c": choices}.
func isScheduler(n *node) bool {
	return n.kind == pylit.List && len(n.items) > 0 && n.items[0].member("s") != nil && n.items[0].member("c") != nil
}

func (b *policyBinding) scheduler(n *node) error {
	seen := make([]bool, b.m.States())
	for i := range n.items {
		entry := &n.items[i]
		choices := entry.member("c")
		switch {
		case entry.member("m") != nil || entry.member("memory-updates") != nil:
			return b.errorf(entry, "the scheduler has memory, and only memoryless ones can be audited")
		case choices == nil || entry.member("s") == nil || choices.kind != pylit.List && choices.text != "undefined":
			return b.errorf(entry, `an entry of a scheduler needs "s", and "c" with a list of choices or "undefined"`)
		case len(choices.items) == 0:
			continue
		}
		s, err := b.stormChoices(entry.member("s"), choices)
		if err != nil {
			return err
		}
		if seen[s] {
			return b.errorf(entry, "state %q is given twice: remove one", b.m.StateName(s))
		}
		seen[s] = true
		if err := b.normalize(s, entry); err != nil {
			return err
		}
	}
	return nil
}

// stormChoices reads the choices of one state, and returns the state. Their index
// counts over the whole model, so the state and the labels are only cross-checked.
func (b *policyBinding) stormChoices(state, choices *node) (s int, err error) {
	const mend = "give the model that was exported with this scheduler"
	for i := range choices.items {
		choice := &choices.items[i]
		index, share := choice.member("index"), choice.member("prob")
		if index == nil || share == nil {
			return 0, b.errorf(choice, `a choice needs "index" and "prob"`)
		}
		a, ok := integer(index.text)
		if !ok || a < 0 || a >= b.m.Actions() {
			return 0, b.errorf(index, "the index %s is not one of the model's %d choices: %s", textin.Quote(index.text), b.m.Actions(), mend)
		}
		owner := b.m.StateOf(a)
		if i > 0 && owner != s || !b.describes(state, owner) || !b.labelled(choice.member("labels"), owner, a) {
			return 0, b.errorf(choice, "choice %d is action %q of state %q in the model, which is not what the scheduler says: %s", a, b.m.ActionName(a), b.m.StateName(owner), mend)
		}
		if s = owner; b.shares.At(a).Sign() != 0 {
			return 0, b.errorf(choice, "choice %d is given twice: remove one", a)
		}
		if err := b.share(s, a, share); err != nil {
			return 0, err
		}
	}
	return s, nil
}

// describes reports whether an index or some variables agree with what is known of state s.
func (b *policyBinding) describes(state *node, s int) bool {
	if state.kind == pylit.Atom {
		index, ok := integer(state.text)
		return ok && index == s
	}
	bit := strings.NewReplacer("true", "1", "false", "0")
	for pair := range strings.SplitSeq(b.m.Valuation(s), ",") {
		name, value, _ := strings.Cut(pair, "=")
		if given := state.member(name); given != nil && given.text != value && bit.Replace(given.text) != bit.Replace(value) {
			return false
		}
	}
	return true
}

// labelled reports whether no label belongs to another action of the state than a.
func (b *policyBinding) labelled(labels *node, s, a int) bool {
	if labels == nil || len(labels.items) != 1 || b.actions.numbered {
		return true
	}
	other, ok := b.m.FindAction(s, labels.items[0].text)
	return !ok || other == a
}
