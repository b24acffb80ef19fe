package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// Open opens a file, or standard input for "-", and returns its name for messages.
func Open(path string) (io.ReadCloser, string, error) {
	if path == "-" {
		return os.Stdin, "standard input", nil
	}
	file, err := os.Open(path)
	if cause, is := errors.AsType[*os.PathError](err); is {
		return nil, path, fmt.Errorf("%s: cannot be read: %w; check the path", path, cause.Err)
	}
	return file, path, err
}

// Verify reads and checks the certificate at path. It rejects a claim that does not
// imply the wanted one; "" wants any.
func Verify(
	ctx context.Context, path string, options certify.ReadOptions, wanted certify.Claim,
) (*certify.Certificate, *certify.Verdict, error) {
	c, err := Abandonable(ctx, func() (*certify.Certificate, error) {
		file, name, err := Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		options.Name = name
		return certify.Read(ctx, file, options)
	})
	if err != nil {
		return nil, nil, err
	}
	if !implies(c, wanted) {
		reason := fmt.Sprintf("the certificate claims %q, and %q is required", c.Claim, wanted)
		return nil, nil, &certify.Rejection{Rule: "claim", Reason: reason}
	}
	verdict, err := Abandonable(ctx, func() (*certify.Verdict, error) { return certify.Verify(ctx, c) })
	return c, verdict, err
}

func implies(c *certify.Certificate, wanted certify.Claim) bool {
	switch wanted {
	case "", c.Claim:
		return true
	case certify.Answered:
		return c.Problem.Query() != nil && c.Claim != certify.Ranged
	}
	return wanted == certify.Within && c.Claim == certify.Optimal
}

// Digest returns the digest of a certificate's model, or of its line of models, unless ctx ends first.
func Digest(ctx context.Context, c *certify.Certificate) (string, error) {
	compute := cmp.Or(c.Problem, c.Model.Problem()).Digest
	if c.Line() != nil {
		compute = c.Line().Digest
	}
	digest, err := Abandonable(ctx, func() (string, error) { return compute(ctx) })
	if err != nil {
		return "", fmt.Errorf("the model's digest was not computed: %w", err)
	}
	return digest, nil
}

// PrintVerdict prints the line for a verified certificate. If ctx ends before the digest is
// known, it prints what is proven all the same, and then returns the error.
func PrintVerdict(ctx context.Context, c *certify.Certificate, v *certify.Verdict) error {
	if _, err := Digest(ctx, c); err != nil {
		fmt.Printf("verified %s: %s\n", v.Claim, finding(c, v))
		return err
	}
	summary, err := v.Summary(context.WithoutCancel(ctx), c) // the model remembers its digest
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(Stdout, "verified "+summary)
	return err
}

// finding says what a verdict establishes, with no word about the model.
func finding(c *certify.Certificate, v *certify.Verdict) string {
	if answer := v.Answer(); answer != nil {
		return "the answer is " + answer.String()
	}
	switch v.Claim {
	case certify.Audited:
		return strings.Join(slices.Insert(c.Limitations(), 0, c.Audit.Findings.Summary(c.Audit.Tolerance)), "; ")
	case certify.Ranged:
		return "each policy is exactly optimal on its range"
	case certify.Within:
		return "the policy loses at most " + v.LossBound.Decimal(6, rat.Up)
	}
	return "the policy is exactly optimal, " + v.Accuracy()
}
