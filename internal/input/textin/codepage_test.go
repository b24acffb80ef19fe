package textin

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCodePages(t *testing.T) {
	decode := func(name, text string) (string, error) {
		page, err := FindCodePage(name)
		require.NoError(t, err, name)
		decoded, err := io.ReadAll(page.Decode(strings.NewReader(text)))
		return string(decoded), err
	}
	for _, c := range [][3]string{
		{"cp1251", "\xe4\xe0\r\n", "да\n"},
		{"1250", "\xb3\xf3d\x9f", "łódź"},
		{"Latin-1", "\xe9", "é"},
		{"ISO8859_2", "\xb3", "ł"},
		{"cp850", "\x82", "é"},
		{"mac_roman", "\x8e", "é"},
		{"cp932", "\x95\x5c,", "表,"},
		{"GBK", "\xba\xc3", "好"},
		{"cp1251", "да", "да"},
		{"cp1251", "\xff\xfea\x00", "a"},
	} {
		text, err := decode(c[0], c[1])
		require.NoError(t, err, c[0])
		assert.Equal(t, c[2], text, c[0])
	}
	_, err := decode("utf-8", "\xe9,")
	assert.ErrorContains(t, err, "check --encoding")
	_, err = FindCodePage("klingon")
	assert.ErrorContains(t, err, "unknown")
}
