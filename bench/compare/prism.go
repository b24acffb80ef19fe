package main

import (
	"log"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// A source is where the Quantitative Verification Benchmark Set has a model, under benchmarks/mdp.
type source struct{ model, properties, constants string }

var sources = map[string]source{
	"consensus-2-16":   {"consensus/consensus.2.prism", "consensus/consensus.props", "K=16"},
	"consensus-4-4":    {"consensus/consensus.4.prism", "consensus/consensus.props", "K=4"},
	"consensus-6-2":    {"consensus/consensus.6.prism", "consensus/consensus.props", "K=2"},
	"csma-3-2":         {"csma/csma.3-2.prism", "csma/csma.props", ""},
	"csma-3-4":         {"csma/csma.3-4.prism", "csma/csma.props", ""},
	"wlan-2":           {"wlan/wlan.2.prism", "wlan/wlan.props", "COL=0"},
	"wlan-5":           {"wlan/wlan.5.prism", "wlan/wlan.props", "COL=0"},
	"firewire-36":      {"firewire/firewire.false.prism", "firewire/firewire.false.props", "delay=36,deadline=200"},
	"eajs-3":           {"eajs/eajs.3.prism", "eajs/eajs.props", "energy_capacity=150"},
	"zeroconf-4":       {"zeroconf/zeroconf.prism", "zeroconf/zeroconf.props", "N=1000,K=4,reset=false"},
	"zeroconf-reset-8": {"zeroconf/zeroconf.prism", "zeroconf/zeroconf.props", "N=1000,K=8,reset=true"},
}

// prismLimit is how many seconds PRISM gets for a question.
const prismLimit = 60

// prismTable asks PRISM the questions of discount 1, on its own models, which $QCOMP is a
// checkout of.
func prismTable() {
	if _, err := exec.LookPath("prism"); err != nil || os.Getenv("QCOMP") == "" {
		log.Print("skipped: it needs prism on the path, and $QCOMP")
		return
	}
	heading("model", "property", "PRISM", "its relative error", "PRISM `-exact`")
	for _, q := range questions("undiscounted.tsv") {
		time, miss := q.askPrism()
		exactTime, _ := q.askPrism("-exact")
		row(q.model, q.property, time, miss, exactTime)
	}
}

// askPrism returns the cells for PRISM's time and its relative error.
func (q question) askPrism(mode ...string) (time, miss string) {
	m := measure(prismLimit, append(q.prism(), mode...)...)
	if m.unfinished {
		return m.String(), ""
	}
	x, answered := prismResult(m.output)
	if !answered {
		return "no answer", ""
	}
	return m.time(), formatError(q.relativeError(x))
}

// prism returns the command for a question. It writes a file with that property alone, since
// PRISM does not parse some of the others.
func (q question) prism() []string {
	folder := filepath.Join(os.Getenv("QCOMP"), "benchmarks", "mdp")
	source := sources[q.model]
	text, err := os.ReadFile(filepath.Join(folder, source.properties))
	check(err)
	property := regexp.MustCompile(`(?m)^"` + q.property + `":.*$`).Find(text)
	check(os.WriteFile("question.props", property, 0o666))
	command := []string{"prism", "-javamaxmem", "16g", filepath.Join(folder, source.model), "question.props"}
	if source.constants != "" {
		command = append(command, "-const", source.constants)
	}
	return command
}

func prismResult(output []byte) (x float64, ok bool) {
	_, rest, found := strings.Cut(string(output), "\nResult: ")
	if !found {
		return 0, false
	}
	result, ok := new(big.Rat).SetString(strings.Fields(rest)[0])
	if ok {
		x, _ = result.Float64()
	}
	return x, ok
}
