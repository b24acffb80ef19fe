package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
)

// lineFlags say which line goes through a model. range searches it, and verify confirms it.
type lineFlags struct {
	vary    varied
	towards []string // the files of the second model
}

// varied is --vary.
type varied struct {
	what mdp.Vary
	name string
}

func (f *lineFlags) setVaried(text string) error {
	if f.vary.what != "" {
		return errors.New("a range has one parameter: give --vary once")
	}
	what, name, hasName := strings.Cut(text, "=")
	f.vary = varied{mdp.Vary(what), name}
	switch f.vary.what {
	case mdp.VaryDiscount:
		if !hasName {
			return nil
		}
	case mdp.VaryAction, mdp.VaryReward:
		if name != "" {
			return nil
		}
	}
	return errors.New("use discount, action=NAME or reward=NAME")
}

func (v varied) parameter() mdp.Vary { return cmp.Or(v.what, mdp.VaryTowards) }

func (f *lineFlags) given() bool { return f.vary.what != "" || f.towards != nil }

func (f *lineFlags) check() error {
	if f.vary.what != "" && f.towards != nil {
		return errors.New("--vary with --towards is not offered, since a range has one parameter: give one of them")
	}
	return nil
}

// name returns that of the action, the reward or the second model.
func (f *lineFlags) name() string {
	if f.towards != nil {
		return filepath.Base(f.towards[0])
	}
	return f.vary.name
}

// load reads a model, and lays the line through it.
func (f *lineFlags) load(ctx context.Context, paths []string, options modelFlags, note *source) (*mdp.Line, error) {
	if note != nil && f.vary.what != "" {
		note.Options["vary"] = strings.TrimSuffix(string(f.vary.what)+"="+f.vary.name, "=")
	}
	if f.vary.what == mdp.VaryReward {
		return f.loadWeight(ctx, paths, options, note)
	}
	open := cli.Open
	if f.towards != nil {
		open = replaying() // --terminal serves both models
	}
	p, err := loadProblemFrom(ctx, open, paths, options, note)
	switch {
	case err != nil:
		return nil, err
	case f.vary.what == mdp.VaryDiscount:
		return mdp.DiscountLine(p)
	case f.vary.what == mdp.VaryAction:
		return mdp.ActionLine(ctx, p, f.vary.name)
	}
	other, err := loadProblemFrom(ctx, open, f.towards, options, note)
	if err != nil {
		return nil, err
	}
	line, err := mdp.TowardsLine(ctx, p, other)
	if err != nil {
		return nil, fmt.Errorf("%s and %s: %w", paths[0], f.towards[0], err)
	}
	return line, nil
}

func (f *lineFlags) loadWeight(ctx context.Context, paths []string, options modelFlags, note *source) (*mdp.Line, error) {
	read := func(
		ctx context.Context, inputs []modelfile.Input, question modelfile.Question, options modelfile.Options,
	) (modelfile.Weight, error) {
		return modelfile.ReadWeight(ctx, inputs, question, options, f.vary.name)
	}
	status.show("reading " + strings.Join(paths, " "))
	weight, err := cli.Abandonable(ctx, func() (modelfile.Weight, error) {
		return readFiles(modelfile.WithProgress(ctx, status.show), cli.Open, paths, options, note, read)
	})
	if err != nil {
		return nil, err
	}
	notify(weight.Given.Model().Notices()...)
	return mdp.WeightLine(ctx, weight.Given, weight.Next, weight.Value)
}

// confirmLine applies the rule model to the line of a certificate whose model is the given one. wanted may be nil.
func confirmLine(ctx context.Context, c *certify.Certificate, wanted *mdp.Line) error {
	switch {
	case wanted == nil && c.Line().Other() != nil:
		notify("the other model of the range is the certificate's own: add --vary or --towards to confirm it too")
		return nil
	case wanted == nil:
		return nil
	case c.Line() == nil:
		return &certify.Rejection{Rule: "claim", Reason: fmt.Sprintf("the certificate claims %q, and no range", c.Claim)}
	}
	own, err := c.Line().Digest(ctx)
	if err != nil {
		return err
	}
	given, err := wanted.Digest(ctx)
	if err != nil || own == given {
		return err
	}
	return &certify.Rejection{Rule: "model", Reason: fmt.Sprintf(
		"the certificate is about another line of models (%s, %s) than the one given (%s, %s)",
		c.Line().Vary(), own, wanted.Vary(), given)}
}
