package modelfile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
)

// exported returns files of a folder in testdata/troubles.
func exported(t testing.TB, folder, names string) (f files) {
	for name := range strings.FieldsSeq(names) {
		content, err := os.ReadFile(filepath.Join("..", "..", "testdata", "troubles", folder, name))
		require.NoError(t, err)
		f = append(f, name, string(content))
	}
	return f
}

func TestParallelTransitionsOfAChain(t *testing.T) {
	const (
		sorted    = "3 5\n0 1 0.5 a\n0 1 0.125 b\n0 2 0.375 b\n1 1 1\n2 2 1\n" // as the explicit engine writes it
		byCommand = "3 5\n0 1 0.125 b\n0 2 0.375 b\n0 1 0.5 a\n1 1 1\n2 2 1\n"
		rest      = " -> 1:5/8 2:3/8; 1 0 0 -> 1:1; 2 0 0 -> 2:1"
		even      = "2 5\n0 1 0.25 a\n0 1 0.25 b\n0 1 0.25 c\n0 1 0.25 d\n1 1 1\n"
		doubt     = "does not say which of them earn this reward: export the chain with prism -explicit"
	)
	chain := func(tra, trew string) files { return files{"m.tra", tra, "m.trew", trew} }
	run(t, []example{
		{name: "one line has two readings", in: exported(t, "prism-chain", "m.tra one.trew"), refusal: doubt},
		{name: "a line for each", in: exported(t, "prism-chain", "m.tra both.trew"),
			want: "0 a 6 -> 1:1; 1 0 0 -> 1:1"},
		{name: "in order", in: chain(sorted, "3 3\n0 1 10\n0 1 8\n0 2 8\n"), want: "0 a 9" + rest},
		{name: "only where they do not meet", in: chain(sorted, "3 1\n0 2 8\n"), want: "0 a 3" + rest},
		{name: "one of unequal commands", in: chain(sorted, "3 1\n0 1 10\n"), refusal: "m.trew: line 2: 2 commands"},
		{name: "the mean of a symbolic engine", in: chain(byCommand, "3 1\n0 1 8\n"), want: "0 b 5" + rest},
		{name: "some of equal commands", in: chain(even, "2 2\n0 1 4\n0 1 8\n"), want: "0 a 3 -> 1:1; 1 0 0 -> 1:1"},
		{name: "some of unequal commands",
			in:      chain(strings.Replace(even, "0.25 a\n0 1 0.25", "0.4 a\n0 1 0.1", 1), "2 2\n0 1 4\n0 1 8\n"),
			refusal: doubt},
		{name: "too many", in: chain(sorted, "3 3\n0 1 1\n0 1 2\n0 1 3\n"),
			refusal: "line 4: line 3 gives this reward too"},
		{name: "one command, twice", in: chain("2 3\n0 1 0.5\n0 1 0.5\n1 1 1\n", "2 1\n0 1 10\n"),
			want: "0 0 10 -> 1:1; 1 0 0 -> 1:1"},
	})
}

func TestChainsThatPRISMExportsWithLoss(t *testing.T) {
	drn := func(row string) files {
		return text("// Exported by prism\n@type: DTMC\n@reward_models\nr\n@nr_states\n2\n@model\n" +
			"state 0 [0]\naction 0 [6]\n" + row + "state 1 [0]\naction 0 [0]\n1 : 1\n")
	}
	const index = `{"format-version":1,"file-data":{"tool":"PRISM"},"transition-system":{"time":"discrete","#players":0,` +
		`"#states":1,"#choices":1,"#branches":2,"branch-probability-type":{"type":"double"}},` +
		`"annotations":{"rewards":{"r":{"applies-to":["branches"],"type":{"type":"double"}}}}}`
	umb := tarred("index.json", index, "choice-to-branches.bin", packed([]uint64{0, 2}),
		"branch-to-probability.bin", packed([]float64{0.5,
			0.5}), "annotations/rewards/r/branches/values.bin", packed([]float64{10, 0}))
	run(t, []example{
		{name: "a lost transition", in: drn("1 : 0.5\n"),
			refusal: "line 9: the probabilities of state 0 sum to 1/2: where several commands"},
		{name: "rescaling is no remedy", in: drn("1 : 0.5\n"),
			options: options{Options: mdp.Options{Rows: mdp.Rescale}}, refusal: "several commands"},
		{name: "a reward for each transition", in: drn("0 : 0.5\n1 : 0.5\n"),
			want: "0 0 6 -> 0:1/2 1:1/2; 1 0 0 -> 1:1", notice: "first transition"},
		{name: "UMB", in: text(umb), want: "0 0 5 -> 0:1", notice: "only if PRISM exported it with -explicit"},
	})
}

// drnWith is a model whose only action has three rewards: 1, 2 and 3.
func drnWith(tool, names string) files {
	return text("// Exported by " + tool + "\n@type: MDP\n@parameters\n\n@reward_models\n" + names +
		"\n@nr_states\n1\n@model\nstate 0 [0, 0, 0]\n\taction a [1, 2, 3]\n\t\t0 : 1\n")
}

func earning(reward int) string { return fmt.Sprintf("0 a %d -> 0:1", reward) }

func TestRewardByPosition(t *testing.T) {
	numbered := func(stems ...string) files {
		f := files{"m.tra", "1 1 1\n0 0 0 1 a\n"}
		for _, stem := range stems {
			n := strings.TrimLeft(stem, "mr")
			f = append(f, stem+".srew", "# Reward structure \"name"+n+"\"\n1 1\n0 "+n+"\n")
		}
		return f
	}
	first, second := options{Reward: "1"}, options{Reward: "2"}
	run(t, []example{
		{name: "DRN from PRISM", in: exported(t, "reward-position", "m.drn"), options: first,
			want: "0 a 1 -> 1:1; 1 0 0 -> 1:1", notice: "PRISM's reward model 1"},
		{name: "UMB", in: exported(t, "reward-position", "m.umb"), options: first, want: "0 0 1 -> 1:1; 1 0 0 -> 1:1",
			notice: `--reward 1 is the reward model "time"`},
		{name: "UMB, second", in: exported(t, "reward-position", "m.umb"), options: second,
			want: "0 0 2 -> 1:1; 1 0 0 -> 1:1", notice: `"energy"`},
		{name: "PRISM writes in reverse", in: drnWith("prism", "z y x"), options: first, want: earning(3),
			notice: `--reward 1 is the reward model "x"`},
		{name: "and is listed in its own order", in: drnWith("prism", "z y x"), refusal: `("x", "y", "z")`},
		{name: "Storm does not", in: drnWith("storm", "z y x "), options: first, want: earning(1),
			notice: `--reward 1 is the reward model "z"`},
		{name: "too far", in: drnWith("storm", "z y x "), options: options{Reward: "4"},
			refusal: `no reward model "4"`},
		{name: "files as a shell lists them", in: numbered("m1", "m10", "m2"), options: second, want: earning(2),
			notice: `"name2"`},
		{name: "files of another stem", in: numbered("r2", "r1"), options: first, want: earning(1), notice: `"name1"`},
		{name: "a file left out", in: numbered("m2", "m3"), options: first,
			refusal: `give --reward one of "name2", "name3"`},
		{name: "a file alone", in: numbered("m2"), options: second, want: earning(2)},
	})
}

func TestUnnamedRewardModels(t *testing.T) {
	x := options{Reward: "x"}
	run(t, []example{
		{name: "named", in: exported(t, "drn-unnamed", "m.drn"), options: options{Reward: "time"},
			want: "0 a 2 -> 1:1; 1 0 0 -> 1:1"},
		{name: "unnamed", in: exported(t, "drn-unnamed", "m.drn"), options: options{Reward: "1"},
			want: "0 a 1 -> 1:1; 1 0 0 -> 1:1"},
		{name: "asks", in: exported(t, "drn-unnamed", "m.drn"),
			refusal: `("1", "time"): pick one with --reward NAME; one with no name`},
		{name: "first of three", in: drnWith("prism", "x  "), options: x, want: earning(1)},
		{name: "second of three", in: drnWith("prism", " x "), options: x, want: earning(2)},
		{name: "last of three", in: drnWith("prism", "  x"), options: x, want: earning(3)},
		{name: "between two", in: drnWith("prism", "y  x"), options: x, want: earning(3)},
		{name: "Storm ends each with a blank", in: drnWith("storm", " x y "), options: x, want: earning(2)},
		{name: "trimmed by an editor", in: drnWith("prism", "x"), options: x, refusal: "name each one there"},
	})
}

func TestLabelsThatLookLikeSomethingElse(t *testing.T) {
	m := mustRead(t, exported(t, "drn-label", "m.drn"), options{})
	assert.Equal(t, "0 0 1 -> 0:1", describe(m))
	assert.Equal(t, []string{"!(busy)", "init"}, m.Labels(0))

	drn := func(kind, state string) files {
		return text("@type: " + kind + "\n@nr_states\n1\n@model\nstate 0 " + state + "\naction a\n0 : 1\n")
	}
	for state, want := range map[string][]string{
		`!done`:                  {"!done"},
		`[1] !2 "!(x = 1) | b"`:  {"!2", "!(x = 1) | b"},
		`{x} [1] [y]`:            {"{x}", "[y]"},
		`[x>0] {a,b} (x<3) !e`:   {"[x>0]", "{a,b}", "(x<3)", "!e"},
		`{7} [1] state action a`: {"state", "action", "a"},
	} {
		assert.Equal(t, want, mustRead(t, drn("MDP", state), options{}).Labels(0), state)
	}
	run(t, []example{
		{name: "an exit rate", in: drn("MDP", "!2.5 [1]"), refusal: "not CTMC"},
		{name: "two brackets", in: drn("MDP", "[1] [2]"), refusal: "two brackets"},
	})

	m = mustRead(t, files{"m.tra", "mdp\n0 0 0 1\n", "m.lab", "#DECLARATION\ninit a:b\n#END\n0 a:b init\n"}, options{})
	assert.Equal(t, []string{"a:b", "init"}, m.Labels(0))
}

// A ring of many blocks, with more distinct numbers than any cache holds, is the same
// model in each format.
func TestLargeCheckerFilesAgreeWithCSV(t *testing.T) {
	const n = 20_000
	var csv, tra, trew, drn strings.Builder
	csv.WriteString("state,action,next,probability,reward\n")
	fmt.Fprintf(&tra, "%d %d %d\n", n, 2*n, 3*n)
	fmt.Fprintf(&trew, "%d %d %d\n", n, 2*n, 2*n)
	fmt.Fprintf(&drn, "@type: MDP\n@reward_models\nr\n@nr_states\n%d\n@model\n", n)
	for s := range n {
		next, p, q, r := (s+1)%n, fmt.Sprintf("0.%05d", s+1), fmt.Sprintf("0.%05d", 99_999-s), s%3001+1
		fmt.Fprintf(&csv, "%d,go,%d,%s,%d\n%d,go,%d,%s,%d\n%d,1,0,1,0\n", s, next, p, r, s, s, q, r, s)
		fmt.Fprintf(&tra, "%d 0 %d %s go\n%d 0 %d %s go\n%d 1 0 1\n", s, next, p, s, s, q, s)
		fmt.Fprintf(&trew, "%d 0 %d %d\n%d 0 %d %d\n", s, next, r, s, s, r)
		fmt.Fprintf(&drn, "state %d [0]\n\taction go [%d]\n\t\t%d : %s\n\t\t%d : %s\n\taction 1 [0]\n\t\t0 : 1\n", s, r,
			next, p, s, q)
	}
	want := digest(t, mustRead(t, text(csv.String()), options{}))
	assert.Equal(t, want, digest(t, mustRead(t, files{"m.trew", trew.String(), "m.tra", tra.String()}, options{})))
	assert.Equal(t, want, digest(t, mustRead(t, text(drn.String()), options{})))

	broken := strings.Replace(tra.String(), "\n10000 1 0 1\n", "\n10000 1 0 one\n", 1)
	_, err := read(t, files{"m.tra", broken}, options{})
	assert.ErrorContains(t, err, "m.tra: line 30004:")
}

func TestChoicesReachTheBuilderWhole(t *testing.T) {
	const index = `{"format-version":1,"transition-system":{"time":"discrete","#players":1,"#states":1,"#choices":1,"#branches":1}}`
	run(t, []example{
		{
			name: "a self-loop before other rewards",
			in: files{"m.tra", "3 3 4\n1 0 0 0.5 b\n1 0 2 0.5 b\n1 1 1 1 a\n2 0 2 1\n",
				"m.srew", "3 2\n0 5\n1 1\n", "m.trew", "3 3 2\n1 0 2 8\n1 1 1 2\n"},
			want: "0 0 5 -> 0:1; 1 b 5 -> 0:1/2 2:1/2; 1 a 3 -> 1:1; 2 0 0 -> 2:1",
		},
		{name: "labels in either order", in: files{"m.tra", "mdp\n0 0 0 1 a\n0 1 1 1 b\n1 0 0 1 b\n1 1 1 1 a\n"},
			want: "0 a 0 -> 0:1; 0 b 0 -> 1:1; 1 b 0 -> 0:1; 1 a 0 -> 1:1"},
		{name: "a probability of 0", in: files{"m.tra", "mdp\n0 0 1 0\n0 0 0 1\n"}, want: "0 0 0 -> 0:1; 1"},
		{name: "the line of a bad row", in: files{"m.tra", "mdp\n0 0 0 1\n0 1 0 0.5\n"},
			refusal: `m.tra: line 3: state "0", action "1"`},
		{name: "a negative probability", in: files{"m.tra", "mdp\n0 0 0 1.5\n0 0 1 -0.5\n"},
			refusal: "negative probability"},
		{name: "an action with no transitions", in: text("@type: MDP\n@nr_states\n1\n@model\nstate 0\naction a\n"),
			refusal: "line 6"},
		{name: "no states", in: files{"m.tra", "0 0 0\n"}, refusal: "no states"},
		{
			name: "a name that is not UTF-8",
			in: text(tarred("index.json", index, "actions/choices/string-mapping.bin", packed([]uint64{0, 1}),
				"actions/choices/strings.bin", "\xff")),
			refusal: "not UTF-8",
		},
	})
}
