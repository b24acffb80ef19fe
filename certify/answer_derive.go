package certify

import (
	"cmp"
	"context"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// optimum returns a span that holds the optimal value of state s. Under the claim Within,
// that may be better than the policy's by the loss.
func (v *Verdict) optimum(s int, loss rat.Num) span {
	c := &v.proven.checked
	if e, is := c.Evidence.(*Graph); is {
		return e.optimum(s)
	}
	if e, is := c.Evidence.(*Induced); is {
		return e.optimum(c.Problem.Query(), s)
	}
	if c.doomed(s) {
		return exactly(point{infinity: c.Infinity(s)})
	}
	if e, is := c.Evidence.(*Bounds); is {
		low, high := e.At(s)
		return span{point{number: low}, point{number: high}}
	}
	value := c.Value(s)
	distance, _ := v.ErrorAt(s)
	low, high := value.Sub(distance), value.Add(distance)
	if c.Model.Minimize() {
		low = low.Sub(loss)
	} else {
		high = high.Add(loss)
	}
	return span{point{number: low}, point{number: high}}
}

// An inquiry derives the answer to a query. It holds few values at a time, since they may be long.
type inquiry struct {
	*mdp.Query
	verdict *Verdict
	loss    rat.Num // of the policy, at most
	budget  *budget
}

// value returns that of state s, as the query takes it.
func (q *inquiry) value(s int) span {
	x := q.verdict.optimum(s, q.loss)
	if q.Complement {
		return span{x.high.complement(), x.low.complement()}
	}
	return x
}

func (q *inquiry) answer(ctx context.Context) (*Answer, error) {
	if q.Filter.TestsEach() {
		return q.testEach(ctx)
	}
	if q.Filter == mdp.Range {
		least, lowErr := q.fold(ctx, q.States, point.min)
		greatest, highErr := q.fold(ctx, q.States, point.max)
		return &Answer{Value: least.quantity(), High: greatest.quantity()}, cmp.Or(lowErr, highErr)
	}
	result, err := q.filter(ctx)
	switch {
	case err != nil:
		return nil, err
	case q.Threshold == nil:
		return &Answer{Value: result.quantity()}, nil
	case result.leavesOpen(q.Threshold):
		return nil, result.undecided(q.Threshold)
	}
	return &Answer{Holds: new(result.low.meets(q.Threshold))}, nil
}

// filter applies one that gives a number.
func (q *inquiry) filter(ctx context.Context) (span, error) {
	switch q.Filter {
	case mdp.Single, mdp.Min:
		return q.fold(ctx, q.States, point.min)
	case mdp.Max:
		return q.fold(ctx, q.States, point.max)
	}
	total, err := q.fold(ctx, q.States, point.plus)
	if q.Filter == mdp.Mean {
		count := rat.Int(int64(len(q.States)))
		total.low.number = total.low.number.Quo(count)
		total.high.number = total.high.number.Quo(count)
	}
	return total, err
}

// fold joins the values of some states, by halves. join grows with both its arguments, so it maps the ends to the ends.
func (q *inquiry) fold(ctx context.Context, states []int, join func(x, y point) point) (span, error) {
	if len(states) == 1 {
		return q.value(states[0]), ctx.Err()
	}
	middle := len(states) / 2
	x, err := q.fold(ctx, states[:middle], join)
	if err != nil {
		return span{}, err
	}
	y, err := q.fold(ctx, states[middle:], join)
	if err != nil {
		return span{}, err
	}
	joined := span{join(x.low, y.low), join(x.high, y.high)}
	return joined, q.budget.fit((joined.low.number.BitLen() + joined.high.number.BitLen()) / 8)
}

// testEach applies the threshold to each state. A state may stay open if another settles the answer.
func (q *inquiry) testEach(ctx context.Context) (*Answer, error) {
	meeting, failing, open := 0, 0, noPlace
	for _, s := range q.States {
		x := q.value(s)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case x.leavesOpen(q.Threshold):
			open = s
		case x.low.meets(q.Threshold):
			meeting++
		default:
			failing++
		}
	}
	switch {
	case q.Filter == mdp.ForAll && failing > 0:
		return &Answer{Holds: new(false)}, nil
	case q.Filter == mdp.Exists && meeting > 0:
		return &Answer{Holds: new(true)}, nil
	case open >= 0:
		return nil, q.value(open).undecided(q.Threshold).in(q.verdict.proven.checked.Model, open)
	case q.Filter == mdp.Count:
		return &Answer{Value: &Quantity{Number: rat.Int(int64(meeting))}}, nil
	}
	return &Answer{Holds: new(q.Filter == mdp.ForAll)}, nil
}
