package parse

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/textin"
)

// PRISM writes a state as 3, (0,true) or 3:(0,true), then "=", and then a value, an
// action, the index of a choice, or a distribution. Its manual has ":" for "=".
// An exact value is followed by its decimal in brackets.
const (
	prismState = `(\d+:\([^()\n]*\)|\([^()\n]*\)|[^\s=:,;#"]+)`
	assignment = prismState + ` *([=:]) *(\{[^{}\n]*\}|[^\s,;]*)` + `(?: {2,}\([^()\n]*\))?`
)

var (
	opensList    = begins(`^(?:\s*#.*\n)*\s*` + assignment + `[ \t]*(?:\n\s*` + assignment + `|\s*$)`)
	hasMemory    = begins(`^\s*(?:\([^()\n]*\)|\d+),\d+=`)
	listLine     = lazy(`^` + assignment + `$`)
	weightedName = lazy(`^([\d./]+(?:[eE]-?\d+)?):(.*)$`)
	logHeading   = lazy(`(?m)^(?:Results \((?:non-zero only|including zeros)\) for filter .*|` +
		`Exporting (?:strategy|vector) .*below): *$`)

	isPrismSparseMatlab = begins(`^\s*v = sparse\(\d+,1\);`)
	sparseMatlabLine    = lazy(`^v\((\d+)\)=(\S+);$`)
)

func isPrismList(text []byte) bool { return opensList(text) || hasMemory(text) }

func isPrismLog(text []byte) bool {
	mayBe := bytes.Contains(text, []byte(") for filter ")) || bytes.Contains(text, []byte(" below:"))
	return mayBe && logHeading().Match(text)
}

// readPrismList reads a file of state=entry lines.
func (p *parser) readPrismList(text io.Reader) error {
	p.Tree = &content.Node{Kind: content.Dict}
	in := textin.NewLines(text, p.Options.Name, p.Limits)
	for in.Next() {
		if len(in.Text()) == 0 || in.Text()[0] == '#' {
			continue
		}
		if err := p.addAssignment(p.Tree, in); err != nil {
			return err
		}
	}
	// Only printed results name a state in both ways, and by default they leave out the zeros.
	p.Sparse = p.Tree.All(func(entry *content.Node) bool {
		n, isWhole := content.Integer(entry.Text)
		return strings.Contains(entry.Key, ":(") && (!isWhole || n != 0)
	})
	return in.Err()
}

func (p *parser) addAssignment(list *content.Node, in *textin.Lines) error {
	match := listLine().FindStringSubmatch(string(in.Text()))
	if match == nil && hasMemory(in.Text()) {
		return in.Errorf("the strategy has memory, and only memoryless ones can be audited")
	}
	if match == nil {
		return in.Errorf("expected state=action or state=value, and found %s", textin.Quote(in.Text()))
	}
	if match[2] == "=" || match[1][0] == '(' {
		p.Prism = true
		p.Form = "PRISM's list"
	}
	entry := prismEntry(match[3], in.Line())
	list.Items = append(list.Items, content.Keyed(match[1], entry))
	return p.admit(1+len(entry.Items), len(list.Items), in.Line())
}

// prismEntry returns an atom, or a dictionary by action for a distribution:
// {0=0.5, 1=0.5} over indices, or 0.5:left+0.5:right over labels.
func prismEntry(text string, number int) content.Node {
	shares := content.Node{Kind: content.Dict, Line: int32(number)}
	if inner, ok := strings.CutPrefix(text, "{"); ok {
		for _, pair := range split(strings.TrimSuffix(inner, "}"), ",") {
			index, share, _ := strings.Cut(pair, "=")
			shares.Items = append(shares.Items, content.Keyed(index, content.NewAtom(share, number)))
		}
		return shares
	}
	for part := range strings.SplitSeq(text, "+") {
		match := weightedName().FindStringSubmatch(part)
		if match == nil {
			return content.NewAtom(text, number)
		}
		shares.Items = append(shares.Items, content.Keyed(match[2], content.NewAtom(match[1], number)))
	}
	return shares
}

// readPrismLog reads the strategy, the values and the results that PRISM printed among its
// other output. Storm prints its results in the same way.
func (p *parser) readPrismLog(text io.Reader) error {
	p.Tree = &content.Node{Kind: content.Dict}
	in := textin.NewLines(text, p.Options.Name, p.Limits)
	for in.Next() {
		if err := p.noteResult(in); err != nil {
			return err
		}
		if !logHeading().Match(in.Text()) {
			continue
		}
		heading := string(in.Text())
		list := content.Node{Kind: content.Dict, Key: "values", Line: int32(in.Line())}
		if strings.HasPrefix(heading, "Exporting strategy") {
			list.Key = "policy"
		}
		if p.Tree.Member(list.Key) != nil {
			return in.Errorf("the log gives the %s twice: keep the part for one property", list.Key)
		}
		// Under another filter, a state may also be missing because it was filtered out.
		p.Sparse = p.Sparse || heading == "Results (non-zero only) for filter true:"
		if err := p.readLogSection(&list, in); err != nil {
			return err
		}
		p.Tree.Items = append(p.Tree.Items, list)
	}
	p.Prism = true
	p.Form = "PRISM's log"
	return in.Err()
}

// readLogSection reads a list up to the next blank line.
func (p *parser) readLogSection(list *content.Node, in *textin.Lines) error {
	for in.Next() && len(in.Text()) > 0 && string(in.Text()) != "(all zero)" {
		if err := p.addAssignment(list, in); err != nil {
			return err
		}
	}
	return nil
}

// readPrismSparseMatlab reads "v = sparse(n,1);" and lines such as "v(1)=0.5;".
func (p *parser) readPrismSparseMatlab(lines []line) error {
	_, size, _ := strings.Cut(strings.TrimSuffix(lines[0].text, ",1);"), "(")
	states, _ := content.Integer(size)
	if err := p.admit(states, states, lines[0].number); err != nil {
		return err
	}
	values := content.NewList(slices.Repeat([]string{"0"}, states), 0)
	for _, l := range lines[1:] {
		match := sparseMatlabLine().FindStringSubmatch(l.text)
		place := 0
		if match != nil {
			place, _ = content.Integer(match[1])
		}
		if place < 1 || place > states {
			return p.ErrorAt(l.number, "expected v(i)=value; with i from 1 to %d, and found %s",
				states, textin.Quote(l.text))
		}
		values.Items[place-1] = content.NewAtom(match[2], l.number)
	}
	p.Form = "PRISM's sparse vector"
	p.Tree = &values
	return nil
}
