package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// queueModels write a table of so many states.
var queueModels = map[string]func(table *strings.Builder, size int){"admission": admission, "bus": bus}

// queue is the command "queue NAME SIZE", which writes NAME.csv.
func queue(ts *testscript.TestScript, _ bool, args []string) {
	size, err := strconv.Atoi(args[1])
	ts.Check(err)
	var table strings.Builder
	queueModels[args[0]](&table, size)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]+".csv"), []byte(table.String()), 0o644))
}

// admission has three servers. An arrival pays 10 if it is admitted, and costs 1 for each unit of time.
func admission(table *strings.Builder, size int) {
	table.WriteString("state,action,next,rate,reward,reward_rate\n")
	add := func(n int, action string, next, fee int) {
		fmt.Fprintf(table, "%d,%s,%d,2.7,%d,%d\n", n, action, next, fee, -n)
		if n > 0 {
			fmt.Fprintf(table, "%d,%s,%d,%d,0,%d\n", n, action, n-1, min(n, 3), -n)
		}
	}
	for n := range size {
		add(n, "admit", n+1, 10)
		add(n, "refuse", n, 0)
	}
	add(size, "refuse", size, 0)
}

// bus is Rust's replacement of engines, whose rewards are costs.
func bus(table *strings.Builder, size int) {
	table.WriteString("state,action,next,probability,reward\n")
	add := func(mileage int, action string, from, millionths int) {
		chances := make([]int, size)
		for step, chance := range []int{3919, 5953, 128} {
			chances[min(from+step, size-1)] += chance
		}
		for next := from; next < min(from+3, size); next++ {
			fmt.Fprintf(table, "%d,%s,%d,%de-4,%de-6\n", mileage, action, next, chances[next], millionths)
		}
	}
	for mileage := range size {
		add(mileage, "keep", mileage, 2293*mileage)
		add(mileage, "replace", 0, 10_075_000)
	}
}
