package expr

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"dmdpcert/rat"
)

func whole(n int64) *Expr      { return Integer(Pos{}, n) }
func number(text string) *Expr { return Number(Pos{}, rat.MustParse(text)) }

func of(op Op, args ...*Expr) *Expr {
	e, err := Apply(Pos{"m", 2, 3}, op, args...)
	if err != nil {
		panic(err)
	}
	return e
}

func TestConstantsHaveTheirExactValues(t *testing.T) {
	rootOfTwo := of(Pow, whole(2), number("0.5"))
	for i, c := range []struct {
		e    *Expr
		want string
	}{
		{of(Div, whole(7), whole(2)), "7/2"},
		{of(Mod, whole(-1), whole(4)), "3"},
		{of(Pow, number("2"), whole(-1)), "1/2"},
		{of(Pow, whole(0), whole(0)), "1"},
		{of(Pow, number("-1"), whole(1e15+1)), "-1"},
		{of(Pow, number("8/27"), number("-2/3")), "9/4"},
		{of(Log, whole(8), whole(2)), "3"},
		{of(Log, number("4/9"), number("27/8")), "-2/3"},
		{of(Round, number("-1.5")), "-1"},
		{of(Round, number("2.5")), "3"},
		{of(Floor, number("-0.5")), "-1"},
		{of(Trunc, number("-1.5")), "-1"},
		{of(Floor, of(Mul, number("0.29"), whole(100))), "29"},
		{of(Eq, of(Add, number("0.1"), number("0.2")), number("0.3")), "1"},
		{of(Ceil, of(Log, whole(1<<62+1), whole(2))), "63"},
		{of(Floor, of(Mul, whole(1e18), rootOfTwo)), "1414213562373095048"},
		{of(Floor, of(Mul, whole(1e18), of(Log, whole(2), whole(10)))), "301029995663981195"},
		{of(Floor, of(Mul, whole(1e18), of(Pow, number("1/2"), number("1/3")))), "793700525984099737"},
		{of(Lt, of(Abs, of(Sub, rootOfTwo, whole(2))), number("0.5857864376269049511983112758")), "1"},
		{of(If, Boolean(Pos{}, true), whole(1), of(Mod, whole(1), whole(0))), "1"},
	} {
		if c.e.Op != Constant || c.e.Value.Cmp(rat.MustParse(c.want)) != 0 {
			t.Errorf("case %d: got %v with the operator %q, want %s", i, c.e.Value, c.e.Op, c.want)
		}
	}
}

func TestWhatIsUndefinedFailsOnlyWhenEvaluated(t *testing.T) {
	rootOfTwo := of(Pow, whole(2), number("0.5"))
	for want, e := range map[string]*Expr{
		"division by 0":       of(Add, whole(1), of(Div, whole(1), whole(0))),
		"mod(1,-4)":           of(Mod, whole(1), whole(-4)),
		"is no integer":       of(Pow, whole(2), whole(-1)),
		"1.41421356237":       rootOfTwo,
		"3.32192809489":       of(Log, whole(10), whole(2)),
		"do not decide":       of(Eq, of(Mul, rootOfTwo, rootOfTwo), whole(2)),
		"negative base":       of(Pow, whole(-8), number("1/3")),
		"must not be 1":       of(Log, whole(2), whole(1)),
		"64 bits":             of(Neg, whole(math.MinInt64)),
		"has more than":       of(Pow, number("2"), whole(1e9)),
		"index 2 is outside":  of(Select, whole(2), whole(5), whole(6)),
		"depends on a variab": of(Add, whole(1), Var(Pos{}, 0, Int)),
	} {
		_, err := Evaluate(e)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "m: line 2: column 3: ") {
			t.Errorf("got %v, want a place and %q", err, want)
		}
	}
}

func TestTypesAreChecked(t *testing.T) {
	yes := Boolean(Pos{}, true)
	for op, args := range map[Op][]*Expr{
		And: {yes, whole(1)}, Add: {whole(1), yes}, Mod: {number("4"), whole(2)}, Eq: {yes, whole(1)},
		If: {whole(1), yes, yes}, Select: {number("0"), yes}, Not: {yes, yes}, Min: {whole(1)}, Lt: {yes, yes},
	} {
		if _, err := Apply(Pos{}, op, args...); err == nil {
			t.Errorf("%q took its wrong arguments", op)
		}
	}
	if e := of(If, yes, whole(2), number("1")); e.Type != Real {
		t.Errorf("a folded choice between an integer and a real number is %s", e.Type)
	}
}

func TestAFormulaCannotDoubleForEver(t *testing.T) {
	e, err := Var(Pos{}, 0, Int), error(nil)
	for i := 0; i < 100 && err == nil; i++ {
		e, err = Apply(Pos{}, Add, e, e)
	}
	if !errors.Is(err, rat.ErrLimit) {
		t.Errorf("got %v, want a limit", err)
	}
}

// randomExpr returns an unfolded expression. The slots 0 to 2 are integers, and 3 is a boolean.
func randomExpr(r *rand.Rand, t Type, depth int) *Expr {
	if depth == 0 || r.IntN(6) == 0 {
		return map[Type][]*Expr{
			Bool: {Var(Pos{}, 3, Bool), Boolean(Pos{}, r.IntN(2) == 0)},
			Int:  {Var(Pos{}, r.IntN(3), Int), whole(randomInt(r))},
			Real: {Number(Pos{}, rat.New(r.Int64N(9)-4, r.Int64N(4)+1)), Var(Pos{}, r.IntN(3), Int)},
		}[t][r.IntN(2)]
	}
	ops := map[Type][]Op{
		Bool: {Not, And, Or, Implies, Eq, Ne, Lt, Le, Gt, Ge, If},
		Int:  {Neg, Add, Sub, Mul, Mod, Min, Max, Abs, Sign, Floor, Ceil, Round, Trunc, If, Select},
		Real: {Neg, Add, Sub, Mul, Div, Min, Max, Abs, If},
	}[t]
	op := ops[r.IntN(len(ops))]
	s := signatures[op]
	takes := s.takes
	if s.keepsInt {
		takes = t
	} else if takes == Real && r.IntN(2) == 0 {
		takes = Int
	}
	args := make([]*Expr, max(s.least, s.most))
	if s.most == 0 {
		args = append(args, make([]*Expr, 1+r.IntN(2))...)
	}
	for i := range args {
		args[i] = randomExpr(r, takes, depth-1)
	}
	if op == If {
		args[0] = randomExpr(r, Bool, depth-1)
	}
	result, _ := resultType(Pos{}, op, args)
	return node(Pos{}, op, result, args)
}

func randomInt(r *rand.Rand) int64 {
	if r.IntN(25) == 0 {
		return []int64{math.MinInt64, math.MaxInt64, 1 << 32, -1 << 31}[r.IntN(4)]
	}
	return r.Int64N(6) - 2
}

// naive evaluates e in math/big, and returns nil where it is undefined.
func naive(e *Expr, values []int64) *big.Rat {
	truth := func(b bool) *big.Rat { return big.NewRat(bit(b), 1) }
	down := func(x *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom())) }
	switch e.Op {
	case Constant:
		return e.Value.Rat()
	case Variable:
		return big.NewRat(values[e.Slot], 1)
	}
	x := naive(e.Args[0], values)
	if x == nil {
		return nil
	}
	switch e.Op {
	case If:
		return naive(e.Args[2-x.Sign()], values)
	case Select:
		if x.Sign() < 0 || x.Num().Int64() >= int64(len(e.Args)-1) {
			return nil
		}
		return naive(e.Args[1+x.Num().Int64()], values)
	case Implies:
		if x.Sign() == 0 {
			return truth(true)
		}
		return naive(e.Args[1], values)
	case Not:
		x = truth(x.Sign() == 0)
	case Neg:
		x.Neg(x)
	case Abs:
		x.Abs(x)
	case Sign:
		x = big.NewRat(int64(x.Sign()), 1)
	case Floor:
		x = down(x)
	case Ceil:
		x.Neg(down(x.Neg(x)))
	case Round:
		x = down(x.Add(x, big.NewRat(1, 2)))
	case Trunc:
		x = new(big.Rat).SetInt(new(big.Int).Quo(x.Num(), x.Denom()))
	}
	for _, arg := range e.Args[1:] {
		if e.Op == And && x.Sign() == 0 || e.Op == Or && x.Sign() != 0 {
			return x
		}
		y := naive(arg, values)
		if y == nil || e.Op == Div && y.Sign() == 0 || e.Op == Mod && y.Sign() <= 0 {
			return nil
		}
		order := x.Cmp(y)
		switch e.Op {
		case And, Or:
			x = y
		case Add:
			x.Add(x, y)
		case Sub:
			x.Sub(x, y)
		case Mul:
			x.Mul(x, y)
		case Div:
			x.Quo(x, y)
		case Mod:
			x.SetInt(new(big.Int).Mod(x.Num(), y.Num()))
		case Min:
			x = slices.MinFunc([]*big.Rat{x, y}, (*big.Rat).Cmp)
		case Max:
			x = slices.MaxFunc([]*big.Rat{x, y}, (*big.Rat).Cmp)
		default:
			x = truth(map[Op]bool{Eq: order == 0, Ne: order != 0, Lt: order < 0, Le: order <= 0, Gt: order > 0,
				Ge: order >= 0}[e.Op])
		}
		if e.Type == Int && !x.Num().IsInt64() {
			return nil
		}
	}
	if e.Type == Int && !x.Num().IsInt64() {
		return nil
	}
	return x
}

func TestAMachineAgreesWithBigNumbers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	defined, undefined := 0, 0
	for i := range 1500 {
		e := randomExpr(r, Type(i%3), 1+r.IntN(5))
		m := NewMachine(4)
		evaluate := m.Real(e)
		for range 30 {
			copy(m.Ints, []int64{randomInt(r), randomInt(r), r.Int64N(2), r.Int64N(2)})
			got, err, want := evaluate(), m.Fault(), naive(e, m.Ints)
			if (err != nil) != (want == nil) || want != nil && got.Rat().Cmp(want) != 0 {
				t.Fatalf("expression %d at %v: got %v, %v; want %v", i, m.Ints, got, err, want)
			}
			if want == nil {
				undefined++
				continue
			}
			defined++
			folded, err := Substitute(e, func(slot int) *Expr {
				return constant(Pos{}, []Type{Int, Int, Int, Bool}[slot], rat.Int(m.Ints[slot]))
			})
			if err == nil {
				folded, err = Evaluate(folded)
			}
			if err != nil || folded.Type != e.Type || folded.Value.Rat().Cmp(want) != 0 {
				t.Fatalf("expression %d at %v: folded to %v, %v; want %v", i, m.Ints, folded, err, want)
			}
		}
	}
	if defined < 20000 || undefined < 2000 {
		t.Errorf("%d values were defined and %d undefined: too few of one kind", defined, undefined)
	}
}

func TestTheVariablesAndConjunctsOfAGuard(t *testing.T) {
	b, positive := Var(Pos{}, 3, Bool), of(Gt, Var(Pos{}, 1, Int), whole(0))
	either := of(Or, b, positive)
	guard := All(of(And, b, either), Boolean(Pos{}, true), positive)
	if got := Conjuncts(guard); !slices.Equal(got, []*Expr{b, either, positive}) {
		t.Errorf("the conjuncts are %v", got)
	}
	if got := Reads(guard); !slices.Equal(got, []int{1, 3}) {
		t.Errorf("it reads %v", got)
	}
}
