package rat_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"dmdpcert/rat"
)

func TestASharedElementIsEqualAndTakesNoWords(t *testing.T) {
	v := rat.NewVector(4)
	v.Set(0, rat.MustParse("1e100"))
	v.Set(1, rat.MustParse("10.0e99"))
	words := v.LongWords()
	v.Share(2, 0)
	assert.Equal(t, words, v.LongWords())
	assert.Zero(t, v.At(2).Cmp(rat.MustParse("1e100")))
	assert.Equal(t, []bool{true, true, false}, []bool{v.Equal(0, 1), v.Equal(0, 2), v.Equal(0, 3)})
}
