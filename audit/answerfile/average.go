package answerfile

import (
	"cmp"
	"errors"

	"dmdpcert/audit"
	"dmdpcert/audit/answerfile/internal/bind"
	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/mdp"
)

// AddRelativeValues gives an answer to the long-run average its relative values: the column or member
// that is named as a bias is, and else what [File.Values] reads. It reports whether the file has gains too,
// either under that name, or as the values beside a bias.
func (f *File) AddRelativeValues(m *mdp.Model, answer *audit.Answer) (hasGains bool, err error) {
	read, err := f.averagePart(m, content.Bias, answer)
	if err != nil {
		return false, err
	}
	if read.Start != nil { // a model checker's log has only the gain
		answer.Result = read.Start
		return false, nil
	}
	answer.Values = read.Vector
	return read.HasGains, nil
}

// AddGains gives an answer to the long-run average its gains: the column or member that is named
// as a gain is, and else what [File.Values] reads. A single number becomes its Result.
func (f *File) AddGains(m *mdp.Model, answer *audit.Answer) error {
	read, err := f.averagePart(m, content.Gain, answer)
	if err != nil {
		return err
	}
	answer.Result = cmp.Or(read.Start, answer.Result)
	answer.Gains = read.Vector
	return nil
}

func (f *File) averagePart(m *mdp.Model, q content.Quantity, answer *audit.Answer) (*bind.Result, error) {
	if answer == nil {
		return nil, &mdp.InputError{Err: errors.New("answerfile: the answer is nil")}
	}
	read, err := f.quantity(m, content.Values, q)
	if err != nil {
		return nil, err
	}
	if read.Infinite != nil || read.StartSign != 0 {
		return nil, f.document.Errorf(nil, "a number is infinite, and every gain and relative value is finite: "+
			"check that the solver was asked for the long-run average")
	}
	return read, nil
}
