package exact

import (
	"context"
	"fmt"

	"dmdpcert/internal/trusted/memory"
	"dmdpcert/rat"
)

// EvaluateIn is [Plan.Evaluate] in so many bytes of memory. It sets options.MaxBytes.
func (p *Plan) EvaluateIn(ctx context.Context, bytes float64, options Options) (*Values, error) {
	options.MaxBytes = bytes / 3
	if options.MaxBits == 0 && p.Peak > bytes {
		// The plan is an upper estimate, so give short values their chance first.
		options.MaxBits = max(128, int(2*CheapWork)/p.Transitions())
	}
	return p.Evaluate(ctx, options)
}

// TooLarge returns the error for values that do not fit in so many bytes. It wraps [rat.ErrLimit].
func (p *Plan) TooLarge(bytes float64, remedy string) error {
	return fmt.Errorf("the solve is %w: exact values would take up to about %s, and %s to compute, "+
		"of %s of memory (--max-memory): %s", rat.ErrLimit,
		memory.Format(p.Bytes), memory.Format(p.Peak), memory.Format(bytes), remedy)
}
