package report_test

import (
	"context"
	"log"
	"os"

	"dmdpcert/cmd/report"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/solve"
)

func ExampleSummary() {
	ctx := context.Background()
	m, err := modelfile.Load(ctx, []string{"../../testdata/machine.json"}, modelfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := solve.Solve(ctx, m, solve.Options{Proof: solve.ProofExact})
	if err != nil {
		log.Fatal(err)
	}
	if err := report.Summary(ctx, os.Stdout, result); err != nil {
		log.Fatal(err)
	}
	// Output:
	// optimal: proven, with exact values (max, discount 9/10, 4 states, 5 actions; 2 rounds)
	//
	// value at the start: 70.2362204724
	// values: from 0 at state gone to 70.2362204724 at state new
	//
	// policy:
	//   run: new; repair: worn; replace: broken; (terminal): gone
	//
	// ties: 0
	// closest decision: state worn, where repair beats run by a margin of 6.221
}
