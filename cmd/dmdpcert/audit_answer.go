package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/audit"
	"dmdpcert/audit/answerfile"
	"dmdpcert/certify"
	"dmdpcert/cmd/internal/present"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// answerFlags name the files of an answer, and say how to read them.
type answerFlags struct {
	policy, values, q, gains string
	result                   audit.Answer // what --result gives
	holds                    *bool        // or that, for a threshold
	gain                     *rat.Num     // what --gain gives, if that is no file
	options                  answerfile.Options
}

func (f *answerFlags) hasResult() bool {
	return f.result.Result != nil || f.holds != nil || f.gain != nil
}

// setResult takes a number, or infinity, true or false as PRISM and Storm print them.
func (f *answerFlags) setResult(text string) error {
	f.result, f.holds = audit.Answer{}, nil
	if word := strings.ToLower(text); word == "true" || word == "false" {
		f.holds = new(word == "true")
		return nil
	}
	signs := map[string]int8{"inf": 1, "infinity": 1, "-inf": -1, "-infinity": -1}
	if sign, ok := signs[strings.ToLower(text)]; ok {
		f.result = audit.Answer{Result: new(rat.Num), Infinite: &certify.Infinities{Result: sign}}
		return nil
	}
	x, err := parseNumber(text)
	f.result = audit.Answer{Result: &x}
	return err
}

// gainValue takes a number as the result, and anything else as a file.
func (f *answerFlags) gainValue() value {
	v := inputPath(&f.gains)
	setPath := v.set
	v.set = func(text string) error {
		gain, err := parseNumber(text)
		if err != nil {
			return setPath(text)
		}
		f.gain = &gain
		return nil
	}
	return v
}

// typed returns the answer that stands on the command line itself.
func (f *answerFlags) typed(p *mdp.Problem) (audit.Answer, error) {
	switch {
	case f.q != "" && p.Criterion() == mdp.Horizon:
		return audit.Answer{}, errors.New("--q is not audited with a finite horizon: give --policy, or --values")
	case f.holds != nil && (p.Query() == nil || p.Query().Threshold == nil):
		return audit.Answer{}, errors.New("--result is true or false only for a property with a threshold: give a number")
	case f.gain == nil && f.gains == "":
	case p.Criterion() != mdp.Average:
		return audit.Answer{}, errors.New("--gain is for the long-run average: add --average, or leave it out")
	case f.result.Result != nil:
		return audit.Answer{}, errors.New("--result and --gain both give the gain: leave one out")
	case f.gain != nil:
		return audit.Answer{Result: f.gain}, nil
	}
	return f.result, nil
}

// share takes over the model's options that serve the answer too.
func (f *answerFlags) share(reading modelFlags) {
	f.options.Limits = reading.Limits
	f.options.StageColumn = reading.question.Stage
	f.options.Encoding = reading.Encoding
	f.options.BinaryFloats = reading.Floats == "binary"
	f.options.DecimalMark = map[string]byte{"point": '.', "comma": ','}[reading.Decimal]
}

// paths returns the files, each once.
func (f *answerFlags) paths() []string {
	var paths []string
	for _, path := range []string{f.policy, f.values, f.q, f.gains} {
		if path != "" && !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
	}
	return paths
}

// A readAnswer is an answer, and what to tell the user about how it was read.
type readAnswer struct {
	audit.Answer
	readings present.Readings
	notices  []string
}

// read parses each file once, whatever parts it serves for.
func (f *answerFlags) read(ctx context.Context, open opener, p *mdp.Problem) (*readAnswer, error) {
	m := p.Model()
	typed, err := f.typed(p)
	if err != nil {
		return nil, err
	}
	a := &readAnswer{Answer: typed}
	parts := f.parts(ctx, p, a)
	picked := f.options.Member == ""
	for _, path := range f.paths() {
		file, err := f.parse(ctx, open, path, p)
		if err != nil {
			return nil, err
		}
		for _, part := range parts {
			if part.path != path {
				continue
			}
			if err := part.readFrom(file, m, &a.Answer); err != nil {
				return nil, err
			}
		}
		a.notices = append(a.notices, file.Notices()...)
		picked = picked || file.UsedMember()
	}
	if !picked {
		return nil, fmt.Errorf("--answer %q names no member or column that holds what is audited: "+
			"correct it, or leave it out", f.options.Member)
	}
	return a, nil
}

type adder func(*answerfile.File, *mdp.Model, *audit.Answer) error

// An answerPart is what the file of one flag adds to an answer.
type answerPart struct {
	path    string
	add     adder
	reading *string // nil if add tells that itself
}

func (part answerPart) readFrom(file *answerfile.File, m *mdp.Model, answer *audit.Answer) error {
	err := part.add(file, m, answer)
	if part.reading != nil {
		*part.reading = file.Reading()
	}
	return err
}

func (f *answerFlags) parts(ctx context.Context, p *mdp.Problem, a *readAnswer) []answerPart {
	policy := answerPart{f.policy, addPolicy, &a.readings.Policy}
	values := answerPart{f.values, keepingResult((*answerfile.File).AddValues), &a.readings.Values}
	switch p.Criterion() {
	case mdp.Average:
		values = answerPart{f.values, f.relativeValuesAdder(&a.readings), nil}
	case mdp.Horizon:
		policy.add = func(file *answerfile.File, _ *mdp.Model, answer *audit.Answer) error {
			return file.AddPolicyByStage(ctx, p, answer)
		}
		values.add = keepingResult(func(file *answerfile.File, _ *mdp.Model, answer *audit.Answer) error {
			return file.AddValuesByStage(ctx, p, answer)
		})
	}
	return []answerPart{
		policy,
		values,
		{f.q, (*answerfile.File).AddQ, &a.readings.Q},
		{f.gains, (*answerfile.File).AddGains, &a.readings.Gains},
	}
}

// relativeValuesAdder also takes the gains that stand beside the values, unless a flag gives others.
func (f *answerFlags) relativeValuesAdder(readings *present.Readings) adder {
	return func(file *answerfile.File, m *mdp.Model, answer *audit.Answer) error {
		typed := answer.Result
		hasGains, err := file.AddRelativeValues(m, answer)
		readings.Values = file.Reading()
		isGivenElsewhere := typed != nil || f.gains != ""
		switch {
		case isGivenElsewhere && answer.Result != typed:
			return errors.New("the file of --values gives only a gain, and so does another flag: leave one out")
		case isGivenElsewhere || !hasGains:
			return err
		}
		err = file.AddGains(m, answer)
		readings.Gains = file.Reading()
		return err
	}
}

func addPolicy(file *answerfile.File, m *mdp.Model, answer *audit.Answer) (err error) {
	answer.Policy, err = file.Policy(m)
	return err
}

// keepingResult refuses a file of values that would replace --result.
func keepingResult(addValues adder) adder {
	return func(file *answerfile.File, m *mdp.Model, answer *audit.Answer) error {
		typed := answer.Result
		err := addValues(file, m, answer)
		if typed != nil && answer.Result != typed {
			return errors.New("--result and the file of --values both give the result: leave one out")
		}
		return err
	}
}

func (f *answerFlags) parse(ctx context.Context, open opener, path string, p *mdp.Problem) (*answerfile.File, error) {
	file, name, err := open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	options := f.options
	options.Name = name
	options.Model = p.Model()
	options.Horizon = p.Horizon()
	return answerfile.Read(ctx, file, options)
}
