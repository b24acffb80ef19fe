// Compare times dmdpcert against the baselines, as whole processes, and prints
// Markdown tables. bench/run prepares the folder that it runs in.
package main

import (
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
)

type table struct {
	name  string
	print func()
}

var tables = []table{
	{"exact", exactTable},
	{"large", largeTable},
	{"margin", marginTable},
	{"floats", floatTable},
	{"horizon", horizonTable},
	{"cliffs", cliffTables},
	{"ties", tiesTable},
	{"deep", deepTable},
	{"auto", autoTable},
	{"questions", questionsTable},
	{"average", averageTables},
	{"range", rangeTable},
	{"prism", prismTable},
	{"source", sourceTable},
	{"rare", rareTable},
	{"shapes", shapesTable},
}

func main() {
	var names []string
	for _, t := range tables {
		names = append(names, t.name)
	}
	wanted := os.Args[1:]
	if len(wanted) == 0 {
		wanted = names
	}
	for _, name := range wanted {
		i := slices.Index(names, name)
		if i < 0 {
			log.Fatalf("unknown table %q: use any of %s", name, strings.Join(names, ", "))
		}
		tables[i].print()
	}
}

func row(cells ...any) {
	for _, cell := range cells {
		fmt.Printf("| %v ", cell)
	}
	fmt.Println("|")
}

func heading(cells ...any) {
	fmt.Println()
	row(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}

// ratio returns the time of one measurement over that of another, to so many places.
func ratio(a, b measurement, places int) string {
	return fmt.Sprintf("%.*f×", places, a.seconds/b.seconds)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
