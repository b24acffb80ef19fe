package tables

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/unread"
	"dmdpcert/mdp/modelfile/internal/weighted"
)

// choose finds the parts of the transitions and of the rewards: as the user names
// them, or else by their headers, or else by their names.
func (r *reader) choose() error {
	r.findRates()
	if err := r.takeOptions(); err != nil {
		return err
	}
	r.setMasksAside()
	if len(r.parts) == 1 && len(r.transitions)+len(r.rewards) == 0 {
		r.chooseOnly()
		return nil
	}
	wantsOne := len(r.transitions) == 1 && r.transitions[0].kind == csvfile.Complete
	if len(r.rewards) == 0 {
		r.rewards = r.take(func(p *part) bool { return p.isRewards() && !(p.optional && wantsOne) })
	}
	if len(r.transitions) == 0 && r.options.Columns == "" {
		r.transitions = r.take(func(p *part) bool { return p.kind != csvfile.Bare && p.kind != csvfile.Rewards })
	}
	r.chooseByPosition()
	if len(r.transitions) == 0 {
		r.transitions = r.take((*part).hasNumbers)
	}
	r.applyColumns()
	return r.checkChoice()
}

// findRates takes the tables with a column of rates for transitions, unless some table has probabilities.
func (r *reader) findRates() {
	hasProbabilities := func(p *part) bool { return p.kind != csvfile.Bare && p.kind != csvfile.Rewards }
	if slices.ContainsFunc(r.parts, hasProbabilities) {
		return
	}
	for _, p := range r.parts {
		if kind, ok := csvfile.RateKind(p.head, p.Delimiter); ok {
			p.kind = kind
		}
	}
}

// takeOptions reads the axes, and takes the parts that the user named.
func (r *reader) takeOptions() error {
	o := &r.options
	if err := o.ParseAxes(); err != nil {
		return r.file.Errorf("%w", err)
	}
	if o.Transitions != "" {
		r.transitions = r.takeNamed(o.Transitions)
		if r.transitions == nil {
			return r.file.Errorf("--transitions has %q: give one or more of %s, with commas between them",
				o.Transitions, partNames(r.parts))
		}
	}
	if err := r.findSum(); err != nil {
		return r.file.Errorf("%w", err)
	}
	// --reward names a part or, failing that, a column.
	if o.Reward != "" && len(r.parts)+len(r.transitions) > 1 {
		r.rewards = r.takeNamed(o.Reward)
		if r.rewards != nil { // the other terms of a sum are read in their turn
			r.take(func(p *part) bool { return slices.ContainsFunc(o.RewardNames(), p.isCalled) })
		}
		if r.rewards != nil && !csvfile.HasColumn(r.rewards[0].head, o.Reward) {
			o.Reward = ""
		}
	}
	return nil
}

// findSum looks for the terms of --reward among the parts, their columns, and the keys that were passed over.
func (r *reader) findSum() error {
	if !weighted.MayBeSum(r.options.Reward) {
		return nil
	}
	var names []string
	var tests []func(name string) bool
	for _, p := range slices.Concat(r.transitions, r.parts) {
		header, hasColumn := csvfile.RewardNames(p.head, p.Delimiter, p.kind)
		if p.kind == csvfile.Bare {
			header = []string{p.name}
		}
		names = append(names, header...)
		tests = append(tests, hasColumn)
		if len(r.parts)+len(r.transitions)+len(r.unread) > 1 {
			tests = append(tests, p.isCalled)
		}
	}
	for _, member := range r.unread {
		names = append(names, member.Name)
		tests = append(tests, func(name string) bool { return name == member.Name })
	}
	has := func(name string) bool {
		return slices.ContainsFunc(tests, func(test func(string) bool) bool { return test(name) })
	}
	hasAll := func(list string) bool {
		return has(list) || !slices.ContainsFunc(strings.Split(list, ","), func(name string) bool { return !has(name) })
	}
	return r.options.FindSum(hasAll, phrase.List(names))
}

// setMasksAside takes the parts that the user asked to leave out, and those that are called
// as masks are, lest they pass for rewards or for the matrix of an action.
func (r *reader) setMasksAside() {
	r.take(func(p *part) bool { return unread.Ignored(p.name, r.options) })
	isMask := func(p *part) bool {
		isBare := p.kind == csvfile.Bare && roleOf(p.name) == unknown
		return p.optional && isBare && unread.NamesMask(p.name)
	}
	for _, p := range r.take(isMask) {
		r.unread = append(r.unread, unread.Member{Name: p.name, File: r.file.Name, Empty: len(p.head) == 0})
	}
}

// chooseOnly takes the only part as the transitions. Without a header it is a matrix only
// if the options say so: a model needs rewards, so otherwise it is a table that lacks one.
func (r *reader) chooseOnly() {
	only := r.parts[0]
	r.transitions = r.parts
	isMatrix := only.array != nil || r.options.Axes != "" || r.options.DropsRewards()
	lacksHeader := only.kind == csvfile.Bare && !isMatrix
	if r.options.Columns != "" || only.kind == csvfile.Rewards || lacksHeader {
		only.kind = csvfile.Transitions
	}
}

// chooseByPosition takes the last part as the rewards, if nothing else can be them
// and it cannot be the matrix of one more action.
func (r *reader) chooseByPosition() {
	left := slices.DeleteFunc(slices.Clone(r.parts), func(p *part) bool { return !p.hasNumbers() })
	hasRewardColumn := r.options.Columns != "" && csvfile.ListsRewards(r.options.Columns)
	if len(r.rewards) > 0 || len(left) == 0 || hasRewardColumn {
		return
	}
	last := left[len(left)-1]
	needsRewards := len(r.transitions) > 0 && r.transitions[0].kind != csvfile.Complete
	isLast := needsRewards && len(left) == 1 && !last.optional
	isListed := r.options.RewardColumns != "" && len(left)+len(r.transitions) > 1
	if isLast || isListed {
		r.rewards = r.take(func(p *part) bool { return p == last })
	}
}

// applyColumns gives the parts the kinds that --columns and --reward-columns imply.
func (r *reader) applyColumns() {
	for _, p := range r.transitions {
		if r.options.Columns != "" && p.array == nil {
			p.kind = csvfile.Transitions
		}
	}
	for _, p := range r.rewards {
		if (r.options.RewardColumns != "" || p.kind != csvfile.Bare) && p.array == nil {
			p.kind = csvfile.Rewards
		}
	}
}

func (r *reader) checkChoice() error {
	if len(r.transitions) == 0 {
		return r.file.Errorf("there are no transitions: give their file too, "+
			"or name their sheet or key with --transitions%s", r.example)
	}
	first := r.transitions[0]
	if i := slices.IndexFunc(r.parts, func(p *part) bool { return !p.optional }); i >= 0 {
		return r.parts[i].Errorf("it is not clear what this file adds to %s: "+
			"leave it out or, if it holds the rewards, give --reward %s", first.Name, r.parts[i].name)
	}
	for _, p := range r.transitions[1:] {
		if p.kind != first.kind || p.kind == csvfile.Complete || p.kind == csvfile.Wide {
			return p.Errorf("both this and %s hold transitions: "+
				"give one model at a time, or pick one with --transitions NAME",
				first.Name)
		}
	}
	if err := r.checkRewards(); err != nil {
		return err
	}
	if len(r.parts) > 0 {
		r.b.Notice("sheets or keys that were not read: " + partNames(r.parts))
	}
	return nil
}

func (r *reader) checkRewards() error {
	first := r.transitions[0]
	if len(r.rewards) == 0 {
		mayBeRewards := func(p *part) bool { return p.hasNumbers() && roleOf(p.name) != transitions }
		hasCandidate := slices.ContainsFunc(slices.Concat(r.transitions[1:], r.parts), mayBeRewards)
		mayHaveRewardColumn := first.kind == csvfile.Complete || first.kind == csvfile.Wide
		optionsSettle := r.options.Reward != "" || r.options.DropsRewards() || csvfile.ListsRewards(r.options.Columns)
		if !hasCandidate || mayHaveRewardColumn || optionsSettle {
			return nil
		}
		return r.file.Errorf("nothing is called R, rewards or costs: give the rewards too or, if they are here " +
			"under another name, give that name with --reward NAME")
	}
	if first.kind == csvfile.Complete {
		return errRewardsTwice(first, r.rewards[0])
	}
	// Several parts are the rewards of one action each, and only then are they called alike.
	for _, p := range r.rewards[1:] {
		if p.kind != csvfile.Bare || r.rewards[0].kind != csvfile.Bare || !calledAlike(p.name, r.rewards[0].name) {
			return p.Errorf("both this and %s hold rewards or costs: pick one with --reward NAME", r.rewards[0].Name)
		}
	}
	return nil
}

func errRewardsTwice(transitions, rewards *part) error {
	remedy := "leave one out"
	if rewards.optional {
		remedy = fmt.Sprintf("remove one, or give --transitions %q to read that table alone", transitions.name)
	}
	return rewards.Errorf("this holds rewards, and so does a column of %s: %s", transitions.Name, remedy)
}

// take removes the parts that pass a test from r.parts, and returns them.
func (r *reader) take(test func(*part) bool) (taken []*part) {
	r.parts = slices.DeleteFunc(r.parts, func(p *part) bool {
		if test(p) {
			taken = append(taken, p)
			return true
		}
		return false
	})
	return taken
}

// takeNamed takes the parts in a list of names, in its order, or none unless each name is that of one part.
func (r *reader) takeNamed(list string) (named []*part) {
	for name := range strings.SplitSeq(list, ",") {
		found := slices.DeleteFunc(slices.Clone(r.parts), func(p *part) bool { return !p.isCalled(name) })
		if len(found) != 1 || slices.Contains(named, found[0]) {
			return nil
		}
		named = append(named, found[0])
	}
	for _, p := range named {
		p.placed = true
	}
	r.take(func(p *part) bool { return slices.Contains(named, p) })
	return named
}

func (p *part) isCalled(name string) bool {
	return p.name == name || p.Name == name || filepath.Base(p.Name) == name
}

func (p *part) isRewards() bool {
	role := roleOf(p.name)
	return p.kind == csvfile.Rewards || p.kind == csvfile.Bare && role.pays()
}

// hasNumbers tells a part that may belong to the model from a sheet of notes, which
// has no two lines that end in a number.
func (p *part) hasNumbers() bool {
	isSheet := p.optional && p.array == nil
	isUnexplained := p.kind == csvfile.Bare && roleOf(p.name) == unknown
	if !isSheet || !isUnexplained {
		return true
	}
	count := 0
	for line := range bytes.Lines(p.head) {
		line = bytes.TrimRight(line, ",\n")
		if len(line) > 0 && line[len(line)-1] != '"' { // a sheet's texts are in quotes
			count++
		}
	}
	return count > 1
}

func partNames(parts []*part) string {
	var names []string
	for _, p := range parts {
		names = append(names, p.name)
	}
	return phrase.List(names)
}
