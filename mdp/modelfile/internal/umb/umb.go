// Package umb reads the Unified Markov Binary format: a tar archive of an index
// and little-endian arrays.
package umb

import (
	"archive/tar"
	"cmp"
	"context"
	"errors"
	"slices"

	"dmdpcert/internal/trusted/marks"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/source"
)

// The members of an archive, and the parts of their names.
const (
	indexName           = "index.json"
	stateToChoices      = "state-to-choices.bin"
	choiceToBranches    = "choice-to-branches.bin"
	branchToTarget      = "branch-to-target.bin"
	branchToProbability = "branch-to-probability.bin"
	stateToExitRate     = "state-to-exit-rate.bin"
	stateIsInitial      = "state-is-initial.bin"
	actions             = "actions/choices/"
	valuations          = "valuations/states/"
	values              = "values.bin"
	stringMapping       = "string-mapping.bin"
	stringData          = "strings.bin"
	valuationData       = "valuations.bin"
	valuationClass      = "valuation-to-class.bin"
)

func labelMember(label annotation) string {
	return "annotations/aps/" + label.id + "/states/" + values
}

// rewardMember names the rewards on "states", "choices" or "branches".
func rewardMember(reward annotation, entity string) string {
	return "annotations/rewards/" + reward.id + "/" + entity + "/" + values
}

const exportAgain = "export the model again"

type reader struct {
	b       *mdp.Builder
	name    string // of the file
	options source.Options
	index   index
	sizes   map[string]int // of the members that are needed; nil before the index is read
	members map[string][]byte
	budget  int64 // the bytes that are left for members of any size

	states, choices, branches int
	reward                    *annotation // the chosen one, or nil
}

// Read reads into b an archive that is positioned at its first member.
func Read(
	ctx context.Context, b *mdp.Builder, name string, archive *source.Archive, first *tar.Header,
	options source.Options,
) error {
	r := &reader{b: b, name: name, options: options}
	err := r.read(ctx, archive, first)
	if _, placed := errors.AsType[*mdp.InputError](err); err != nil && !placed {
		return &mdp.InputError{File: name, Err: err}
	}
	return err
}

func (r *reader) read(ctx context.Context, archive *source.Archive, first *tar.Header) error {
	if err := r.load(archive, first); err != nil {
		return err
	}
	if err := r.readChoices(ctx); err != nil {
		return err
	}
	if err := r.readLabels(ctx); err != nil {
		return err
	}
	if err := r.readValuations(ctx); err != nil {
		r.b.Notice("the variables of the states do not fit index.json, and were not kept: refer to states by number")
	}
	return ctx.Err()
}

// readLabels reads the labels and the initial states, which get the label "init" as in other formats.
func (r *reader) readLabels(ctx context.Context) error {
	labels := r.index.Annotations.Labels
	initial := r.set(stateIsInitial)
	choices.SetInitial(r.b, initial)
	if len(initial) > 0 && !slices.Contains(labels.names(), "init") {
		r.label(initial, "init")
	}
	count := 0
	for _, label := range labels {
		states := r.set(labelMember(label))
		count += len(states)
		if err := cmp.Or(ctx.Err(), r.b.CheckSize(0, count)); err != nil {
			return err
		}
		r.label(states, label.name())
	}
	return nil
}

func (r *reader) label(states []int, name string) {
	labels := &marks.Of(r.b).Labels
	label := labels.Declare(name)
	for _, s := range states {
		labels.Add(r.b.Numbered(s), label)
	}
}
