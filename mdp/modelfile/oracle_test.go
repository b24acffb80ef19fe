package modelfile_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
)

// A dense model is the plain meaning of a file: weights and rewards by action, state and successor.
type dense struct{ weight, reward [2][3][3]int }

// model returns d with its rows rescaled.
func (d *dense) model(t *testing.T) *mdp.Model {
	var rows []string
	for s := range 3 {
		for a := range 2 {
			sum, paid, next := 0, 0, ""
			for to, w := range d.weight[a][s] {
				sum, paid, next = sum+w, paid+w*d.reward[a][s][to], next+fmt.Sprintf(" %d:%d", to, w)
			}
			if sum == 0 {
				return nil
			}
			rows = append(rows, fmt.Sprintf("%d %d %d/%d ->%s", s, a, paid, sum, next))
		}
	}
	m, err := oracle.Parse("0.9", strings.Join(rows, "; "), mdp.Options{Rows: mdp.Rescale})
	require.NoError(t, err)
	return m
}

// statement draws a statement of any form, and applies it cell by cell.
func statement(rng *rand.Rand, keyword string, cells *[2][3][3]int) string {
	fields, text := []int{rng.IntN(3) - 1, rng.IntN(4) - 1, rng.IntN(4) - 1}[:1+rng.IntN(3)], keyword
	for _, field := range fields {
		text += strings.Replace(fmt.Sprint(" : ", field), "-1", "*", 1)
	}
	numbers := make([]int, []int{9, 3, 1}[len(fields)-1])
	identity := keyword == "T" && len(fields) == 1 && rng.IntN(2) == 0
	for i := range numbers {
		if numbers[i] = rng.IntN(4); identity {
			numbers[i] = []int{1, 0, 0, 0}[i%4]
		}
	}
	for i := range 18 {
		place := []int{i / 9, i / 3 % 3, i % 3}
		if slices.EqualFunc(fields, place[:len(fields)], func(field, at int) bool { return field < 0 || field == at }) {
			cells[place[0]][place[1]][place[2]] = numbers[i%len(numbers)]
		}
	}
	if identity {
		return text + " identity\n"
	}
	return text + " " + strings.Trim(fmt.Sprint(numbers), "[]") + "\n"
}

func TestCassandraStatementsActAsOnDenseTables(t *testing.T) {
	rng, valid := rand.New(rand.NewPCG(6, 6)), 0
	for range 1000 {
		var d dense
		file := "states: 3\nactions: 2\n"
		for range 8 {
			file += statement(rng, "T", &d.weight) + statement(rng, "R", &d.reward)
		}
		m, err := read(t, text(file), options{Options: mdp.Options{Rows: mdp.Rescale}})
		if want := d.model(t); want == nil {
			require.Error(t, err, file)
		} else {
			require.NoError(t, err, file)
			require.Equal(t, describe(want), describe(m), file)
			valid++
		}
	}
	require.Greater(t, valid, 500)
}

// saved returns cells as an array with these axes, in C or Fortran order.
func saved(cells *[2][3][3]int, axes string, fortran bool) string {
	size, fastestFirst := map[byte]int{'a': 2, 's': 3, 't': 3}, []byte(axes)
	if !fortran {
		slices.Reverse(fastestFirst)
	}
	var data []byte
	for i := range 18 {
		at := map[byte]int{}
		for _, axis := range fastestFirst {
			at[axis], i = i%size[axis], i/size[axis]
		}
		data = append(data, byte(cells[at['a']][at['s']][at['t']]))
	}
	file := npyFile("|i1", fmt.Sprintf("(%d, %d, %d)", size[axes[0]], size[axes[1]], size[axes[2]]), string(data))
	if fortran {
		return strings.Replace(file, "False", "True ", 1)
	}
	return file
}

func TestEveryOrderOfAxesGivesTheSameModel(t *testing.T) {
	rng, orders := rand.New(rand.NewPCG(7, 7)), strings.Fields("ast ats sat sta tas tsa")
	for range 500 {
		var d dense
		for i := range 18 {
			d.weight[i/9][i/3%3][i%3], d.reward[i/9][i/3%3][i%3] = rng.IntN(3), rng.IntN(5)-2
		}
		if want := d.model(t); want != nil {
			o := options{Options: mdp.Options{Rows: mdp.Rescale}, Axes: orders[rng.IntN(6)],
				RewardAxes: orders[rng.IntN(6)]}
			in := npz("P", saved(&d.weight, o.Axes, rng.IntN(2) == 0), "R",
				saved(&d.reward, o.RewardAxes, rng.IntN(2) == 0))
			require.Equal(t, describe(want), describe(mustRead(t, in, o)), o)
		}
	}
}
