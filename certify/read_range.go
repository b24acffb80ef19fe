package certify

import (
	"errors"
	"slices"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/modeljson"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A model does not tell the long-run average from the total reward, so the kind does.
var (
	rangeEncoding        = encodingOfRanges("range", askForTheWritten)
	averageRangeEncoding = encodingOfRanges("average-range", askForTheAverage)
)

func encodingOfRanges(kind string, ask func(*mdp.Problem) (*mdp.Problem, error)) encoding {
	return encoding{
		versions: []int{3},
		kind:     kind,
		members: jsonstream.Schema{
			Required: []string{"kind", "vary", "ranges"},
			Optional: []string{"action", "weight", "other_model"},
		},
		read:   (*document).readRanges,
		ask:    ask,
		finish: (*document).finishRanges,
	}
}

func askForTheWritten(written *mdp.Problem) (*mdp.Problem, error) {
	if written.Criterion() == mdp.Average {
		return nil, errors.New(`a "duration" needs the kind "average-range"`)
	}
	return written, nil
}

// writtenRanges are the members of a range, until the problem is known that its line goes through.
type writtenRanges struct {
	vary   string
	action *string
	weight *rat.Num
	other  *mdp.Problem
	spans  []Span
}

func (d *document) readRanges(r *jsonstream.Reader, name string) (err error) {
	switch name {
	case "vary":
		d.ranges.vary, err = r.String()
	case "action":
		d.ranges.action, err = pointer(r.String())
	case "weight":
		d.ranges.weight, err = pointer(r.Number())
	case "other_model":
		d.ranges.other, err = d.readOtherModel(r)
	case "ranges":
		d.ranges.spans, err = readList(r, func(span *Span) error { return d.readSpan(r, span) })
	}
	return err
}

func readList[T any](r *jsonstream.Reader, read func(element *T) error) (list []T, err error) {
	err = r.Array(func() error {
		list = append(list, *new(T))
		return read(&list[len(list)-1])
	})
	return list, err
}

func (d *document) readOtherModel(r *jsonstream.Reader) (*mdp.Problem, error) {
	b := mdp.NewBuilder(mdp.Options{Rows: mdp.Keep, Limits: d.options.Limits})
	if _, err := modeljson.DecodeEmbedded(r, b); err != nil {
		return nil, err
	}
	written, err := b.BuildProblem(d.ctx)
	if err != nil {
		return nil, err
	}
	asked, err := d.possible[0].ask(written)
	if err != nil {
		return nil, r.Errorf("the other model does not fit the certificate: %v", err)
	}
	return asked, nil
}

// readPart reads an object whose members go to a certificate of their own, which it returns. That holds
// some words for each state, however short the object is.
func (d *document) readPart(
	r *jsonstream.Reader, schema jsonstream.Schema, member func(part *document, name string) error,
) (*Certificate, error) {
	part := &document{ctx: d.ctx, options: d.options, budget: d.budget, r: r, misfit: d.misfit}
	part.c = Certificate{Model: d.c.Model, Problem: d.c.Problem}
	if err := d.budget.hold(8 * (wordsOfPart + d.c.Model.States())); err != nil {
		return nil, r.Errorf("%w", err)
	}
	err := r.Members(schema, func(name string) error { return member(part, name) })
	part.checkClassed()
	d.misfit = part.misfit
	return &part.c, err
}

const wordsOfPart = 32

func (d *document) readSpan(r *jsonstream.Reader, span *Span) error {
	schema := jsonstream.Schema{
		Required: []string{"policy", "low", "high"},
		Optional: []string{"changes", "classes", "pieces"},
	}
	c, err := d.readPart(r, schema, func(part *document, name string) (err error) {
		switch name {
		case "changes":
			span.Policy.Changes, err = part.readChanges(r)
		case "low":
			err = part.readEnd(r, &span.Low, d.possible[0])
		case "high":
			err = part.readEnd(r, &span.High, d.possible[0])
		case "pieces":
			span.Pieces, err = readList(r, func(piece *Piece) error { return part.readPiece(r, piece) })
		default:
			err = part.readStationary(r, name)
		}
		return err
	})
	if err == nil {
		span.Policy.First, span.Classes = c.Policy, c.Classes
	}
	return err
}

func (d *document) readEnd(r *jsonstream.Reader, end *End, in *encoding) error {
	schema := jsonstream.Schema{Required: []string{"inner"}, Optional: []string{"within", "outer", "optimum", "refutation"}}
	return r.Members(schema, func(name string) (err error) {
		switch name {
		case "inner":
			end.Inner, err = r.Number()
		case "within":
			end.Near, err = readNear(r)
		case "outer":
			end.Outer, err = pointer(r.Number())
		case "optimum":
			end.Optimum, err = d.readProof(r, in)
		case "refutation":
			end.Refutation, err = d.readProof(r, in)
		}
		return err
	})
}

func readNear(r *jsonstream.Reader) (*Near, error) {
	near := new(Near)
	return near, r.Members(jsonstream.Schema{Required: []string{"to", "loss"}}, func(name string) (err error) {
		if name == "to" {
			near.To, err = r.Number()
		} else {
			near.Loss, err = r.Number()
		}
		return err
	})
}

// readProof reads the members that a certificate for one problem would have. Its policy is optional.
func (d *document) readProof(r *jsonstream.Reader, in *encoding) (*Certificate, error) {
	own := &stationaryEncoding
	if in.kind == "average-range" {
		own = &averageEncoding
	}
	isOfTheWhole := func(name string) bool { return name == "kind" || name == "policy" || name == "audit" }
	schema := jsonstream.Schema{
		Required: slices.DeleteFunc(slices.Clone(own.members.Required), isOfTheWhole),
		Optional: append(slices.DeleteFunc(slices.Clone(own.members.Optional), isOfTheWhole), "policy"),
	}
	return d.readPart(r, schema, func(part *document, name string) error { return own.read(part, r, name) })
}

func (d *document) readPiece(r *jsonstream.Reader, piece *Piece) error {
	schema := jsonstream.Schema{Required: []string{"from", "to", "residual", "coefficients"}}
	return r.Members(schema, func(name string) (err error) {
		switch name {
		case "from":
			piece.From, err = r.Number()
		case "to":
			piece.To, err = r.Number()
		case "residual":
			piece.Residual, err = r.Number()
		case "coefficients":
			err = r.Array(func() error { return d.readCoefficient(r, piece) })
		}
		return err
	})
}

func (d *document) readCoefficient(r *jsonstream.Reader, piece *Piece) error {
	schema := jsonstream.Schema{Required: []string{"denominator", "values"}}
	c, err := d.readPart(r, schema, func(part *document, name string) (err error) {
		if name == "values" {
			part.c.Values, err = part.numbersByState(r, name, nil)
			return err
		}
		return part.readStationary(r, name)
	})
	if err == nil {
		piece.Values = append(piece.Values, c.Values)
		piece.Denominators = append(piece.Denominators, c.unit())
	}
	return err
}

// finishRanges lays the line through the problem.
func (d *document) finishRanges(*mdp.Model) error {
	w := &d.ranges
	has := [3]bool{w.action != nil, w.weight != nil, w.other != nil}
	needs, known := map[mdp.Vary][3]bool{
		mdp.VaryDiscount: {},
		mdp.VaryAction:   {true, false, false},
		mdp.VaryReward:   {false, true, true},
		mdp.VaryTowards:  {false, false, true},
	}[mdp.Vary(w.vary)]
	if !known || has != needs {
		return d.r.Errorf(`"vary" must be "discount"; "action", with "action"; ` +
			`"reward", with "weight" and "other_model"; or "towards", with "other_model"`)
	}
	line, err := d.layLine()
	if err != nil {
		d.noteMisfit(reject("shape", "there is no such line: %v", err))
	}
	d.c.Evidence = &Ranges{Line: line, Spans: w.spans}
	return d.ctx.Err()
}

func (d *document) layLine() (*mdp.Line, error) {
	w, p := &d.ranges, d.c.Problem
	switch mdp.Vary(w.vary) {
	case mdp.VaryAction:
		return mdp.ActionLine(d.ctx, p, *w.action)
	case mdp.VaryReward:
		return mdp.WeightLine(d.ctx, p, w.other, *w.weight)
	case mdp.VaryTowards:
		return mdp.TowardsLine(d.ctx, p, w.other)
	}
	return mdp.DiscountLine(p)
}
