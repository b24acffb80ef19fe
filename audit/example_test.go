package audit_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"dmdpcert/audit"
	"dmdpcert/audit/answerfile"
	"dmdpcert/mdp/modelfile"
)

func ExampleRun() {
	const model = "state,action,next,probability,reward,discount\nup,stay,up,1,1,0.75\nup,quit,down,1,3,0.75\n"
	ctx := context.Background()
	m, err := modelfile.Read(ctx, []modelfile.Input{{Name: "model.csv", Reader: strings.NewReader(model)}},
		modelfile.Options{})
	check(err)
	file, err := answerfile.Read(ctx, strings.NewReader(`{"up": "quit"}`), answerfile.Options{})
	check(err)
	policy, err := file.Policy(m)
	check(err)

	report, err := audit.Run(ctx, m, audit.Answer{Policy: policy}, audit.Options{})
	check(err)
	fmt.Println(report.Findings().Passed, report.Findings().Policy.MaxLoss, m.ActionName(report.Mistakes[0].Better))
	// Output: false 1 stay
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
