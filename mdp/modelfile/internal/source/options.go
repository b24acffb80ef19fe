package source

import (
	"io"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/weighted"
	"dmdpcert/rat"
)

// Options are all that a reader is told.
type Options struct {
	Reading
	Question Question

	// HasDiscount says that the user or the file gave a discount. A question may set Discount to 1 without that.
	HasDiscount bool
	// StageAxis and RewardStageAxis are 1 + the place that n had in Axes and RewardAxes, or 0.
	StageAxis, RewardStageAxis int
	// Stages collects the values of the column Question.Stage.
	Stages *StageColumn
	// Sum is nil unless Reward is the name of one of its terms, which are read one by one.
	Sum weighted.Sum
}

// Reading says how to read a model. It is modelfile.Options, and must stay comparable.
type Reading struct {
	mdp.Options

	// Format is json, csv, xlsx, cassandra, drn, prism, storm, prism-language, jani, umb, numpy, gym or planner.
	// If it is empty, the content and the name of the input decide.
	Format string

	// Encoding names the code page of a text that is not Unicode, such as "cp1251" or "shift_jis".
	Encoding string

	// Constants gives those that a source model or its properties leave open, as in "K=2,p=1/3".
	Constants string

	// Reward names the reward model, the column, or the arrays as Transitions does.
	// It may be a weighted sum of such names, as in "50000*QALY - Cost".
	Reward string

	// Outcome picks one model from a table with a column idoutcome.
	Outcome string
	// Columns gives the meaning of a table's columns in order, as in
	// "state,action,-,next,probability,reward", where "-" skips one.
	Columns string
	// RewardColumns is Columns for a table of rewards, as in "state,action,reward".
	RewardColumns string
	// Decimal is "point" or "comma", for a table whose numbers leave that open.
	Decimal string
	// Delimiter is "comma", "semicolon", "tab", "bar" or "space", or that character, for
	// the tables and matrices in text files. If it is empty, each file shows its own.
	Delimiter string
	// IgnoreTerminated follows a transition that is marked as ending the episode.
	IgnoreTerminated bool

	// Transitions names the array, file, sheet or key of the probabilities, or one
	// for each action with commas between them.
	Transitions string
	// Axes and RewardAxes give the order of the axes of those two arrays, with s for
	// the state, a for the action and t for the successor: "ast", "sat", "sa", ….
	// The letter n marks an axis for the stage.
	Axes       string
	RewardAxes string
	// StateNames and ActionNames each name a NumPy array of texts, with a name for each state or action.
	StateNames, ActionNames string
	// EmptyRows is "drop" if an action with no probabilities is not available, and
	// "stop" if it ends the episode. Otherwise it is refused.
	EmptyRows string
	// Floats is "binary" to take the exact value of a binary float. Otherwise, or
	// with "shortest", it stands for the shortest decimal that reads back as it.
	Floats string
	// Ignore names arrays, keys or sheets to leave out, with commas between them. Otherwise one
	// that is not read and may change the model, such as a mask of terminal states, is refused.
	Ignore string

	// Rates says that the numbers of the transitions are rates in continuous time, not probabilities.
	Rates bool

	// Reach, Avoid and Until take the place of a [Question] that is zero, as that of modelfile.Read is.
	Reach, Avoid, Until string
}

// A Question is what is asked of a model, as a user spells it. It is modelfile.Question.
type Question struct {
	// Property is the name of a property of a source model, its position from 1, or its text in the
	// PRISM language; see docs/properties.md. It is the whole question. With no question at all,
	// the property of the files is asked.
	Property string

	// Reach, Avoid and Until ask a model checker's question; see docs/checkers.md. Each is
	// a label of the file, or names of states with commas. Unless Discount is set, a
	// question makes the discount 1.
	//
	// With Reach, the values are the greatest probabilities of reaching those states
	// before one of Avoid, or the least with Minimize. The file's rewards are dropped.
	Reach, Avoid string
	// With Until, the values are the expected rewards until those states are reached,
	// among the policies that surely reach them.
	Until string

	// Horizon is the number of decisions; see docs/horizon.md. It replaces that of the
	// file, but must agree with its stages. With Reach or Until it bounds the steps.
	Horizon *int
	// Stage names the column of a table that gives the stages, such as an age, and so the horizon.
	Stage string
	// Terminal has the value of each state after the last stage, as a table or an array.
	// TerminalName is the name of its file, for messages; the extension helps to tell the format.
	Terminal     io.Reader
	TerminalName string

	// Average asks for the reward per unit of time in the long run; see docs/average.md and docs/time.md.
	Average bool
	// DiscountRate discounts a model with rates: a reward at time t counts times e^(-DiscountRate × t).
	DiscountRate *rat.Num
}

// AsksByFlags reports whether anything but a property says what is asked.
func (o Options) AsksByFlags() bool {
	shapesRewards := o.Minimize || o.Reward != "" || o.Discount != nil
	return shapesRewards || o.Criterion != "" || o.Question != Question{Property: o.Question.Property}
}

// HasHorizon reports whether the question has a part that only a finite horizon can have.
func (q Question) HasHorizon() bool { return q.Horizon != nil || q.Stage != "" || q.Terminal != nil }

// HasGoal reports whether the question is about reaching some states.
func (q Question) HasGoal() bool { return q.Reach != "" || q.Until != "" }

// IsSum reports whether the question is the sum of the rewards of all steps, perhaps up to a goal.
func (q Question) IsSum() bool { return q == Question{Reach: q.Reach, Avoid: q.Avoid, Until: q.Until} }

// CountsSteps reports whether a horizon, or a discount for each step, is all that is asked, so
// that durations or rates beside the probabilities are no part of the model.
func (o Options) CountsSteps() bool {
	isDiscounted := o.HasDiscount && o.Question.IsSum()
	return (isDiscounted || o.Question.HasHorizon()) && !o.Rates
}

// DropsRewards reports whether the question has no use for the file's rewards, so
// that they may be missing, and nothing is to be asked or said about them.
func (o Options) DropsRewards() bool { return o.Question.Reach != "" }

// ParseAxes rewrites Axes and RewardAxes with one letter for each axis but that of the stage.
func (o *Options) ParseAxes() (err error) {
	o.Axes, err = layout.ParseAxes(o.Axes, "--axes")
	if err == nil {
		o.RewardAxes, err = layout.ParseAxes(o.RewardAxes, "--reward-axes")
	}
	o.Axes, o.StageAxis = layout.CutStage(o.Axes)
	o.RewardAxes, o.RewardStageAxis = layout.CutStage(o.RewardAxes)
	return err
}

// DecimalMark returns the mark that the user named, or 0.
func (o Options) DecimalMark() byte { return map[string]byte{"point": '.', "comma": ','}[o.Decimal] }
