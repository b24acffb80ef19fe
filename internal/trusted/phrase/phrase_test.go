package phrase

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPhrases(t *testing.T) {
	assert.Equal(t, "0 states", Count(0, "state"))
	assert.Equal(t, "1 state", Count(1, "state"))
	assert.Equal(t, `"a", "b"`, List([]string{"a", "b"}))
	assert.Equal(t, "1, 2", First(2, []int{1, 2}, strconv.Itoa))
	assert.Equal(t, "1, 2, and 1 more", First(2, []int{1, 2, 3}, strconv.Itoa))
	long := strings.Repeat("a", 59)
	assert.Equal(t, `"`+long+`"…`, Quote(long+"é"), "no character is cut in two")
}
