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
	policy, values, q string
	result            audit.Answer // what --result gives
	options           answerfile.Options
}

// setResult takes a number, or infinity as PRISM and Storm print it.
func (f *answerFlags) setResult(text string) error {
	signs := map[string]int8{"inf": 1, "infinity": 1, "-inf": -1, "-infinity": -1}
	if sign, ok := signs[strings.ToLower(text)]; ok {
		f.result = audit.Answer{Result: new(rat.Num), Infinite: &certify.Infinities{Result: sign}}
		return nil
	}
	x, err := parseNumber(text)
	f.result = audit.Answer{Result: &x}
	return err
}

// share takes over the model's options that serve the answer too.
func (f *answerFlags) share(reading modelFlags) {
	f.options.Limits = reading.Limits
	f.options.Encoding = reading.Encoding
	f.options.BinaryFloats = reading.Floats == "binary"
	f.options.DecimalMark = map[string]byte{"point": '.', "comma": ','}[reading.Decimal]
}

// paths returns the files, each once.
func (f *answerFlags) paths() []string {
	var paths []string
	for _, path := range []string{f.policy, f.values, f.q} {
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
	a := &readAnswer{Answer: f.result}
	parts := []struct {
		path    string
		add     func(*answerfile.File, *mdp.Model, *audit.Answer) error
		reading *string
	}{
		{f.policy, addPolicy, &a.readings.Policy},
		{f.values, addValues, &a.readings.Values},
		{f.q, (*answerfile.File).AddQ, &a.readings.Q},
	}
	picked := f.options.Member == ""
	for _, path := range f.paths() {
		file, err := f.parse(ctx, open, path, m)
		if err != nil {
			return nil, err
		}
		for _, part := range parts {
			if part.path != path {
				continue
			}
			if err := part.add(file, m, &a.Answer); err != nil {
				return nil, err
			}
			*part.reading = file.Reading()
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

func addPolicy(file *answerfile.File, m *mdp.Model, answer *audit.Answer) (err error) {
	answer.Policy, err = file.Policy(m)
	return err
}

func addValues(file *answerfile.File, m *mdp.Model, answer *audit.Answer) error {
	typed := answer.Result
	err := file.AddValues(m, answer)
	if typed != nil && answer.Result != typed {
		return errors.New("--result and the file of --values both give the result: leave one out")
	}
	return err
}

func (f *answerFlags) parse(ctx context.Context, open opener, path string, m *mdp.Model) (*answerfile.File, error) {
	file, name, err := open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	options := f.options
	options.Name = name
	options.Model = m
	return answerfile.Read(ctx, file, options)
}
