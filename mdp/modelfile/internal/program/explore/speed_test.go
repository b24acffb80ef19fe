package explore_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/mdp/modelfile/internal/program/explore"
)

func BenchmarkRun(b *testing.B) {
	for _, c := range []struct{ name, model string }{
		{"protocol", stations(4, 6)},
		{"planning", plans(300, 4000)},
		{"product", coins(11)},
		{"listed", listed(20_000)},
		{"chain", "dtmc module m x : [0..500000]; [] x<500000 -> 0.5 : (x'=x+1) + 0.5 : (x'=0); endmodule"},
	} {
		b.Run(c.name, func(b *testing.B) {
			n, _ := read(b, c.model)
			var states, transitions int
			for b.Loop() {
				result, err := explore.Run(b.Context(), n, explore.Request{})
				require.NoError(b, err)
				states += result.Model.States()
				transitions += result.Model.Transitions()
			}
			b.ReportMetric(float64(states)/b.Elapsed().Seconds(), "states/s")
			b.ReportMetric(float64(transitions)/b.Elapsed().Seconds(), "transitions/s")
		})
	}
}

// stations share a channel, and wait for a random time when it is busy.
func stations(count, longest int) string {
	model := fmt.Sprintf(`mdp global busy : bool;
		module s0 p0 : [0..3]; t0 : [0..%[1]d];
			[] p0=0 & !busy -> (p0'=1) & (busy'=true) & (t0'=%[1]d);
			[] p0=0 & busy -> 1/2 : (p0'=2) & (t0'=%[1]d) + 1/2 : (p0'=3) & (t0'=%[1]d-1);
			[tick] p0=0 | t0>0 -> (t0'=max(t0-1, 0));
			[] p0=1 & t0=0 -> (p0'=0) & (busy'=false);
			[] p0>1 & t0=0 -> (p0'=0);
		endmodule`, longest)
	for i := 1; i < count; i++ {
		model += fmt.Sprintf(" module s%d = s0 [p0=p%[1]d, t0=t%[1]d] endmodule", i)
	}
	return model
}

// plans has many booleans, and many commands that each need a few and set a few.
func plans(facts, commands int) string {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	text.WriteString("mdp module m steps : [0..3];")
	for i := range facts {
		fmt.Fprintf(&text, " f%d : bool init %t;", i, i%6 == 0)
	}
	for range commands {
		f := random.Perm(facts)
		fmt.Fprintf(&text, "\n[] steps<3 & f%d & f%d & f%d -> "+
			"0.9 : (f%[1]d'=false) & (f%[4]d'=true) & (steps'=steps+1) + 0.1 : true;",
			f[0], f[1], f[2], f[3])
	}
	return text.String() + " endmodule"
}

// coins are all tossed at once.
func coins(count int) string {
	model := "dtmc module c0 x0 : bool; [toss] true -> 1/3 : (x0'=false) + 2/3 : (x0'=true); endmodule"
	for i := 1; i < count; i++ {
		model += fmt.Sprintf(" module c%d = c0 [x0=x%[1]d] endmodule", i)
	}
	return model
}

// listed has a command for each state.
func listed(states int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "dtmc module m s : [0..%d];", states-1)
	for s := range states {
		fmt.Fprintf(&text, "\n[] s=%d -> 0.5 : (s'=%d) + 0.5 : (s'=%d);", s, (s+1)%states, 7*s%states)
	}
	return text.String() + " endmodule"
}
