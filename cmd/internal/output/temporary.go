package output

import (
	"cmp"
	"os"
)

// A temporary is a file in the folder of its target, to be filled before it replaces that.
// Where the system allows, it has no name until it is whole, so not even a kill leaves it behind.
type temporary struct {
	*os.File
	path  string // that it has, or will have
	named bool
}

func newTemporary(target string) (*temporary, error) {
	file, err := createUnnamed(target)
	if err == nil {
		return &temporary{File: file, path: nameBeside(target, "")}, nil
	}
	file, err = createBeside(target, "")
	if err != nil {
		return nil, err
	}
	return &temporary{File: file, path: file.Name(), named: true}, nil
}

// keep closes the file, which then has its path.
func (t *temporary) keep() error {
	var err error
	if !t.named {
		err = giveName(t.File, t.path)
		t.named = err == nil
	}
	return cmp.Or(err, t.Close())
}

// discard leaves nothing of the file. It may follow keep.
func (t *temporary) discard() {
	t.Close()
	if t.named {
		os.Remove(t.path)
	}
}
