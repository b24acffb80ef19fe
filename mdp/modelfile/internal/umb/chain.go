package umb

import "strings"

// warnOfPRISMChain gives a notice if the rewards may lie on the wrong branches. For
// a Markov chain, the symbolic engines of PRISM 4.10 write the branches command by
// command, but their rewards by successor. The two agree where successors only rise.
func (w *walker) warnOfPRISMChain() {
	byPRISM := strings.EqualFold(w.index.File.Tool, "PRISM")
	if !byPRISM || w.index.System.Players != 0 || w.branchRewards.data == nil {
		return
	}
	for c := range w.choices {
		for i := w.branchesOf.at(c) + 1; i < w.branchesOf.at(c+1); i++ {
			if uint64At(w.targets, i) <= uint64At(w.targets, i-1) {
				w.b.Notice("the transition rewards of this Markov chain are right only if PRISM exported it " +
					"with -explicit: its other engines misplace them where several commands are enabled in a state")
				return
			}
		}
	}
}
