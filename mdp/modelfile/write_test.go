package modelfile_test

import (
	"io"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

// roundTrip requires that JSON and CSV give m back.
func roundTrip(t *testing.T, m *mdp.Model) {
	for _, format := range []string{"json", "csv"} {
		var written strings.Builder
		if err := modelfile.Write(t.Context(), &written, m, format); err != nil {
			require.ErrorContains(t, err, "carriage return")
			continue
		}
		back, err := read(t, text(written.String()), options{Options: mdp.Options{Discount: new(m.Discount())}})
		require.NoError(t, err, written.String())
		require.Equal(t, digest(t, m), digest(t, back), written.String())
	}
}

func TestWrittenModelsReadBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 400 {
		roundTrip(t, oracle.Random(rng, oracle.AllDiscounts))
	}
	for _, names := range allFixtures {
		roundTrip(t, mustRead(t, fixture(t, names), options{}))
	}
}

var awkwardNames = []string{
	"=cmd()", "'=cmd()", "+1", "-2", "-1+2", "@a", "", "'", " x", "x ", "a,b", `"`, "a\nb", "\tt", "#c", "1.0", "1",
	"01",
	"e\u0301", "é", "state", "End\nMinimize", `\`, "\x00", "a;b", "＝1", strings.Repeat("long", 100),
}

func awkwardModel(t *testing.T) *mdp.Model {
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(1, 2))})
	for i, name := range awkwardNames {
		b.Action(b.State(name), name)
		b.Reward(rat.New(int64(i)-3, 7))
		b.Next(b.Successor(awkwardNames[(i+1)%len(awkwardNames)]), rat.Int(1))
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

func TestNamesStayText(t *testing.T) {
	m := awkwardModel(t)
	roundTrip(t, m)
	assert.NotRegexp(t, `(?m)(^|,)"?([=+@]|-1\+)`, write(t, m, "csv"))
	assert.Contains(t, write(t, m, "csv"), "\n-2,-2,")
	for line := range strings.Lines(write(t, m, "lp")) {
		assert.Regexp(t, `^(\\[ -~]*|Minimize|Subject To|Bounds|End| [ a-z0-9:/+>=-]*)\n$`, line)
	}
}

func TestCSVCarriesStopsTerminalsAndRowsThatMiss(t *testing.T) {
	m := mustRead(t, text(`{"objective": "min", "states": {"idle": {}, "end": {},
		"s": {"a": {"reward": "1/4", "next": {"end": "1/2"}, "stop": 0.5}, "b": {"reward": 1, "next": {"s": 0.999999}}}}}`), options{})
	assert.Equal(t, "idstatefrom,idaction,idstateto,probability,cost,terminated\nidle,,,,,\n"+
		"s,a,end,0.5,0.25,false\ns,a,s,0.5,0.25,true\ns,b,s,0.999999,1000000/999999,false\n", write(t, m, "csv"))
	assert.ErrorContains(t, modelfile.Write(t.Context(), io.Discard, m, "xml"), "json, csv or lp")
}

// solveLP returns the values that QSopt_ex finds for the linear program of m.
func solveLP(t *testing.T, m *mdp.Model) []*big.Rat {
	if _, err := exec.LookPath("esolver"); err != nil {
		t.Skip("esolver, of the package qsopt-ex, is not installed")
	}
	dir := t.TempDir()
	program, solution := filepath.Join(dir, "m.lp"), filepath.Join(dir, "m.sol")
	require.NoError(t, os.WriteFile(program, []byte(write(t, m, "lp")), 0o600))
	log, err := exec.Command("esolver", "-L", "-O", solution, program).CombinedOutput()
	require.NoError(t, err, "%s", log)
	found, err := os.ReadFile(solution)
	require.NoError(t, err)
	require.Contains(t, string(found), "status OPTIMAL")
	values := make([]*big.Rat, m.States())
	for s := range values {
		values[s] = new(big.Rat)
	}
	variables, _, _ := strings.Cut(string(found), "REDUCED COST")
	for _, match := range regexp.MustCompile(`(?m)^v(\d+) = (\S+)$`).FindAllStringSubmatch(variables, -1) {
		s, _ := strconv.Atoi(match[1])
		values[s].SetString(match[2])
	}
	return values
}

func TestTheLinearProgramHasTheOptimalValues(t *testing.T) {
	models := []*mdp.Model{mustRead(t, fixture(t, "pump.json"), options{}), awkwardModel(t)}
	for rng := rand.New(rand.NewPCG(5, 5)); len(models) < 40; {
		// QSopt_ex takes a number above 1e150 for infinity.
		if m := oracle.Random(rng,
			oracle.OrdinaryDiscounts); !regexp.MustCompile(`\d{100}`).MatchString(write(t, m, "lp")) {
			models = append(models, m)
		}
	}
	for _, m := range models {
		assert.Zero(t, oracle.Distance(oracle.Optimum(m), solveLP(t, m)).Sign(), write(t, m, "lp"))
	}
}
