package modelfile

import (
	"bufio"
	"bytes"
	"context"
	"errors"

	"dmdpcert/internal/inflate"
	"dmdpcert/internal/jsonstream"
	"dmdpcert/internal/modeljson"
	"dmdpcert/internal/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/source"
)

func read(ctx context.Context, inputs []Input, options Options) (*mdp.Model, error) {
	if len(inputs) != 1 {
		return nil, &mdp.InputError{Err: errors.New("give one file")}
	}
	b := mdp.NewBuilder(options.Options)
	b.SetFile(inputs[0].Name)
	raw, err := inflate.Open(ctx, inputs[0].Reader, b.Limits().Bytes)
	if err != nil {
		return nil, &mdp.InputError{File: inputs[0].Name, Err: withoutPath(err)}
	}
	text := bufio.NewReader(textin.Decode(raw))
	file := source.File{Name: inputs[0].Name, Reader: text}
	if head, _ := text.Peek(512); bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) {
		r := jsonstream.NewReader(file, file.Name, b.Limits())
		if err = modeljson.Decode(r, b); err == nil {
			err = r.End()
		}
	} else {
		err = csvfile.Read(b, file, source.Options(options))
	}
	if err != nil {
		return nil, err
	}
	return b.Build(ctx)
}
