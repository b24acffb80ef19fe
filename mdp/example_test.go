package mdp_test

import (
	"context"
	"fmt"
	"log"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func ExampleBuilder() {
	b := mdp.NewBuilder(mdp.Options{})
	b.SetDiscount(rat.New(9, 10))
	low, high := b.State("low"), b.State("high")

	b.Action(low, "wait")
	b.Next(low, rat.New(1, 3))
	b.Next(high, rat.New(2, 3))

	b.Action(high, "sell")
	b.Reward(rat.MustParse("2.5"))
	b.Next(mdp.Stop, rat.Int(1))

	m, err := b.Build(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for a := range m.Actions() {
		fmt.Println(m.StateName(m.StateOf(a)), m.ActionName(a), m.Reward(a), m.Successors(a))
	}
	// Output:
	// low wait 0 [0 1]
	// high sell 5/2 []
}
