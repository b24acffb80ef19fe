package parse

import (
	"io"
	"strconv"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/textin"
)

var (
	isStormText = begins(`^\s*_{20,}\s*\n.*scheduler`)

	stormTitle   = lazy(`^(Fully|Partially) defined .*scheduler`)
	stormSkipped = lazy(`^Skipped (\d+) `)
	// A state, perhaps with its variables. Blanks follow, unless the text ends.
	stormState = lazy(`^(\d+)(?::? *\[([^\]]*)\])?(?:\s+|$)`)
	// One part of a randomised choice: "0.5: (1 {right})".
	stormShare  = lazy(`^([\d./]+(?:e[-+]?\d+)?): \((.*)\)$`)
	stormPlus   = lazy(`\s{2,}\+\s{2,}`)
	stormLabels = lazy(`^(.*?)\s*\{([^{}]*)\}$`)
	// The origin of a choice: its label, the PRISM commands behind it, or both.
	stormOrigin = lazy(`^(?:([A-Za-z_]\w*)|(?:([A-Za-z_]\w*) )?\(.*\)|No origin)$`)
	janiEdge    = lazy(`\[\w*\]guard: `)
)

// readStormText reads a scheduler as Storm prints it.
func (p *parser) readStormText(text io.Reader) error {
	p.Form = "Storm's scheduler"
	p.Scheduler = &content.Scheduler{}
	in := textin.NewLines(text, p.Options.Name, p.Limits)
	for in.Next() {
		rest := string(in.Text())
		if title := stormTitle().FindStringSubmatch(rest); title != nil {
			if !strings.Contains(rest, "memoryless") {
				return in.Errorf("the scheduler has memory, and only memoryless ones can be audited")
			}
			p.Scheduler.Complete = title[1] == "Fully"
			continue
		}
		if err := p.stormLine(rest, in); err != nil {
			return err
		}
	}
	return in.Err()
}

// stormLine reads the states of a line. There may be several, since Storm prints
// neither a choice nor a line end after a state that it does not care about.
func (p *parser) stormLine(rest string, in *textin.Lines) error {
	for !isStormFrame(rest) {
		match := stormState().FindStringSubmatch(rest)
		if match == nil {
			return in.Errorf("expected a state and its choice, and found %s", textin.Quote(rest))
		}
		state, err := strconv.Atoi(match[1])
		if err != nil {
			return in.Errorf("the number of the state is too large")
		}
		decision := content.Decision{Line: in.Line(), State: state, Variables: stormVariables(match[2])}
		rest = rest[len(match[0]):]
		if !isStormFrame(rest) && !opensStormState(rest) {
			decision.Choices, err = readStormChoices(rest, state, in)
			if err != nil {
				return err
			}
			rest = ""
		}
		p.Scheduler.Decisions = append(p.Scheduler.Decisions, decision)
		nodes := 2 + len(decision.Choices) + len(decision.Variables)
		if err := p.admit(nodes, len(p.Scheduler.Decisions), in.Line()); err != nil {
			return err
		}
	}
	if match := stormSkipped().FindStringSubmatch(rest); match != nil {
		p.Scheduler.Skipped, _ = content.Integer(match[1])
	}
	return nil
}

func readStormChoices(text string, state int, in *textin.Lines) ([]content.Choice, error) {
	if janiEdge().MatchString(text) {
		return nil, in.Errorf("the scheduler gives its choices by their origins in a JANI model, and origins cannot " +
			"be matched with the model's file: export it as JSON, or build the model without choice origins")
	}
	choices, ok := stormChoices(text)
	if !ok {
		return nil, in.Errorf("expected the choice of state %d, and found %s: export the scheduler as JSON",
			state, textin.Quote(text))
	}
	return choices, nil
}

// isStormFrame reports whether text is empty, or a line that surrounds the states.
func isStormFrame(text string) bool {
	return strings.Trim(text, "_") == "" || strings.HasPrefix(text, "model state:") || stormSkipped().MatchString(text)
}

// opensStormState tells a state from the position of a choice, after which only labels come.
func opensStormState(text string) bool {
	match := stormState().FindStringSubmatch(text)
	if match == nil {
		return false
	}
	after := text[len(match[0]):]
	return match[2] != "" || after != "" && after[0] != '{'
}

// stormVariables reads "x=0 & on & !done".
func stormVariables(text string) map[string]string {
	if text == "" {
		return nil
	}
	variables := map[string]string{}
	for _, item := range split(text, "&") {
		if name, value, ok := strings.Cut(item, "="); ok {
			variables[strings.TrimSpace(name)] = strings.TrimSpace(value)
		} else {
			name, isFalse := strings.CutPrefix(item, "!")
			variables[name] = strconv.FormatBool(!isFalse)
		}
	}
	return variables
}

func stormChoices(text string) ([]content.Choice, bool) {
	if strings.TrimSuffix(text, ".") == "undefined" {
		return nil, true
	}
	var choices []content.Choice
	for _, part := range stormPlus().Split(text, -1) {
		probability := "1"
		if match := stormShare().FindStringSubmatch(part); match != nil {
			probability = match[1]
			part = match[2]
		}
		choice, ok := stormChoice(part)
		if !ok {
			return nil, false
		}
		choice.Probability = probability
		choices = append(choices, choice)
	}
	return choices, true
}

// stormChoice reads a position or an origin, and then perhaps labels in braces.
func stormChoice(text string) (content.Choice, bool) {
	choice := content.Choice{Position: -1}
	if match := stormLabels().FindStringSubmatch(text); match != nil {
		text = match[1]
		choice.Labels = append([]string{}, split(match[2], ",")...)
	}
	if position, err := strconv.Atoi(text); err == nil {
		choice.Position = position
		return choice, position >= 0
	}
	origin := stormOrigin().FindStringSubmatch(text)
	if origin != nil && choice.Labels == nil {
		choice.Labels = append([]string{}, strings.Fields(origin[1]+origin[2])...)
	}
	return choice, choice.Labels != nil
}
