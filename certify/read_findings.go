package certify

import (
	"slices"

	"dmdpcert/internal/trusted/jsonstream"
)

var (
	findingsSchema = jsonstream.Schema{
		Required: []string{"passed"},
		Optional: []string{"policy", "values", "q", "result_error", "relative"},
	}
	policyFindingsSchema = jsonstream.Schema{
		Required: []string{"suboptimal_states", "unjudged_states", "max_loss"},
		Optional: []string{"incomplete", "initial_loss", "infinite_loss_states", "losing_loops"},
	}
	valueFindingsSchema = jsonstream.Schema{
		Required: []string{"max_error", "greedy_optimal"},
		Optional: []string{"infinite_errors"},
	}
	relativeSchema = jsonstream.Schema{Optional: relativeParts}
	loopsSchema    = jsonstream.Schema{Required: []string{"count", "state"}}
	intervalSchema = jsonstream.Schema{Required: []string{"lo", "hi"}}
)

func (d *document) readFindings(r *jsonstream.Reader, f *Findings) error {
	return r.Members(findingsSchema, func(name string) (err error) {
		switch name {
		case "passed":
			f.Passed, err = r.Bool()
		case "policy":
			f.Policy, err = d.readPolicyFindings(r)
		case "values":
			f.Values, err = d.readValueFindings(r)
		case "q":
			f.Q, err = d.readValueFindings(r)
		case "result_error":
			d.noteVersion2(`"result_error"`)
			f.Result = new(ResultFindings)
			f.Result.Error, f.Result.Infinite, err = readSize(r)
		case "relative":
			f.Relative, err = readRelativeFindings(r)
		}
		return err
	})
}

func readRelativeFindings(r *jsonstream.Reader) (*RelativeFindings, error) {
	f := new(RelativeFindings)
	err := r.Members(relativeSchema, func(name string) error {
		size, infinite, err := readSize(r)
		*f.parts()[slices.Index(relativeParts, name)] = &RelativeError{size, infinite}
		return err
	})
	return f, err
}

func (d *document) readPolicyFindings(r *jsonstream.Reader) (*PolicyFindings, error) {
	f := new(PolicyFindings)
	err := r.Members(policyFindingsSchema, func(name string) (err error) {
		switch name {
		case "suboptimal_states":
			f.Suboptimal, err = readCount(r)
		case "unjudged_states":
			f.Unjudged, err = readCount(r)
		case "incomplete":
			f.Incomplete, err = r.Bool()
		case "max_loss":
			f.MaxLoss, err = readInterval(r)
		case "initial_loss":
			err = d.readInitialLoss(r, f)
		case "infinite_loss_states":
			d.noteVersion2(`"infinite_loss_states"`)
			f.Infinite, err = readCount(r)
		case "losing_loops":
			d.noteVersion2(`"losing_loops"`)
			err = readLoops(r, f)
		}
		return err
	})
	return f, err
}

func (d *document) readInitialLoss(r *jsonstream.Reader, f *PolicyFindings) error {
	loss, infinite, err := readSize(r)
	if infinite {
		d.noteVersion2("an infinite loss")
		f.InitialInfinite = true
	} else {
		f.InitialLoss = &loss
	}
	return err
}

// readSize reads an interval, or "inf".
func readSize(r *jsonstream.Reader) (size Interval, infinite bool, err error) {
	if r.Peek() != '"' {
		size, err = readInterval(r)
		return size, false, err
	}
	text, err := r.String()
	if err == nil && text != "inf" {
		err = r.Errorf(`the loss or error is %q: write an interval or "inf"`, text)
	}
	return Interval{}, true, err
}

func readLoops(r *jsonstream.Reader, f *PolicyFindings) error {
	return r.Members(loopsSchema, func(name string) (err error) {
		if name == "count" {
			f.Loops, err = readCount(r)
		} else {
			f.LoopState, err = r.String()
		}
		return err
	})
}

func (d *document) readValueFindings(r *jsonstream.Reader) (*ValueFindings, error) {
	f := new(ValueFindings)
	err := r.Members(valueFindingsSchema, func(name string) (err error) {
		switch name {
		case "max_error":
			f.MaxError, err = readInterval(r)
		case "greedy_optimal":
			f.GreedyOptimal, err = r.Bool()
		case "infinite_errors":
			d.noteVersion2(`"infinite_errors"`)
			f.Infinite, err = readCount(r)
		}
		return err
	})
	return f, err
}

func readInterval(r *jsonstream.Reader) (Interval, error) {
	var i Interval
	err := r.Members(intervalSchema, func(name string) (err error) {
		if name == "lo" {
			i.Lo, err = r.Number()
		} else {
			i.Hi, err = r.Number()
		}
		return err
	})
	return i, err
}
