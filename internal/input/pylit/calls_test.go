package pylit

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOnlyCallsThatKeepTheirValueAreRead(t *testing.T) {
	for _, text := range []string{"math.sqrt(4)", "[abs(-1)]", "np.float64(np.exp(1))", "int(2.5)", "sum([1, 2])"} {
		assert.ErrorContains(t, reader(text).Skip(), "code is never run", text)
	}
	for _, text := range []string{"np.uint8(4)", "int(2)", "torch.tensor([1.5])", "np.str_('a')", "float('1')"} {
		assert.NoError(t, reader(text).Skip(), text)
	}
}
