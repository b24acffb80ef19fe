package family

import (
	"bytes"
	"context"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

// Model returns what [Write] writes, read back at a discount.
func Model(ctx context.Context, name string, size int, o Options, discount rat.Num) (*mdp.Model, error) {
	var text bytes.Buffer
	if err := Write(ctx, &text, name, size, o); err != nil {
		return nil, err
	}
	inputs := []modelfile.Input{{Name: name + ".csv", Reader: &text}}
	options := modelfile.Options{Options: mdp.Options{Discount: &discount}}
	return modelfile.Read(ctx, inputs, options)
}
