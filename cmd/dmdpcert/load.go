package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
)

// A source is a certificate's unproven note on where its model came from.
type source struct {
	Program string            `json:"program"`
	Files   []sourceFile      `json:"files"`
	Options map[string]string `json:"options,omitempty"`
}

type sourceFile struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

// loadModel reads a model and prints its notices. If note is not nil, it describes the files there.
func loadModel(ctx context.Context, paths []string, options modelfile.Options, note *source) (*mdp.Model, error) {
	return loadModelFrom(ctx, cli.Open, paths, options, note)
}

// An opener is like cli.Open.
type opener func(path string) (io.ReadCloser, string, error)

func loadModelFrom(ctx context.Context, open opener, paths []string, options modelfile.Options, note *source) (*mdp.Model, error) {
	status.show("reading " + strings.Join(paths, " "))
	m, err := cli.Abandonable(ctx, func() (*mdp.Model, error) { return readModel(ctx, open, paths, options, note) })
	if err != nil {
		return nil, err
	}
	if m.Transitions() > 1e6 {
		runtime.GC() // the builder took as much memory as the model, and the solver can have it
	}
	notify(m.Notices()...)
	return m, nil
}

func readModel(ctx context.Context, open opener, paths []string, options modelfile.Options, note *source) (*mdp.Model, error) {
	inputs, hashes := make([]modelfile.Input, len(paths)), make([]hash.Hash, len(paths))
	for i, path := range paths {
		file, name, err := open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		if inputs[i] = (modelfile.Input{Name: name, Reader: file}); note != nil {
			hashes[i] = sha256.New()
			inputs[i].Reader = io.TeeReader(file, hashes[i])
		}
	}
	m, err := modelfile.Read(ctx, inputs, options)
	for i := 0; err == nil && note != nil && i < len(inputs); i++ {
		_, err = io.Copy(io.Discard, inputs[i].Reader) // an archive's reader may stop short of the end
		note.Files = append(note.Files, sourceFile{filepath.Base(inputs[i].Name), hex.EncodeToString(hashes[i].Sum(nil))})
	}
	return m, err
}

// replaying returns an opener that keeps what it reads from a pipe, to open it again.
func replaying() opener {
	kept := map[string]*bytes.Buffer{}
	return func(path string) (io.ReadCloser, string, error) {
		if info, err := os.Stat(path); path != "-" && (err != nil || info.Mode().IsRegular()) {
			return cli.Open(path)
		}
		if copied := kept[path]; copied != nil {
			return io.NopCloser(bytes.NewReader(copied.Bytes())), path, nil
		}
		pipe, name, err := cli.Open(path)
		kept[path] = new(bytes.Buffer)
		return io.NopCloser(io.TeeReader(pipe, kept[path])), name, err
	}
}

// oneStdin refuses to read standard input twice.
func oneStdin(paths ...string) error {
	if first := slices.Index(paths, "-"); first >= 0 && slices.Contains(paths[first+1:], "-") {
		return errors.New("standard input can be read only once: give the other input as a file")
	}
	return nil
}
