package certify

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
)

// An encoding is how a file holds one kind of evidence. No two have both a version and the kind in common.
type encoding struct {
	versions []int
	kind     string            // the member "kind", or "" if it has none
	members  jsonstream.Schema // besides those that all certificates share; with "kind", if it has one

	// read reads one of the members into d.c, whose model is known.
	read func(d *document, r *jsonstream.Reader, name string) error
	// ask returns the problem that a file of this kind is about, if its "model" reads as the written one.
	ask func(written *mdp.Problem) (*mdp.Problem, error)
	// finish follows the last member. m is the certificate's own model, or nil if it is detached from another than the given one.
	finish func(d *document, m *mdp.Model) error
}

func (e *encoding) names() []string { return slices.Concat(e.members.Required, e.members.Optional) }

// certificateSchema allows the members of every encoding, as the version and the kind may come last.
func certificateSchema() jsonstream.Schema {
	schema := jsonstream.Schema{
		Required: []string{"format", "version", "claim"},
		Optional: []string{"model", "model_digest", "epsilon", "answer", "source"},
	}
	for _, e := range encodings {
		for _, name := range e.names() {
			if !slices.Contains(schema.Optional, name) {
				schema.Optional = append(schema.Optional, name)
			}
		}
	}
	return schema
}

// narrow keeps the encodings that fit what was just read.
func (d *document) narrow(what string, fits func(e *encoding) bool) error {
	d.possible = slices.DeleteFunc(d.possible, func(e *encoding) bool { return !fits(e) })
	if len(d.possible) == 0 {
		return d.r.Errorf("%s does not go with the version, the kind or the members before it", what)
	}
	return nil
}

func (d *document) readVersion() error {
	version, err := d.r.Number()
	if err != nil {
		return err
	}
	n, ok := integer(version)
	fits := func(e *encoding) bool { return slices.Contains(e.versions, n) }
	if !ok || !slices.ContainsFunc(encodings, fits) {
		return d.r.Errorf("the certificate has version %s and this program reads versions %s: "+
			"use a newer one", version.Brief(), knownVersions())
	}
	d.version = n
	return d.narrow("version "+strconv.Itoa(n), fits)
}

func knownVersions() string {
	var all []string
	for _, e := range encodings {
		for _, version := range e.versions {
			all = append(all, strconv.Itoa(version))
		}
	}
	all = slices.Compact(all)
	last := len(all) - 1
	return strings.Join(all[:last], ", ") + " and " + all[last]
}

func (d *document) readKind() error {
	kind, err := d.r.String()
	if err != nil {
		return err
	}
	fits := func(e *encoding) bool { return e.kind != "" && e.kind == kind }
	if !slices.ContainsFunc(encodings, fits) {
		return d.r.Errorf("this program does not know the kind %.80q: use a newer one", kind)
	}
	d.members = append(d.members, "kind")
	return d.narrow(fmt.Sprintf("the kind %q", kind), fits)
}

// memberOfEvidence reads a member at once if the model and the encoding are known, and else at the end.
func (d *document) memberOfEvidence(name string) error {
	d.members = append(d.members, name)
	err := d.narrow(fmt.Sprintf("the member %q", name), func(e *encoding) bool { return slices.Contains(e.names(), name) })
	switch {
	case err != nil:
		return err
	case d.c.Model != nil && len(d.possible) == 1:
		return d.possible[0].read(d, d.r, name)
	case d.c.Model == nil && d.digest != nil: // spare the memory: no model will come
		return d.detached()
	}
	later, err := d.r.Defer()
	d.waiting = append(d.waiting, func() error { return d.possible[0].read(d, later, name) })
	return err
}

// checkMembers confirms that no member is missing. Then the version and the kind have left one encoding.
func (d *document) checkMembers() error {
	for _, name := range d.possible[0].members.Required {
		if !slices.Contains(d.members, name) {
			return d.r.Errorf("the member %q is missing", name)
		}
	}
	return nil
}
