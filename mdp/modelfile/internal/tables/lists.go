package tables

import (
	"fmt"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/join"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// readLists reads transitions that are listed by name, with rewards that are given apart.
func (r *reader) readLists() (source.Review, error) {
	if err := r.refuseIdle("a table of transitions", "--axes"); err != nil {
		return source.Review{}, err
	}
	parts, actions := byAction(r.transitions)
	list := &join.List{File: fileNames(parts), ActionsOrdered: len(parts) > 1}
	if parts[0].kind == csvfile.Wide {
		return r.readWide(list)
	}
	options := r.options
	options.Reward = "" // it is about the rewards' own table
	for i, p := range parts {
		if err := csvfile.Collect(r.b, p.File, options, list, actions[i]); err != nil {
			return source.Review{}, err
		}
	}
	if len(parts) > 1 {
		r.b.Notice(fmt.Sprintf("the transitions were read from %s, with the actions %s",
			list.File, phrase.List(list.Actions.List)))
		for i := range list.Lines {
			list.Lines[i].Number = 0 // it would not say which file
		}
	}
	return r.join(list, nil)
}

func (r *reader) readWide(list *join.List) (source.Review, error) {
	if err := r.refuseIdle("a table with a column for each successor", "--outcome --ignore-terminated"); err != nil {
		return source.Review{}, err
	}
	options := r.options
	if len(r.rewards) > 0 {
		options.Reward = ""
	}
	wide := r.transitions[0]
	own, err := csvfile.ReadWide(r.b, wide.File, options, list)
	if err != nil {
		return source.Review{}, err
	}
	if own != nil && len(r.rewards) > 0 {
		return source.Review{}, errRewardsTwice(wide, r.rewards[0])
	}
	return r.join(list, own)
}

// join builds the model from a list and its own rewards, or else those of the other parts.
func (r *reader) join(list *join.List, rewards *matrix.Array) (review source.Review, err error) {
	r.delimiter = list.Delimiter
	r.options.Rates = r.options.Rates || list.Rates
	r.options.HasDiscount = r.options.HasDiscount || list.HasDiscount
	if rewards == nil {
		rewards, err = r.readRewards()
		if err != nil {
			return review, err
		}
	}
	return csvfile.ReviewNames(r.b, list), list.Build(r.ctx, r.b, rewards, r.options)
}

func fileNames(parts []*part) string {
	var names []string
	for _, p := range parts {
		names = append(names, p.Name)
	}
	return strings.Join(names, ", ")
}
