package main

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func validate(schema, text string) error {
	compiled, err := jsonschema.NewCompiler().Compile(filepath.Join("../../testdata/schemas", schema+".schema.json"))
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(strings.NewReader(strings.TrimPrefix(text, "\ufeff")))
	decoder.UseNumber()
	for documents := 0; ; documents++ {
		var document any
		err := decoder.Decode(&document)
		if err == io.EOF && documents > 0 {
			return nil
		}
		if err := errors.Join(err, compiled.Validate(document)); err != nil {
			return err
		}
	}
}

func conforms(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: conforms SCHEMA FILE")
	}
	ts.Check(validate(args[0], ts.ReadFile(args[1])))
}

func TestTheSchemaTellsCertificatesFromOtherText(t *testing.T) {
	valid, err := filepath.Glob("../../testdata/certificates/accept/*.json")
	require.NoError(t, err)
	require.NotEmpty(t, valid)
	for _, path := range valid {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.NoError(t, validate("certificate", string(text)), path)
	}
	invalid := []string{
		"wrong-case", "no-model", "value-not-a-number", "model-unknown-member", "audit-half-interval",
		"range-no-vary", "range-unknown-vary", "range-own-policy", "range-no-high", "range-audit-in-proof",
		"average-no-bias", "average-no-kind", "average-infinite", "average-ranks",
		"query-filter", "query-relation", "query-one-end", "query-graph-policy",
	}
	for _, name := range invalid {
		text, err := os.ReadFile("../../testdata/certificates/unreadable/" + name + ".json")
		require.NoError(t, err)
		assert.Error(t, validate("certificate", string(text)), name)
	}
}
