package expr

import "dmdpcert/rat"

// A Machine holds a value for each variable, and compiles expressions into functions that read them.
// Neither it nor those functions may be used by two goroutines.
//
// Where an expression is undefined, its function returns any value, and [Machine.Fault] tells.
type Machine struct {
	// Ints has the integers and the booleans, as 0 or 1, and Reals the others. Write their elements only.
	Ints  []int64
	Reals []rat.Num

	fault error

	// Each part is compiled once, however many expressions share it.
	bools     map[*Expr]func() bool
	ints      map[*Expr]func() int64
	reals     map[*Expr]func() rat.Num
	intervals map[*Expr]func(bits int) interval

	keys        map[*Expr][]int // see keyOf
	cachedWords int
}

// NewMachine returns a machine with so many variables, which are all 0.
func NewMachine(slots int) *Machine {
	return &Machine{Ints: make([]int64, slots), Reals: make([]rat.Num, slots)}
}

// Fault returns the first fault since it was last called, as an *mdp.InputError, or nil.
func (m *Machine) Fault() error {
	fault := m.fault
	m.fault = nil
	return fault
}

func (m *Machine) fail(e *Expr, format string, args ...any) {
	if m.fault == nil {
		m.fault = e.Pos.Errorf(format, args...)
	}
}

// Bool compiles a boolean.
func (m *Machine) Bool(e *Expr) func() bool { return compiled(m, &m.bools, e, m.compileBool) }

// Int compiles an integer, or a boolean as 0 or 1.
func (m *Machine) Int(e *Expr) func() int64 { return compiled(m, &m.ints, e, m.compileInt) }

// Real compiles a number of either type. Its values are in lowest terms.
func (m *Machine) Real(e *Expr) func() rat.Num { return compiled(m, &m.reals, e, m.compileReal) }

func compiled[T any](m *Machine, known *map[*Expr]func() T, e *Expr, compile func(*Expr) func() T) func() T {
	if len(e.Args) == 0 {
		return compile(e)
	}
	if f := (*known)[e]; f != nil {
		return f
	}
	f := cached(m, e, compile(e))
	if *known == nil {
		*known = map[*Expr]func() T{}
	}
	(*known)[e] = f
	return f
}

func each[F any](es []*Expr, compile func(*Expr) F) []F {
	fs := make([]F, len(es))
	for i, e := range es {
		fs[i] = compile(e)
	}
	return fs
}

// branch compiles the choice that an If or a Select makes: the function gives the place of an argument
// after the first. It is 0 if there is a fault.
func (m *Machine) branch(e *Expr) func() int {
	if e.Op == If {
		condition := m.Bool(e.Args[0])
		return func() int { return int(1 - bit(condition())) }
	}
	index, length := m.Int(e.Args[0]), int64(len(e.Args)-1)
	return func() int {
		i := index()
		if i < 0 || i >= length {
			m.fail(e, "the index %d is outside an array of length %d: guard against it", i, length)
			return 0
		}
		return int(i)
	}
}

// conditional compiles an If or a Select.
func conditional[T any](m *Machine, e *Expr, compile func(*Expr) func() T) func() T {
	branch, cases := m.branch(e), each(e.Args[1:], compile)
	if len(cases) == 0 {
		cases = append(cases, func() (none T) { return none })
	}
	return func() T { return cases[branch()]() }
}
