package certify_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"dmdpcert/certify"
)

func ExampleVerify() {
	const text = `{"format": "dmdpcert-certificate", "version": 1, "claim": "optimal",
		"model": {"discount": 0.5, "states": {
			"start": {"stay": {"reward": 1, "next": {"start": 1}}, "quit": {"reward": 1.5, "stop": 1}}}},
		"policy": {"start": "stay"}, "values": {"start": 2.01}}`
	ctx := context.Background()
	c, err := certify.Read(ctx, strings.NewReader(text), certify.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := certify.Verify(ctx, c)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Claim, verdict.ErrorBound)
	// Output: optimal 1/100
}
