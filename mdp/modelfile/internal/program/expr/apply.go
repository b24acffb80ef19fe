package expr

import (
	"slices"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/rat"
)

// Formulas that use each other can spell a huge tree in a few lines. These limits bound its time and its stack.
const (
	maxSize  = 1 << 26
	maxDepth = 1 << 17
)

// A signature says what an operator takes and gives.
type signature struct {
	name        string
	least, most int  // arguments; most is 0 if there is no bound
	takes       Type // what each argument must fit, unless the operator has a rule of its own
	gives       Type
	keepsInt    bool // it gives an integer if all its arguments are integers
}

var signatures = map[Op]signature{
	Not:     {"!", 1, 1, Bool, Bool, false},
	And:     {"&", 2, 0, Bool, Bool, false},
	Or:      {"|", 2, 0, Bool, Bool, false},
	Implies: {"=>", 2, 2, Bool, Bool, false},
	Eq:      {"=", 2, 2, Real, Bool, false},
	Ne:      {"!=", 2, 2, Real, Bool, false},
	Lt:      {"<", 2, 2, Real, Bool, false},
	Le:      {"<=", 2, 2, Real, Bool, false},
	Gt:      {">", 2, 2, Real, Bool, false},
	Ge:      {">=", 2, 2, Real, Bool, false},
	Neg:     {"-", 1, 1, Real, Real, true},
	Add:     {"+", 2, 0, Real, Real, true},
	Sub:     {"-", 2, 2, Real, Real, true},
	Mul:     {"*", 2, 0, Real, Real, true},
	Div:     {"/", 2, 2, Real, Real, false},
	Mod:     {"mod", 2, 2, Int, Int, false},
	Pow:     {"pow", 2, 2, Real, Real, true},
	Log:     {"log", 2, 2, Real, Real, false},
	Min:     {"min", 2, 0, Real, Real, true},
	Max:     {"max", 2, 0, Real, Real, true},
	Abs:     {"abs", 1, 1, Real, Real, true},
	Sign:    {"sgn", 1, 1, Real, Int, false},
	Floor:   {"floor", 1, 1, Real, Int, false},
	Ceil:    {"ceil", 1, 1, Real, Int, false},
	Round:   {"round", 1, 1, Real, Int, false},
	Trunc:   {"trc", 1, 1, Real, Int, false},
	ToReal:  {"a real number", 1, 1, Real, Real, false},
	If:      {"? :", 3, 3, Real, Real, true},
	Select:  {"an array", 1, 0, Real, Real, true},
}

func (op Op) String() string { return signatures[op].name }

// Apply returns op of args, which it keeps, or a fault in their number or their types. It folds constants.
// One that is undefined, such as 1/0, stays as it is, and fails only where it is evaluated.
func Apply(pos Pos, op Op, args ...*Expr) (*Expr, error) {
	t, err := resultType(pos, op, args)
	if err != nil {
		return nil, err
	}
	e := node(pos, op, t, args)
	if e.size > maxSize || e.depth > maxDepth {
		return nil, pos.Errorf("%w: the expression is too large once its formulas are written out: simplify it",
			rat.ErrLimit)
	}
	return fold(e), nil
}

// All returns the conjunction of booleans, which is true if there are none.
func All(conditions ...*Expr) *Expr {
	if len(conditions) == 0 {
		return Boolean(Pos{}, true)
	}
	return fold(node(conditions[0].Pos, And, Bool, slices.Clone(conditions)))
}

func node(pos Pos, op Op, t Type, args []*Expr) *Expr {
	e := &Expr{Op: op, Type: t, Pos: pos, Args: args, size: 1, depth: 1}
	hasIrrationalPart := op == Log || op == Pow && args[1].Type == Real
	for _, arg := range args {
		e.size += arg.size
		e.depth = max(e.depth, arg.depth+1)
		e.hasVariable = e.hasVariable || arg.hasVariable
		hasIrrationalPart = hasIrrationalPart || arg.mayBeIrrational
	}
	e.mayBeIrrational = t == Real && hasIrrationalPart
	return e
}

func resultType(pos Pos, op Op, args []*Expr) (Type, error) {
	s := signatures[op]
	switch {
	case s.least == s.most && len(args) != s.least:
		return 0, pos.Errorf("%q takes %s, not %d", op, phrase.Count(s.least, "argument"), len(args))
	case len(args) < s.least:
		return 0, pos.Errorf("%q takes at least %s", op, phrase.Count(s.least, "argument"))
	case op == If && args[0].Type != Bool:
		return 0, args[0].Pos.Errorf("a condition must be a boolean, and this is %s: compare it", args[0].Type)
	case op == Select && args[0].Type != Int:
		return 0, args[0].Pos.Errorf("an index must be an integer, and this is %s", args[0].Type)
	case op == If || op == Select:
		return commonType(op, args[1:])
	case op == Eq || op == Ne:
		_, err := commonType(op, args)
		return Bool, err
	}
	for _, arg := range args {
		if !arg.Type.Fits(s.takes) {
			return 0, misfit(op, arg)
		}
	}
	if s.keepsInt {
		return commonType(op, args)
	}
	return s.gives, nil
}

// commonType returns the narrowest type that all of args fit.
func commonType(op Op, args []*Expr) (Type, error) {
	if len(args) == 0 {
		return Int, nil
	}
	common := args[0].Type
	for _, arg := range args[1:] {
		if (arg.Type == Bool) != (common == Bool) {
			return 0, arg.Pos.Errorf("%q has %s and %s: make both booleans or both numbers", op, common, arg.Type)
		}
		common = max(common, arg.Type)
	}
	return common, nil
}

func misfit(op Op, arg *Expr) error {
	switch {
	case arg.Type == Bool:
		return arg.Pos.Errorf("%q takes numbers, and this is a boolean: write (b ? 1 : 0) for its number", op)
	case signatures[op].takes == Bool:
		return arg.Pos.Errorf("%q takes booleans, and this is %s: compare it, as in x>0", op, arg.Type)
	}
	return arg.Pos.Errorf("%q takes integers, and this is a real number: round it with floor or ceil", op)
}
