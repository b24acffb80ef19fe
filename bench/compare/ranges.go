package main

// variedActions names, for each model, an action that its policy takes at some states and not at others.
var variedActions = []struct{ model, action string }{
	{"growth", "500"}, {"savings", "100"}, {"savings-tails", "50"},
	{"savings-banded", "5000"}, {"search", "1"}, {"stock", "0"},
}

// rangeTable times the range of an action's reward, and that of the discount, against one solve.
func rangeTable() {
	heading("model", "`solve`", "`range --vary action`", "solves", "`range --vary discount`", "solves")
	for _, varied := range variedActions {
		measure(unlimited, python, "economics.py", varied.model, "model.npz")
		rangeRow(varied.model, varied.action, "model.npz")
	}
	rangeRow("garnet 100000", "0", generate("garnet 100000"), "--discount", "0.99")
}

func rangeRow(name, action string, model ...string) {
	command := func(words ...string) []string { return append(append([]string{program}, words...), model...) }
	runs := inTurn(command("solve"), command("range", "--vary", "action="+action), command("range", "--vary", "discount"))
	row(name, runs[0], runs[1], ratio(runs[1], runs[0], 1), runs[2], ratio(runs[2], runs[0], 1))
}
