package rat_test

import (
	"fmt"

	"dmdpcert/rat"
)

func Example() {
	x := rat.MustParse("0.1").Add(rat.MustParse("1/3"))
	fmt.Println(x, x.Decimal(4, rat.Up), x.Cmp(rat.New(13, 30)))
	// Output: 13/30 0.4334 0
}
