package certify

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A toy is a kind of evidence that is added as any other would be. Its "values" is one number.
type toy struct{ values rat.Num }

var toyEncoding = encoding{
	versions: []int{3},
	kind:     "toy",
	members:  jsonstream.Schema{Required: []string{"kind", "values"}},
	read: func(d *document, r *jsonstream.Reader, _ string) error {
		x, err := r.Number()
		d.c.Evidence = &toy{x}
		return err
	},
	ask:    askForTheSum,
	finish: func(*document, *mdp.Model) error { return nil },
}

func (*toy) criterion() mdp.Criterion      { return mdp.Discounted }
func (*toy) checkShape(*Certificate) error { return nil }
func (*toy) version(*Certificate) int      { return 3 }

func (*toy) verify(_ context.Context, c *Certificate) (*Verdict, error) {
	return &Verdict{proven: &record{checked: *c}}, nil
}

func (*toy) bound(context.Context, *Certificate) (*Verdict, error) {
	return nil, reject("shape", "a toy has no bound")
}

func (e *toy) summary(context.Context, *Verdict, *Certificate) (string, error) {
	return "toy " + e.values.String(), nil
}

func (e *toy) write(out *writer, c *Certificate) error {
	out.begin(c, &toyEncoding)
	out.number("values", &e.values)
	return nil
}

func addToy(t *testing.T) {
	before, sibling := encodings, toyEncoding
	sibling.kind = "sibling"
	encodings = append(slices.Clone(before), &sibling, &toyEncoding)
	t.Cleanup(func() { encodings = before })
}

func modelMember(discount string) string {
	return `"model": {"objective": "max", "discount": "` + discount + `", "states": {"s": {}}}`
}

func readMembers(t *testing.T, options ReadOptions, members ...string) (*Certificate, error) {
	text := `{"format": "dmdpcert-certificate", "claim": "optimal", ` + strings.Join(members, ", ") + "}"
	return Read(t.Context(), strings.NewReader(text), options)
}

// inEachOrder calls visit with each rotation of the members, and with its reverse.
func inEachOrder(members []string, visit func(order []string)) {
	for i := range members {
		order := slices.Concat(members[i:], members[:i])
		visit(order)
		slices.Reverse(order)
		visit(order)
	}
}

var (
	toyMembers        = []string{`"version": 3`, `"kind": "toy"`, modelMember("1/2"), `"values": 7`}
	stationaryMembers = []string{`"version": 1`, `"policy": {}`, modelMember("1/2"), `"values": {"s": 0}`}
)

func TestKindsThatShareAMemberAreReadInAnyOrder(t *testing.T) {
	addToy(t)
	for want, members := range map[string][]string{"toy 7": toyMembers, "exactly optimal": stationaryMembers} {
		inEachOrder(members, func(order []string) {
			c, err := readMembers(t, ReadOptions{}, order...)
			require.NoError(t, err, order)
			var text strings.Builder
			require.NoError(t, Write(t.Context(), &text, c, WriteOptions{}))
			c, err = Read(t.Context(), strings.NewReader(text.String()), ReadOptions{})
			require.NoError(t, err, text.String())
			verdict, err := Verify(t.Context(), c)
			require.NoError(t, err)
			line, err := verdict.Summary(t.Context(), c)
			require.NoError(t, err)
			assert.Contains(t, line, want)
		})
	}
}

func TestAFileHasTheMembersOfOneKind(t *testing.T) {
	addToy(t)
	model := modelMember("1/2")
	for _, bad := range []struct {
		want    string
		members []string
	}{
		{"does not go with", append(slices.Clone(toyMembers), `"depth": 0`)},
		{"does not go with", []string{`"version": 1`, `"kind": "toy"`, model}},
		{`"kind" is missing`, []string{`"version": 3`, `"values": 7`, model}},
		{`"values" is missing`, toyMembers[:3]},
		{`unknown member "other"`, append(slices.Clone(toyMembers), `"other": 0`)},
		{`does not know the kind "other"`, []string{`"version": 3`, `"kind": "other"`, model}},
		{`does not know the kind ""`, append(slices.Clone(stationaryMembers), `"kind": ""`)},
		{"reads versions 1, 2 and 3", []string{`"version": 4`, model}},
	} {
		inEachOrder(bad.members, func(order []string) {
			_, err := readMembers(t, ReadOptions{}, order...)
			assert.ErrorContains(t, err, bad.want, order)
		})
	}
}

func TestWhatNeedsOnePolicyRefusesAnotherKind(t *testing.T) {
	ctx := t.Context()
	c, err := readMembers(t, ReadOptions{}, stationaryMembers...)
	require.NoError(t, err)
	before, err := Verify(ctx, c)
	require.NoError(t, err)
	c.Evidence = new(toy)
	_, err = before.Summary(ctx, c)
	assert.ErrorContains(t, err, "not the one that was checked")

	verdict, err := Verify(ctx, c)
	require.NoError(t, err)
	c.Claim, c.Audit = Audited, &Audit{Values: c.Values}
	_, err = verdict.Judge(ctx, c.Audit)
	assert.ErrorContains(t, err, "proves no optimum")
	_, err = Judge(ctx, c)
	assert.ErrorContains(t, err, "version 1 or 2")
	_, err = Fates(ctx, c)
	assert.ErrorContains(t, err, "version 1 or 2")
	_, err = OptimalActions(ctx, c)
	assert.ErrorContains(t, err, "version 1 or 2")
	_, err = Bound(ctx, c)
	assert.ErrorContains(t, err, "a toy has no bound")
}

func TestEvidenceMustFitTheProblem(t *testing.T) {
	ctx := t.Context()
	c, err := readMembers(t, ReadOptions{}, stationaryMembers...)
	require.NoError(t, err)
	total, err := readMembers(t, ReadOptions{},
		`"version": 2`, `"policy": {}`, modelMember("1"), `"values": {"s": 0}`, `"leaders": {"s": 0}`)
	require.NoError(t, err)

	own, other := c.Model.Problem(), total.Model.Problem()
	_, err = readMembers(t, ReadOptions{Problem: other}, stationaryMembers...)
	assert.ErrorContains(t, err, "another model")
	_, err = readMembers(t, ReadOptions{Problem: other, Model: c.Model}, stationaryMembers...)
	assert.ErrorContains(t, err, "not that of the problem")
	c, err = readMembers(t, ReadOptions{Problem: own}, stationaryMembers...)
	require.NoError(t, err)
	assert.Same(t, own, c.Problem)
	verdict, err := Verify(ctx, c)
	require.NoError(t, err)

	c.Problem = other
	_, err = verdict.Summary(ctx, c)
	assert.ErrorContains(t, err, "not the one that was checked")
	total.Evidence = new(toy)
	for want, misfit := range map[string]*Certificate{"not that of the problem": c, `the problem has "total"`: total} {
		_, err = Verify(ctx, misfit)
		assert.ErrorContains(t, err, want)
		_, err = Bound(ctx, misfit)
		assert.ErrorContains(t, err, want)
	}
}

func TestAMemberOfTheWrongTypeIsNamed(t *testing.T) {
	addToy(t)
	for want, member := range map[string]string{
		"expected a number":                       `"version": []`,
		"has version 3/2":                         `"version": "3/2"`,
		"expected a string":                       `"kind": 1`,
		`leaders, depth, ranks, rest_ranks, kind`: `"other": 0`,
	} {
		_, err := readMembers(t, ReadOptions{}, member)
		assert.ErrorContains(t, err, want)
	}
}

func TestADetachedCertificateWithNoModelIsRefusedBeforeItsEvidenceIsKept(t *testing.T) {
	_, err := readMembers(t, ReadOptions{}, `"model_digest": ""`, `"values": not JSON`)
	assert.ErrorContains(t, err, "detached")
}

func TestADetachedCertificateWaitsForItsKind(t *testing.T) {
	addToy(t)
	c, err := readMembers(t, ReadOptions{}, toyMembers...)
	require.NoError(t, err)
	digest, err := c.Model.Digest(t.Context())
	require.NoError(t, err)
	_, err = readMembers(t, ReadOptions{Model: c.Model},
		`"model_digest": "`+digest+`"`, `"values": 7`, `"version": 3`, `"kind": "toy"`)
	assert.NoError(t, err)
}

func TestVersion1ChecksItsShape(t *testing.T) {
	c, err := readMembers(t, ReadOptions{}, stationaryMembers...)
	require.NoError(t, err)
	c.Depth = -1
	_, err = Verify(t.Context(), c)
	assert.ErrorContains(t, err, "a depth needs the leaders")
	c.Policy = nil
	_, err = Bound(t.Context(), c)
	assert.ErrorContains(t, err, "one entry for each state")
}
