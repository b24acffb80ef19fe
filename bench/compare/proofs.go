package main

import (
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// This file has the tables on what a stronger proof costs over a weaker one.

// deepTable times optimality where ties are deep, against --epsilon. $EARLIER may name another dmdpcert to run that.
func deepTable() {
	heading("model", "`solve`", "`--epsilon`", "`solve --epsilon`", "time")
	measure(unlimited, "sh", "-c", python+" shapes.py stations 110592 > model.csv")
	againstEpsilon("stations 110592", "1e-9", []string{program, "solve", "model.csv", "--discount", discount})
	for _, q := range questions("discounted.tsv") {
		if q.model == "zeroconf-4" && slices.Contains(q.options, "--minimize") {
			againstEpsilon("zeroconf-4 min", "1e-6", q.solve())
		}
	}
}

func againstEpsilon(name, epsilon string, command []string) {
	weaker := slices.Concat(command, []string{"--epsilon", epsilon})
	if earlier := os.Getenv("EARLIER"); earlier != "" {
		weaker[0] = earlier
	}
	runs := inTurn(command, weaker)
	row(name, runs[0], epsilon, runs[1], ratio(runs[0], runs[1], 2))
}

// autoTable times the default proof against a margin proof, where fractions would be long.
func autoTable() {
	heading("model", "`solve`", "fractions", "`--proof margin`", "time")
	measure(unlimited, "sh", "-c", python+" shapes.py chain 1000000 > model.csv")
	againstMargins("chain 1000000", "model.csv", "--discount", discount)
	nand := filepath.Join(os.Getenv("SOURCE"), "nand", "nand.prism")
	if _, err := os.Stat(nand); err != nil {
		log.Print("skipped: $SOURCE has no nand")
		return
	}
	againstMargins("nand N=40,K=2", nand, "--const", "N=40,K=2", "--reach", "s=4 & z/N<0.1")
}

func againstMargins(name string, arguments ...string) {
	command := slices.Concat([]string{program, "solve"}, arguments)
	runs := inTurn(command, slices.Concat(command, []string{"--proof", "margin"}))
	fractions := "no"
	if strings.Contains(string(runs[0].output), "with exact values") {
		fractions = "yes"
	}
	row(name, runs[0], fractions, runs[1], ratio(runs[0], runs[1], 2))
}
