// Package unread judges the arrays, keys and sheets of a model's files that no reader uses.
//
// Files often hold more than the model, such as an answer or the parameters of a script,
// and that is harmless. But a mask of terminal states or of available actions is a part of
// the model, and a proof without it is about another one. Programs differ on what such
// a mask means, so none is applied: the model is refused, unless it agrees with it already.
package unread

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A Member is what is known of something that was not read. With only a name, it is judged by that.
type Member struct {
	Name, File string

	Single bool // it is one value
	Empty  bool // it has no values

	Shape []int
	Marks []bool              // in C order, if all its values are 0 or 1, or true or false
	Items []string            // its values, if it is one or a flat list
	Lists map[string][]string // its entries, if it is a dictionary of flat lists
}

// A Set is the unread members of one model.
type Set struct {
	Members []Member

	// States and Actions are the names by position, or nil where they are the numbers from 0.
	States, Actions []string
}

// Ignored reports whether the user asked to leave out the member of this name.
func Ignored(name string, options source.Options) bool {
	return options.Ignore != "" && slices.Contains(strings.Split(options.Ignore, ","), name)
}

// Notice lists the members, which are of a kind such as "keys". A number that may be a horizon is not
// refused, since N and T often stand for something else, but the notice gives the flag that would take it.
func (s Set) Notice(b *mdp.Builder, kind string, options source.Options) {
	var names []string
	hint := ""
	for _, member := range s.Members {
		names = append(names, member.Name)
		isCount := member.Single && len(member.Items) == 1 && strings.Trim(member.Items[0], "0123456789") == ""
		if isCount && options.Criterion == "" && slices.Contains(horizonNames, strings.ToLower(member.Name)) {
			hint = fmt.Sprintf("; if %q is a number of stages, give --horizon %s", member.Name, member.Items[0])
		}
	}
	if names != nil {
		b.Notice(kind + " that were not read: " + phrase.List(names) + hint)
	}
}

// Review returns review with a check of the members added.
func (s Set) Review(review source.Review, options source.Options) source.Review {
	if len(s.Members) == 0 {
		return review
	}
	earlier := review.Check
	hasTerminal := review.Terminal != nil || options.Question.Terminal != nil
	review.Check = func(m *mdp.Model) error {
		err := (&judge{Set: s, m: m, options: options, hasTerminal: hasTerminal}).check()
		if err != nil || earlier == nil {
			return err
		}
		return earlier(m)
	}
	return review
}

type judge struct {
	Set
	m       *mdp.Model
	options source.Options

	hasTerminal bool // terminal values were read
}

// check refuses the first member that may change the model. Its advice covers them all.
func (j *judge) check() error {
	var first Member
	var cause string
	var names []string
	for _, member := range j.Members {
		own := j.objection(member)
		if own == "" {
			continue
		}
		if cause == "" {
			first, cause = member, own
		}
		names = append(names, member.Name)
	}
	if cause == "" {
		return nil
	}
	if j.options.Ignore != "" {
		names = append(names, j.options.Ignore)
	}
	const format = "%q is not read, and %s. For the model without it, give --ignore %q"
	return &mdp.InputError{File: first.File, Err: fmt.Errorf(format, first.Name, cause, strings.Join(names, ","))}
}

const (
	endsRemedy         = "lead each terminal state to itself with the reward 0"
	availabilityRemedy = "give each action that is not available the reward -inf, or the cost inf"
)

// objection says how a member may change the model and what to do, or returns "".
func (j *judge) objection(member Member) string {
	if member.Empty || Ignored(member.Name, j.options) {
		return ""
	}
	if member.Single {
		if cause, isSetting := j.objectionToSetting(member); isSetting {
			return cause
		}
	}
	switch topic := topicOf(member.Name); {
	case j.mayBeTerminalValues(member):
		return "it may hold the values after the last stage: if so, call it terminal_values, or give them with --terminal"
	case topic == aside:
	case topic == ends && !j.agreesOnEnds(member):
		return "it may end the episode before or after the reward of a state: " + endsRemedy
	case topic == availability && !j.agreesOnActions(member):
		return "it may say which actions are available: " + availabilityRemedy
	case topic == discount && !member.Single:
		return "it may give a discount to each state or action: multiply each row by its discount over the greatest, " +
			"and give --rows stop"
	case topic == payment && !member.Single && j.choseRewards():
		return "it may add to the rewards: put them all in one array, or name the one that counts with --reward"
	case topic == timing && !member.Single && !j.options.Question.IsSum():
		return "it may say how long each action takes: give a table with a column duration, or rates with --rates"
	case (topic == unknown || topic == timing) && j.mayHideActions(member):
		return "it may mark terminal states or available actions: " + endsRemedy + ", and " + availabilityRemedy
	}
	return ""
}

func (j *judge) mayHideActions(member Member) bool {
	return j.isMask(member) && !j.agreesOnActions(member)
}

// mayBeTerminalValues reports whether a horizon may lack its terminal values, and a member is called as they often are.
func (j *judge) mayBeTerminalValues(member Member) bool {
	needsThem := j.options.Criterion == mdp.Horizon && !j.hasTerminal && !j.options.DropsRewards()
	name := strings.Join(source.Words(member.Name), "_")
	isMask := NamesEnds(name) && j.agreesOnEnds(member)
	return needsThem && !member.Single && slices.Contains(terminalNames, name) && !isMask
}

// choseRewards reports whether the rewards matter, and the user did not say which they are.
func (j *judge) choseRewards() bool { return j.options.Reward == "" && !j.options.DropsRewards() }

// objectionToSetting is objection for a single value, if that is a setting and no state or action.
func (j *judge) objectionToSetting(member Member) (cause string, isSetting bool) {
	value := ""
	if len(member.Items) == 1 {
		value = strings.ToLower(member.Items[0])
	}
	switch topic := topicOf(member.Name); {
	case asksForMinimum(member.Name, value) && !j.m.Minimize() && !j.options.DropsRewards():
		return "it may say that the rewards are costs: give --minimize", true
	case topic == horizon && !strings.Contains(value, "inf") && j.options.Criterion != mdp.Horizon:
		return "it may limit the number of steps: if so, give --horizon " + cmp.Or(value, "N"), true
	case topic == discount && j.options.Discount == nil && !j.isDiscount(value):
		return "it may be another discount: give the one that is meant with --discount", true
	default:
		// A number such as goal_reward is a parameter from which the rewards were made.
		return "", topic == availability || hasWord(member.Name, "reward", "cost", "penalty")
	}
}

func (j *judge) isDiscount(value string) bool {
	x, err := j.options.Limits.WithDefaults().Numbers.Parse([]byte(value))
	return err == nil && x.Cmp(j.m.Discount()) == 0
}

func asksForMinimum(name, value string) bool {
	minimum := []string{"min", "minimize", "minimise", "minimization", "minimisation"}
	on, isFlag := source.Flag([]byte(value))
	switch name = strings.ToLower(name); {
	case slices.Contains(minimum, name):
		return isFlag && on
	case name == "maximize" || name == "maximise":
		return isFlag && !on
	}
	isSense := hasWord(name, "objective", "sense", "direction", "mode", "goal", "values", "optimization")
	return isSense && slices.Contains(append(minimum, "cost", "costs"), value)
}
