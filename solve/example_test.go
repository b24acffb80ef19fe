package solve_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/solve"
	"dmdpcert/solve/advisor"
)

func read() *mdp.Model {
	const text = `{"discount": 0.75, "states": {
		"start": {"stay": {"reward": 1, "next": {"start": 1}}, "quit": {"reward": 3, "stop": 1}}}}`
	m, err := modelfile.Read(context.Background(),
		[]modelfile.Input{{Name: "model.json", Reader: strings.NewReader(text)}}, modelfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return m
}

func ExampleSolve() {
	ctx, m := context.Background(), read()
	result, err := solve.Solve(ctx, m, solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	c := result.Certificate
	fmt.Println(m.ActionName(c.Policy[0]), c.Value(0))

	// Solve has verified it, and so can anyone else.
	verdict, err := certify.Verify(ctx, c)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Claim, verdict.Exact)
	// Output:
	// stay 4
	// optimal true
}

// Any approximate solver can advise. This one is a few sweeps of value iteration.
func ExampleSolve_advisor() {
	sweeps := advisor.Func(func(_ context.Context, p *advisor.Problem) (advisor.Advice, error) {
		v := make([]float64, p.States())
		for range 20 {
			for s := range v {
				_, advantage := p.Greedy(s, v)
				v[s] += advantage
			}
		}
		return advisor.Advice{Values: v}, nil
	})
	result, err := solve.Solve(context.Background(), read(), solve.Options{Advisor: sweeps, Proof: solve.ProofExact})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Certificate.Value(0), result.AdviceRefused)
	// Output: 4 0
}
