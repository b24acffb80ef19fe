package parse

import (
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
)

// A variable is a member of a workspace or an archive. All are listed, also those that
// cannot be read, so that none is ever taken in place of another.
type variable struct {
	content.Node
	load   func() (content.Node, error) // unless it is nil, it gives what Node stands in for
	always bool                         // it is loaded whatever its name
}

func known(name string, n content.Node) variable { return variable{Node: content.Keyed(name, n)} }

func unreadable(cause error, line int) content.Node {
	return content.NewUnread("cannot be read: "+cause.Error(), line)
}

// aFunction stands for one, which unlike other objects cannot hold an answer.
const aFunction = "<function>"

// deferred returns a variable that is loaded only if it may be wanted, since it may be large.
func deferred(name string, load func() (content.Node, error)) variable {
	standIn := content.NewUnread("has no name of an answer: pick it with --answer NAME if it is one", 0)
	return variable{Node: content.Keyed(name, standIn), load: load}
}

func (v variable) loaded() (content.Node, error) {
	if v.load == nil {
		return v.Node, nil
	}
	n, err := v.load()
	return content.Keyed(v.Key, n), err
}

// setVariables makes variables the content. One that stands alone is the answer, whatever its name.
func (p *parser) setVariables(variables []variable) error {
	if len(variables) == 0 {
		return p.Errorf(nil, "the file holds no vector or matrix")
	}
	var root content.Node
	var err error
	if sole := p.soleVariable(variables); sole != nil {
		p.Title = sole.Key
		root, err = sole.loaded()
	} else {
		root, err = p.members(variables)
	}
	p.Tree = &root
	return err
}

// soleVariable returns the only variable that may be an answer, or nil if names must tell.
func (p *parser) soleVariable(variables []variable) *variable {
	if p.Member != "" {
		return nil
	}
	if len(variables) == 1 {
		return &variables[0]
	}
	others := slices.DeleteFunc(slices.Clone(variables), func(v variable) bool { return p.isSetting(&v.Node) })
	if len(others) != 1 || p.mayWant(others[0].Key) {
		return nil
	}
	return &others[0]
}

// isSetting reports whether neither the name nor the size of a variable is that of an answer,
// as with a discount, a title, a function or a structure of options.
func (p *parser) isSetting(n *content.Node) bool {
	switch {
	case n.Kind == content.Unread || p.mayWant(n.Key):
		return false
	case n.Kind == content.List && len(n.Items) > 1:
		return false
	}
	return len(n.Items) == 0 || n.All(p.isSetting)
}

// members returns variables as a dictionary, with those loaded that may be wanted.
func (p *parser) members(variables []variable) (content.Node, error) {
	n := content.Node{Kind: content.Dict}
	for _, v := range variables {
		member := v.Node
		if v.always || p.mayWant(v.Key) {
			var err error
			member, err = v.loaded()
			if err != nil {
				return n, err
			}
		}
		n.Items = append(n.Items, member)
	}
	return n, nil
}

// mayWant reports whether a member of this name may be a part of the answer, or give its order.
func (p *parser) mayWant(name string) bool {
	if p.Member != "" && (name == p.Member || slices.Contains(strings.Split(p.Member, "."), name)) {
		return true
	}
	if r := content.RoleOf(name); r != "" {
		return r != content.Probability
	}
	if content.Gain.IsNamed(name) || content.Bias.IsNamed(name) {
		return true
	}
	suggested := func(r content.Role) bool { return content.Suggests(name, r, false) }
	return slices.ContainsFunc([]content.Role{content.Policy, content.Values, content.Q}, suggested)
}
