package present

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"dmdpcert/certify"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A Solution presents the result of a solve, finished or stopped.
type Solution struct {
	*solve.Result
	c *certify.Certificate

	exact  bool    // the values are the optimal ones
	digits int     // that mean something
	bound  *string // on the distance of the printed values from the optimal ones
}

// NewSolution chooses how many digits of the values mean something.
func NewSolution(r *solve.Result) *Solution {
	s := &Solution{Result: r, c: r.Certificate, digits: 17}
	if r.Verdict == nil {
		return s
	}
	// A loss bound is at least the distance to the policy's values and to the optimal ones.
	distance := r.Verdict.ErrorBound
	if r.Verdict.Claim == certify.Within {
		distance = r.Verdict.LossBound
	}
	s.exact, s.bound = distance.Sign() == 0, new(distance.Mul(rat.New(11, 10)).Decimal(2, rat.Up))
	if s.exact {
		return s
	}
	at := 0
	for state := range s.c.Values.Len() {
		if s.c.Values.At(state).Abs().Cmp(s.c.Values.At(at).Abs()) > 0 {
			at = state
		}
	}
	// With these digits, rounding adds at most a tenth to the distance.
	_, bits := new(rat.Frac).SetNum(s.c.Value(at).Quo(distance)).Frexp()
	s.digits = max(bits*30103/100000+3, 6)
	return s
}

// Headline returns the verdict line.
func (s *Solution) Headline() string {
	claim := "stopped: nothing is proven about this policy"
	switch {
	case s.Verdict == nil:
	case s.Verdict.Claim == certify.Within:
		claim = "within: the policy is proven to lose at most " + s.Verdict.LossBound.Decimal(6, rat.Up)
	case s.exact:
		claim = "optimal: proven, with exact values"
	default:
		claim = "optimal: proven by margins, with values to ±" + *s.bound
	}
	return fmt.Sprintf("%s (%v; %s)", claim, Facts(s.c.Model), count(s.Rounds, "round"))
}

func (s *Solution) value(state int) string {
	if s.exact {
		return s.c.Value(state).String()
	}
	return s.c.Value(state).Decimal(s.digits, rat.Nearest)
}

// Text writes the verdict and a table for a person, with at most so many digits in a decimal.
func (s *Solution) Text(w io.Writer, digits int) error {
	const whole, head, tail = 40, 20, 5
	out, m := bufio.NewWriter(w), s.c.Model
	fmt.Fprintf(out, "%s\n\n", s.Headline())
	rows := [][]string{{"state", "action", "value"}}
	if s.exact {
		rows[0] = append(rows[0], "decimal")
	} else {
		digits = min(digits, s.digits)
	}
	for state := 0; state < m.States(); state++ {
		if m.States() > whole && state == head {
			rows, state = append(rows, []string{"…", "…", "…", "…"}[:len(rows[0])]), m.States()-tail
		}
		row := []string{stateName(m, state), "(terminal)"}
		if a := s.c.Policy[state]; a >= 0 {
			row[1] = name(m.ActionName(a))
		}
		if s.exact {
			row = append(row, fraction(s.c.Value(state)))
		}
		rows = append(rows, append(row, s.c.Value(state).Decimal(digits, rat.Nearest)))
	}
	if columns(out, rows); m.States() > whole {
		fmt.Fprintf(out, "\n%d states are not shown: --json and --table FILE.csv give everything\n", m.States()-head-tail)
	}
	if start, ok := s.initialValue(); ok {
		fmt.Fprintf(out, "\nvalue at the start: %s\n", start.Decimal(digits, rat.Nearest))
	}
	return out.Flush()
}

func (s *Solution) initialValue() (rat.Num, bool) {
	var terms []rat.Num
	for _, o := range s.c.Model.Initial() {
		terms = append(terms, s.c.Values.At(o.State).Mul(o.Probability))
	}
	if s.c.Denominator != nil {
		return rat.Sum(terms).Quo(*s.c.Denominator), terms != nil
	}
	return rat.Sum(terms), terms != nil
}

// JSON writes everything, for a program.
func (s *Solution) JSON(ctx context.Context, w io.Writer) error {
	head := struct {
		Claim      certify.Claim `json:"claim"`
		Exact      bool          `json:"exact"`
		ErrorBound *string       `json:"error_bound"`
		LossBound  *string       `json:"loss_bound"`
		*ModelFacts
		Rounds        int      `json:"rounds"`
		AdvisorCalls  int      `json:"advisor_calls"`
		AdviceRefused int      `json:"advice_refused"`
		Fallbacks     int      `json:"fallbacks"`
		Notices       []string `json:"notices"`
	}{
		Claim: "none", Exact: s.exact, ErrorBound: s.bound, ModelFacts: Facts(s.c.Model),
		Rounds: s.Rounds, AdvisorCalls: s.AdvisorCalls, AdviceRefused: s.AdviceRefused, Fallbacks: len(s.Fallbacks),
		Notices: append(append([]string{}, s.c.Model.Notices()...), s.Fallbacks...),
	}
	if s.Verdict != nil {
		head.Claim, head.LossBound = s.Verdict.Claim, new(s.Verdict.LossBound.Decimal(6, rat.Up))
	}
	o := openObject(ctx, w, head)
	o.byState("policy", s.c, func(state int) bool { return s.c.Policy[state] >= 0 }, func(state int) string {
		return s.c.Model.ActionName(s.c.Policy[state])
	})
	o.byState("values", s.c, nil, s.value)
	return o.close()
}

// Table writes every state as CSV.
func (s *Solution) Table(ctx context.Context, w io.Writer) error {
	if _, err := io.WriteString(w, "state,action,value,decimal\n"); err != nil {
		return err
	}
	m := s.c.Model
	return par.Write(ctx, w, m.States(), grain(s.c), func(buf []byte, lo, hi int) []byte {
		for state := lo; state < hi; state++ {
			if buf = append(table.AppendName(buf, m.StateName(state)), ','); s.c.Policy[state] >= 0 {
				buf = table.AppendName(buf, m.ActionName(s.c.Policy[state]))
			}
			buf = fmt.Appendf(buf, ",%s,%s\n", s.value(state), s.c.Value(state).Decimal(min(s.digits, 17), rat.Nearest))
		}
		return buf
	})
}
