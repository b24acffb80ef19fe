package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A StageColumn collects the values of the column of stages, from all tables of a model.
// It numbers them from 1 as they come, and 0 stands for every stage. The zero value is empty.
type StageColumn struct {
	Found bool // some table has the column

	names   []string
	numbers map[string]int32
}

// Number returns that of a stage, whose name is "" for every stage.
func (c *StageColumn) Number(name string) int32 {
	number, known := c.numbers[name]
	if known || name == "" {
		return number
	}
	if c.numbers == nil {
		c.numbers = map[string]int32{}
	}
	c.names = append(c.names, strings.Clone(name))
	c.numbers[c.names[len(c.names)-1]] = int32(len(c.names))
	return int32(len(c.names))
}

// Name undoes [StageColumn.Number].
func (c *StageColumn) Name(number int32) string {
	if number == 0 {
		return ""
	}
	return c.names[number-1]
}

// Names returns those of the stages 1, 2, ….
func (c *StageColumn) Names() []string { return c.names }

// Give tells b of the stages, whose numbers there are 1 less, once all tables are read.
func (c *StageColumn) Give(b *mdp.Builder, options Options) error {
	sorted, err := c.Sorted(b, options)
	if err != nil {
		return err
	}
	place := make(map[string]int, len(sorted))
	for t, name := range sorted {
		place[name] = t
	}
	b.SetStages(c.names, func(x, y string) int { return place[x] - place[y] })
	return nil
}

// Sorted returns the names in the order of the stages, unless that is in doubt or one seems to be missing.
func (c *StageColumn) Sorted(b *mdp.Builder, options Options) ([]string, error) {
	column := options.Question.Stage
	if len(c.names) == 0 {
		return nil, fmt.Errorf("the column %q is empty: fill in the stages or, if all lines hold at every stage, "+
			"give --horizon N in place of --stage", column)
	}
	sorted, numbers, err := SortStages(c.names)
	switch {
	case err != nil:
		return nil, fmt.Errorf("the column %q %w", column, err)
	case numbers == nil:
		b.Notice(fmt.Sprintf("the stages were sorted by their names: %s", phrase.List(sorted)))
	case options.KnownHorizon() != len(sorted):
		if err := checkGaps(b, numbers); err != nil {
			return nil, fmt.Errorf("the column %q %w", column, err)
		}
	}
	return sorted, nil
}

// SortStages sorts names by value if all are numbers, which it then returns too.
// Others go by their letters, and by the value of each run of digits, so that "week 2" is before "week 10".
func SortStages(names []string) (sorted []string, numbers []rat.Num, err error) {
	values := map[string]rat.Num{}
	var word, numeral string
	for _, name := range names {
		x, err := table.ProbeLimits.Parse([]byte(name))
		if err == nil && !strings.Contains(name, "/") { // 01/2024 is no fraction
			values[name] = x
			numeral = name
		} else {
			word = name
		}
	}
	switch {
	case word != "" && numeral != "":
		return nil, nil, fmt.Errorf("has numbers such as %s, and also %q: give each stage a number, "+
			"and leave the cell empty where a line holds at every stage", numeral, word)
	case word != "" && hasOwnOrder(names):
		return nil, nil, fmt.Errorf("has names such as %q, which sorting would put out of order: number the stages", word)
	case word != "":
		return slices.SortedFunc(slices.Values(names), compareNaturally), nil, nil
	}
	sorted = slices.SortedFunc(slices.Values(names), func(x, y string) int { return values[x].Cmp(values[y]) })
	for t, name := range sorted {
		numbers = append(numbers, values[name])
		if t > 0 && numbers[t].Cmp(numbers[t-1]) == 0 {
			return nil, nil, fmt.Errorf("has both %s and %s: spell a stage in one way", sorted[t-1], name)
		}
	}
	return sorted, numbers, nil
}

var calendar = strings.Fields(`jan january feb february mar march apr april may jun june jul july aug august sep sept
	september oct october nov november dec december mon monday tue tuesday wed wednesday thu thursday fri friday
	sat saturday sun sunday spring summer autumn fall winter`)

// hasOwnOrder reports whether several names are those of months, days or seasons, or are dates with the year last.
func hasOwnOrder(names []string) bool {
	inCalendar := func(word string) bool { return slices.Contains(calendar, word) }
	count := 0
	for _, name := range names {
		runs := strings.FieldsFunc(name, func(c rune) bool { return c < '0' || c > '9' })
		hasYear := len(runs) == 3 || len(runs) == 2 && len(runs[1]) == 4
		endsInYear := hasYear && len(runs[0]) <= 2
		if endsInYear || slices.ContainsFunc(Words(name), inCalendar) {
			count++
		}
	}
	return count > 1
}

func leadingDigits(text string) string {
	return text[:len(text)-len(strings.TrimLeft(text, "0123456789"))]
}

func compareNaturally(x, y string) int {
	for restX, restY := x, y; restX != "" && restY != ""; {
		m, n := leadingDigits(restX), leadingDigits(restY)
		if m == "" || n == "" {
			m, n = restX[:1], restY[:1]
		}
		restX, restY = restX[len(m):], restY[len(n):]
		width := max(len(m), len(n))
		pad := func(run string) string { return strings.Repeat("0", width-len(run)) + run }
		if order := strings.Compare(pad(m), pad(n)); order != 0 {
			return order
		}
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y))
}

// checkGaps refuses whole numbers that leave one out. Three or more may all be the same distance apart.
func checkGaps(b *mdp.Builder, numbers []rat.Num) error {
	var stages []int64
	for _, x := range numbers {
		n, d, ok := x.Reduce().Words()
		if !ok || d != 1 {
			return nil
		}
		stages = append(stages, n)
	}
	step := int64(1)
	if len(stages) > 2 {
		step = stages[1] - stages[0]
	}
	for t := 1; t < len(stages); t++ {
		step = min(step, stages[t]-stages[t-1])
	}
	for t := 1; t < len(stages); t++ {
		if stages[t]-stages[t-1] != step {
			return fmt.Errorf("goes from %d to %d, so stage %d is missing: add its lines or, "+
				"if these are all the stages, give --horizon %d", stages[t-1], stages[t], stages[t-1]+step, len(stages))
		}
	}
	if step > 1 {
		b.Notice(fmt.Sprintf("the stages are %d apart, and each is one decision and one step of the discount", step))
	}
	return nil
}
