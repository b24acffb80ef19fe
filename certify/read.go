package certify

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"dmdpcert/internal/trusted/inflate"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/modeljson"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

const (
	formatName    = "dmdpcert-certificate"
	formatVersion = 1
)

// The first five are required.
var members = []string{"format", "version", "claim", "policy", "values", "model", "model_digest", "denominator", "classes", "epsilon", "audit", "source"}

// ReadOptions are the options of [Read].
type ReadOptions struct {
	Name   string     // of the file, for messages
	Model  *mdp.Model // the model that the certificate must be about; a detached one needs it
	Limits mdp.Limits
}

// A document is a certificate as read: states are still names, since the model may come last.
type document struct {
	r    *jsonstream.Reader
	c    Certificate
	hash *string // "model_digest"

	policy  []entry[string]
	values  []entry[rat.Num]
	classes []entry[rat.Num]
	audit   *auditDocument
}

// Read parses a certificate, plain or gzipped, for [Verify] to check. Text that
// is no certificate gives an [*mdp.InputError]. One whose entries do not fit its
// model, or whose model is not options.Model, gives a [*Rejection].
func Read(ctx context.Context, r io.Reader, options ReadOptions) (*Certificate, error) {
	text, err := inflate.Open(ctx, r, options.Limits.WithDefaults().Bytes)
	if err != nil {
		return nil, &mdp.InputError{File: options.Name, Err: err}
	}
	if mark, _ := text.Peek(3); string(mark) == "\ufeff" {
		_, _ = text.Discard(3) // cannot fail after Peek
	} else if bytes.HasPrefix(mark, []byte("\xff\xfe")) || bytes.HasPrefix(mark, []byte("\xfe\xff")) {
		return nil, &mdp.InputError{File: options.Name, Err: errors.New("the text is UTF-16, and a certificate is UTF-8: save it as that, or write it with -o FILE")}
	}
	d := &document{r: jsonstream.NewReader(text, options.Name, options.Limits)}
	if err := d.r.Members(members, 5, func(name string) error { return d.member(ctx, name, options.Limits) }); err != nil {
		return nil, err
	}
	if err := d.r.End(); err != nil {
		return nil, err
	}
	if err := d.chooseModel(ctx, options.Model); err != nil {
		return nil, err
	}
	if d.c.Model.Undiscounted() {
		return nil, d.r.Errorf("a certificate of version 1 needs a discount below 1")
	}
	if err := d.bind(); err != nil {
		return nil, err
	}
	return &d.c, nil
}

func (d *document) member(ctx context.Context, name string, limits mdp.Limits) (err error) {
	var text string
	var x rat.Num
	switch r := d.r; name {
	case "format":
		if text, err = r.String(); err == nil && text != formatName {
			err = r.Errorf("the format is %q, not %q", text, formatName)
		}
	case "version":
		if x, err = r.Number(); err == nil && x.Cmp(rat.Int(formatVersion)) != 0 {
			err = r.Errorf("the certificate has version %s and this program reads version %d: use a newer one", x.Brief(), formatVersion)
		}
	case "claim":
		text, err = r.String()
		d.c.Claim = Claim(text)
	case "model":
		b := mdp.NewBuilder(mdp.Options{Rows: mdp.Keep, Limits: limits})
		var hasMustEnd bool
		hasMustEnd, err = modeljson.DecodeEmbedded(r, b)
		if err == nil {
			d.c.Model, err = b.Build(ctx)
		}
		if err == nil && (hasMustEnd || d.c.Model.Undiscounted()) {
			err = r.Errorf(`a certificate of version 1 needs a discount below 1, and a model without "must_end"`)
		}
	case "model_digest":
		d.hash, err = pointer(r.String())
	case "denominator":
		d.c.Denominator, err = pointer(r.Number())
	case "epsilon":
		d.c.Epsilon, err = pointer(r.Number())
	case "policy":
		d.policy, err = readEntries(r, r.String)
	case "values":
		d.values, err = readEntries(r, r.Number)
	case "classes":
		d.classes, err = readEntries(r, r.Number)
	case "audit":
		d.audit, err = readAudit(r)
	case "source":
		err = r.Skip()
	}
	return err
}

func pointer[T any](x T, err error) (*T, error) { return &x, err }

// chooseModel settles on the given model, if there is one and it is the certificate's.
func (d *document) chooseModel(ctx context.Context, given *mdp.Model) (err error) {
	switch {
	case (d.c.Model == nil) == (d.hash == nil):
		return d.r.Errorf(`a certificate has either "model" or "model_digest"`)
	case given == nil && d.hash != nil:
		return &mdp.InputError{File: d.r.File(), Err: errors.New("the certificate is detached from its model: give the model with dmdpcert verify --model")}
	case given == nil:
		return nil
	case d.hash == nil:
		if d.hash, err = pointer(d.c.Model.Digest(ctx)); err != nil {
			return err
		}
	}
	want, err := given.Digest(ctx)
	if err == nil && *d.hash != want {
		about := fmt.Sprintf("%.80q", *d.hash)
		if d.c.Model != nil {
			about = describe(d.c.Model, *d.hash)
		}
		return reject("model", "the certificate is about another model (%s) than the one given (%s)", about, describe(given, want))
	}
	d.c.Model = given
	return err
}

func (d *document) bind() (err error) {
	c, m := &d.c, d.c.Model
	c.Policy = make([]int, m.States())
	for s := range c.Policy {
		c.Policy[s] = -1 // Verify refuses it unless s is terminal
	}
	err = bindEntries(m, "policy", d.policy, false, func(s int, name string) (err error) {
		c.Policy[s], err = findAction(m, s, name)
		return err
	})
	if err == nil {
		c.Values, err = bindVector(m, "values", d.values)
	}
	if err == nil && d.classes != nil {
		c.Classes, err = bindClasses(m, d.classes)
	}
	if err == nil && d.audit != nil {
		c.Audit, err = d.audit.bind(m)
	}
	return err
}

// bindClasses renumbers the classes from 1, as they may be any integers, and keeps class 0.
func bindClasses(m *mdp.Model, entries []entry[rat.Num]) ([]int, error) {
	classes, numbers := make([]int, m.States()), map[string]int{"0": 0}
	return classes, bindEntries(m, "classes", entries, true, func(s int, class rat.Num) error {
		n, d := class.Reduce().Ints()
		if n.Sign() < 0 || d.BitLen() != 1 {
			return reject("shape", "the class %s is not an integer from 0", class.Brief()).at(m, s, -1)
		}
		key := n.Text(16)
		if _, seen := numbers[key]; !seen {
			numbers[key] = len(numbers)
		}
		classes[s] = numbers[key]
		return nil
	})
}
