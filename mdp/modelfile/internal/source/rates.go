package source

import "dmdpcert/mdp"

// NegativeRate is the format of the error for one.
const NegativeRate = "the transition has the negative rate %s: rates must be at least 0"

// SetRates makes time continuous for transitions whose rewards are given apart, and says what those mean.
func SetRates(b *mdp.Builder, byTransition bool, options Options) {
	b.SetRates()
	switch {
	case options.DropsRewards():
	case byTransition:
		b.Notice("the rewards depend on the successor, so each is earned when its transition happens")
	default:
		b.Notice("the rewards do not depend on the successor, so they are earned for each unit of time")
	}
}
