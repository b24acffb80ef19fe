package main

// This file is the table of flags. A row gives the command line, its help and its completion, the
// note in a certificate's source, and a keyword in Python, for which TestPythonKnowsTheFlags writes the data.

import (
	"flag"
	"slices"
	"strings"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/internal/family"
	"dmdpcert/mdp/modelfile"
)

// modelFlags say what is asked, and how to read the model.
type modelFlags struct {
	question modelfile.Question
	terminal string // the path of question.Terminal, which is opened with the model
	modelfile.Options

	toWrite bool // the problem is only converted, so a model with time needs no question
}

// flags are those of every command that reads a model. It sets the default limits.
func (o *modelFlags) flags() []row {
	rows := o.problemFlags()
	cli.LimitFlags(&o.Limits).VisitAll(func(f *flag.Flag) {
		rows = append(rows, row{f.Name, limitGroup, value{set: f.Value.Set}, f.Usage})
	})
	return rows
}

// problemFlags are all that shape the problem.
func (o *modelFlags) problemFlags() []row { return slices.Concat(o.questionFlags(), o.readingFlags()) }

func (o *modelFlags) questionFlags() []row {
	q := &o.question
	return []row{
		{"discount", questionGroup, number(&o.Discount),
			"the discount `G`, such as 0.99, 99% or 1/1.05; it replaces the file's"},
		{"average", questionGroup, toggle(&q.Average), "the reward per step, or per unit of time, in the long run"},
		{"discount-rate", detailGroup, number(&q.DiscountRate),
			"with rates: a reward at time t counts times exp(-`A` t)"},
		{"minimize", questionGroup, toggle(&o.Minimize), "seek the least, not the most: the rewards are costs"},
		{"reach", questionGroup, goal(&q.Reach),
			"the probability of ever reaching `GOAL`: a label, or states such as 3,7"},
		{"avoid", detailGroup, goal(&q.Avoid), "with --reach: fail on entering a state of `GOAL`"},
		{"until", questionGroup, goal(&q.Until), "the expected reward until `GOAL` is reached, at discount 1"},
		{"horizon", questionGroup, horizon(&q.Horizon),
			"make `N` decisions; with --reach, get there within N steps"},
		{"terminal", detailGroup, flagInput(&o.terminal),
			"the `FILE` with each state's value after the last stage: a table or an array (default 0)"},
		{"stage", detailGroup, column(&q.Stage),
			"tables: the `COLUMN`, such as an age, whose sorted values are the stages and give the horizon"},
		{"property", questionGroup, property(&q.Property),
			"PRISM language, JANI: the property `P`, by name, position or text; see --const"},
		{"const", detailGroup, definitions(&o.Constants),
			"PRISM language, JANI: the `VALUES` of open constants, such as K=2,p=0.5"},
		{"start", detailGroup, startState(&o.Start), "start in `STATE`, whatever the model says"},
	}
}

func (o *modelFlags) readingFlags() []row {
	const formats = "json csv xlsx cassandra drn prism storm prism-language jani umb numpy gym planner"
	const orders = "ast ats sat sta tas tsa"
	return []row{
		{"start-file", readingGroup, startFile(&o.Start),
			"start as `FILE` says: a JSON object from state to probability"},
		{"rows", readingGroup, choice(&o.Rows, "keep rescale snap stop strict"),
			"`HOW` to treat probabilities that do not sum to 1. The default is to keep them, and at discount 1 " +
				"to snap them, which reads 0.333333 as 1/3; stop ends the episode with the rest, and strict refuses"},
		{"rates", readingGroup, toggle(&o.Rates),
			"the transitions are rates in continuous time; arrays may have the negative diagonal of a generator"},
		{"format", readingGroup, text(&o.Format).offering(formats),
			"the model's format `F`, if its content and name do not tell"},
		{"encoding", readingGroup, text(&o.Encoding),
			"the code page `NAME` of text that is not Unicode, such as cp1251"},
		{"reward", readingGroup, text(&o.Reward),
			"the `NAME` of the reward model, column, file, sheet or array to use, or a sum such as '50000*QALY - Cost'"},
		{"transitions", readingGroup, text(&o.Transitions),
			"the `NAME` of the file, sheet or array of probabilities, or a list with one for each action"},
		{"ignore", readingGroup, text(&o.Ignore),
			"the `NAMES` of arrays, keys or sheets that are no part of the model"},

		{"outcome", readingGroup, text(&o.Outcome),
			"tables of several models: read the one with `N` in the column idoutcome"},
		{"columns", readingGroup, text(&o.Columns),
			"tables: the `LIST` of columns in order, such as state,action,-,next,probability,reward"},
		{"reward-columns", readingGroup, text(&o.RewardColumns),
			"tables: that `LIST` for a table of rewards, such as state,action,reward"},
		{"delimiter", readingGroup, text(&o.Delimiter).offering("comma semicolon tab bar space"),
			"tables: the `MARK` between cells, if the text leaves it open"},
		{"decimal", readingGroup, choice(&o.Decimal, "point comma"),
			"tables: the decimal `MARK`, if the numbers leave it open"},
		{"ignore-terminated", readingGroup, toggle(&o.IgnoreTerminated),
			"tables, Gymnasium: go on after an outcome that is marked as terminated"},

		{"axes", readingGroup, text(&o.Axes).offering(orders),
			"arrays: the `ORDER` of the axes, where a is the action, s the state and t its successor; n is a stage"},
		{"reward-axes", readingGroup, text(&o.RewardAxes).offering("sa as st ts " + orders),
			"arrays: that `ORDER` for the rewards"},
		{"state-names", readingGroup, text(&o.StateNames), "NumPy: the `NAME` of an array with a name for each state"},
		{"action-names", readingGroup, text(&o.ActionNames), "NumPy: the `NAME` of an array with a name for each action"},
		{"empty-rows", readingGroup, choice(&o.EmptyRows, "drop stop"),
			"arrays, Gymnasium: `HOW` to take an action with no probabilities"},
		{"floats", readingGroup, choice(&o.Floats, "shortest binary"),
			"binary files: whether a float stands for its shortest decimal (default) or its binary `VALUE`"},
	}
}

func (f *certificateFlags) flags() []row {
	return []row{
		{"output", outputGroup, outputPath(&f.path),
			"write the proof, a certificate, to `FILE`; gzipped if it ends in .gz"},
		{"detach", proofGroup, toggle(&f.detach), "put the model's hash in the certificate in place of the model"},
		{"certificate-version", proofGroup, certificateVersion(&f.version),
			"write a certificate of at most version `N`; version 1 may be far larger than 2"},
	}
}

func (f *jsonFileFlag) flag() row {
	return row{"json-file", otherGroup, outputPath(&f.path), "write what --json prints to `FILE`, beside the usual text"}
}

func (f *pageFlags) flags() []row {
	return []row{
		{"report", outputGroup, outputPath(&f.path), "write a page with plots to `FILE.html`"},
		{"title", otherGroup, text(&f.title), "the `TITLE` of the page of --report"},
	}
}

func (r *solveRun) flags() []row {
	o := &r.options
	return slices.Concat(r.reading.flags(), r.certificate.flags(), r.page.flags(), []row{
		{"summary", outputGroup, optionalToggle(&r.summary),
			"print the policy as runs of states or a map, with its closest decision"},
		{"table", outputGroup, outputPaths(&r.table.paths),
			"write each state's action and value to `FILE`: .csv, .xlsx or .npz"},
		{"q-table", outputGroup, outputPaths(&r.q.paths),
			"write each action's Q-value, and whether it is optimal, to such a `FILE`"},
		{"json", outputGroup, toggle(&r.json), "print the whole result as JSON"},

		{"proof", proofGroup, choice(&o.Proof, "auto exact margin"),
			"the `KIND` of proof that the policy is optimal. An exact one gives values as fractions; one by margin " +
				"gives decimals with a proven error, and is faster on large models (default auto)"},
		{"digits", proofGroup, integer(&o.Digits), "get `N` digits of those decimals right (default 10)"},
		{"epsilon", proofGroup, number(&o.Epsilon), "stop at a policy that is proven to lose at most `E`"},
		{"relative", proofGroup, toggle(&o.Relative), "at discount 1, take that as a share of each state's value"},

		{"method", algorithmGroup, choice(&o.Method, "guided deterministic randomized randomized-pi howard simplex"),
			"the algorithm `M`. The default, guided, solves in floats and then proves or corrects that"},
		{"advisor", algorithmGroup, choice(&r.advisor, "policy value interior sampled precise"),
			"the approximate solver `A` that proposes a solution (default policy, for policy iteration)"},
		{"evaluate", algorithmGroup, choice(&o.Evaluate, "auto bareiss lifting"),
			"`HOW` to solve linear equations exactly (default auto)"},
		{"seed", algorithmGroup, seed(&o.Seed), "the seed `N` of all random choices"},
		{"trace", algorithmGroup, outputPath(&r.tracePath), "write a line of JSON for each iteration to `FILE`"},

		memoryFlag(&o.Memory),
		budgetFlag(&o.Budget),
		{"timeout", limitGroup, timeout(&r.timeout), "stop after `D`, such as 30s, and report the best policy so far"},
	})
}

// flags puts the rows in a group of the help.
func (f *lineFlags) flags(group string) []row {
	return []row{
		{"vary", group, value{set: f.setVaried},
			"`WHAT` varies: discount; action=NAME, an amount added to the reward of each action of that name; " +
				"or reward=NAME, the weight of one term of --reward"},
		{"towards", group, list(&f.towards),
			"go a share of the way to the model `OTHER`, which has other probabilities or rewards; " +
				"once for each of its files"},
	}
}

func (r *rangeRun) flags() []row {
	o := &r.options
	isVersion := func(r row) bool { return r.name == "certificate-version" } // a range needs version 3
	certificate := slices.DeleteFunc(r.certificate.flags(), isVersion)
	return slices.Concat(r.reading.flags(), r.line.flags(lineGroup), certificate, r.page.flags(), []row{
		{"between", lineGroup, interval(&o.Between), "search only between the limits `A,B`"},
		{"map", lineGroup, toggle(&r.mapped), "list every policy in turn, with the points where they change"},
		{"json", outputGroup, toggle(&r.json), "print the whole result as JSON"},
		r.jsonFile.flag(),

		memoryFlag(&o.Solve.Memory),
		budgetFlag(&o.Solve.Budget),
		{"timeout", limitGroup, timeout(&r.timeout), "stop after `D`, such as 30s"},
	})
}

func (f *answerFlags) flags() []row {
	o := &f.options
	return []row{
		{"policy", answerGroup, inputPath(&f.policy), "the `FILE` with an action, or a probability for each, by state"},
		{"values", answerGroup, inputPath(&f.values), "the `FILE` with a value for each state, or a relative one"},
		{"q", answerGroup, inputPath(&f.q), "the `FILE` with a Q-value for each state and action"},

		{"result", judgingGroup, value{set: f.setResult},
			"judge the `NUMBER` that a model checker printed for the start or a property; at discount 1, with a horizon, or a gain"},
		{"gain", judgingGroup, f.gainValue(),
			"with --average: judge the gain, a `NUMBER` or a file with one for each state"},
		{"reachable", judgingGroup, toggle(&o.Reachable), "judge only the states that matter from the start"},

		{"answer", answerReadingGroup, text(&o.Member),
			"the `NAME` of the member or column to audit, if a file has several answers"},
		{"states-from", answerReadingGroup, base(&o.StatesFrom),
			"the answer numbers the states from `N`, in the model's order"},
		{"actions-from", answerReadingGroup, base(&o.ActionsFrom), "the answer numbers the actions from `N`"},
		{"actions-by", answerReadingGroup, choice(&o.ActionsBy, "position column name"),
			"`WHAT` the number of an action is, if states have different actions"},
		{"answer-axes", answerReadingGroup, choice(&o.Axes, "sa as ns sn"),
			"the `ORDER` of a table's axes, where sa has a row for each state and as one for each action; n is a stage"},
		{"policy-as", answerReadingGroup, choice(&o.PolicyAs, "actions probabilities"),
			"`WHAT` the policy's entries are, if they fit both"},
	}
}

func (r *auditRun) flags() []row {
	o := &r.options
	return slices.Concat(r.reading.flags(), r.answer.flags(), r.certificate.flags(), r.page.flags(), []row{
		{"tolerance", answerGroup, number(&o.Tolerance),
			"pass a loss and errors of up to `T`; 0 demands exactness (default 1e-6)"},
		{"relative", judgingGroup, toggle(&o.Relative), "take the tolerance as a share of each true number"},
		{"partial", judgingGroup, toggle(&o.Partial),
			"let a policy leave states out, and judge it where it reaches none of them"},

		{"json", outputGroup, toggle(&r.json), "print the whole result as JSON"},
		r.jsonFile.flag(),

		memoryFlag(&o.Memory),
		budgetFlag(&o.Budget),
		{"timeout", limitGroup, timeout(&r.timeout), "stop after `D`, such as 30s"},
	})
}

func (r *verifyRun) flags() []row {
	shared := cli.VerifyFlags(&r.claim, &r.budget) // with dmdpcheck
	claim, budget := shared.Lookup("claim"), shared.Lookup("budget")
	return slices.Concat(r.reading.flags(), r.line.flags(detailGroup), []row{
		{"model", checkGroup, list(&r.models),
			"the `MODEL` that the certificate must be about; its other files may follow"},
		{"claim", checkGroup, value{set: claim.Value.Set, words: strings.Fields("optimal within audit range")},
			"require this `CLAIM`, or a stronger one. The policy is optimal, or within a bound of that, " +
				"or an audit's findings are true"},
		{"reachable", checkGroup, toggle(&r.reachable), "cut --model down to the states that matter from the start"},
		{"json", outputGroup, toggle(&r.json), "print the verdict as JSON"},
		{"budget", limitGroup, value{set: budget.Value.Set}, budget.Usage},
		{"timeout", limitGroup, timeout(&r.timeout), "stop after `D`, such as 30s"},
	})
}

func (r *convertRun) flags() []row {
	return slices.Concat(r.reading.flags(), []row{
		{"output", outputGroup, outputPath(&r.path),
			"write to `OUT`, gzipped if it ends in .gz (default: standard output)"},
		{"to", outputGroup, choice(&r.format, strings.Join(writtenFormats, " ")),
			"the format `F` to write (default: by the extension, or json)"},
	})
}

func generateFlags(o *family.Options, path *string) []row {
	return []row{
		{"output", otherGroup, outputPath(path),
			"write to `FILE`, gzipped if it ends in .gz (default: standard output)"},
		{"seed", otherGroup, seed(&o.Seed), "the seed `N` of the random families (default 1)"},
		{"actions", otherGroup, integer(&o.Actions),
			"`K` actions in each state, for garnet, dense, floaty and staircase"},
	}
}

// commonFlags are those of every command.
func commonFlags() []row {
	return []row{
		{"progress", otherGroup, toggle(&status.logged),
			"write each step of long work as a line on standard error, also in a pipe or a log"},
	}
}

func budgetFlag(times *int) row {
	return row{"budget", limitGroup, integer(times),
		"allow `N` times the work and memory of a check, as for a very long horizon"}
}

func memoryFlag(bytes *int64) row {
	return row{"max-memory", limitGroup, parsed(bytes, cli.ParseSize),
		"let exact values take up to `SIZE`, such as 8GB (default: all the memory)"}
}
