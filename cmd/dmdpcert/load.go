package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"math"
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
	Program  string            `json:"program"`
	Files    []sourceFile      `json:"files"`
	Options  map[string]string `json:"options,omitempty"`
	Property string            `json:"property,omitempty"`
}

type sourceFile struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

// addProperty notes the text of a property, since the flag may have only its name, or be left out.
func (note *source) addProperty(p *modelfile.Property) {
	if note != nil && p != nil {
		note.Property = p.Text
	}
}

// loadProblem reads a model, asks the question, and prints its notices. If note is not nil, it describes the files there.
func loadProblem(ctx context.Context, paths []string, options modelFlags, note *source) (*mdp.Problem, error) {
	return loadProblemFrom(ctx, cli.Open, paths, options, note)
}

// An opener is like cli.Open.
type opener func(path string) (io.ReadCloser, string, error)

func loadProblemFrom(
	ctx context.Context, open opener, paths []string, options modelFlags, note *source,
) (*mdp.Problem, error) {
	status.show("reading " + strings.Join(paths, " "))
	p, err := load(ctx, func(ctx context.Context) (*mdp.Problem, error) {
		return readProblem(ctx, open, paths, options, note)
	})
	notify(p.Model().Notices()...)
	return p, err
}

// loadTasks reads a model with all that is asked of it. Each task is then for [load].
func loadTasks(ctx context.Context, paths []string, options modelFlags, note *source) ([]modelfile.Task, error) {
	status.show("reading " + strings.Join(paths, " "))
	return cli.Abandonable(ctx, func() ([]modelfile.Task, error) {
		return readFiles(modelfile.WithProgress(ctx, status.show), cli.Open, paths, options, note, modelfile.ReadTasks)
	})
}

// load builds a problem, and shows its progress.
func load(ctx context.Context, build func(context.Context) (*mdp.Problem, error)) (*mdp.Problem, error) {
	p, err := cli.Abandonable(ctx, func() (*mdp.Problem, error) { return build(modelfile.WithProgress(ctx, status.show)) })
	if p.Model().Transitions() > 1e6 {
		runtime.GC() // the builder took as much memory as the model, and the solver can have it
	}
	return p, err
}

func readProblem(
	ctx context.Context, open opener, paths []string, options modelFlags, note *source,
) (*mdp.Problem, error) {
	if options.toWrite {
		return readFiles(ctx, open, paths, options, note, modelfile.ReadToWrite)
	}
	return readFiles(ctx, open, paths, options, note, modelfile.ReadProblem)
}

// A reader is like modelfile.ReadProblem.
type reader[T any] func(context.Context, []modelfile.Input, modelfile.Question, modelfile.Options) (T, error)

// readFiles opens the files of the model and that of --terminal for read. If note is not nil, it gets their hashes.
func readFiles[T any](
	ctx context.Context, open opener, paths []string, options modelFlags, note *source, read reader[T],
) (none T, _ error) {
	models := len(paths)
	if options.terminal != "" {
		paths = append(slices.Clip(paths), options.terminal)
	}
	if err := oneStdin(paths...); err != nil {
		return none, err
	}
	inputs := make([]modelfile.Input, len(paths))
	for i, path := range paths {
		file, name, err := open(path)
		if err != nil {
			return none, err
		}
		defer file.Close()
		inputs[i] = modelfile.Input{Name: name, Reader: file}
	}
	finishHashes := note.startHashes(inputs)
	if options.terminal != "" {
		options.question.Terminal = inputs[models].Reader
		options.question.TerminalName = inputs[models].Name
	}
	result, err := read(ctx, inputs[:models], options.question, options.Options)
	if err != nil {
		return none, err
	}
	return result, finishHashes()
}

// startHashes returns a function that notes the hash of each input, once the model has been read.
func (note *source) startHashes(inputs []modelfile.Input) (finish func() error) {
	if note == nil {
		return func() error { return nil }
	}
	hashes := make([]func() (string, error), len(inputs))
	for i := range inputs {
		hashes[i] = startHash(&inputs[i])
	}
	return func() error {
		for i, input := range inputs {
			sum, err := hashes[i]()
			if err != nil {
				return err
			}
			note.Files = append(note.Files, sourceFile{filepath.Base(input.Name), sum})
		}
		return nil
	}
}

// startHash returns a function that gives the hash of an input, once the model has been
// read. A regular file is hashed meanwhile, on its own, and so can still be read at any place.
func startHash(input *modelfile.Input) func() (string, error) {
	hash := sha256.New()
	done := make(chan error, 1)
	finish := func() error { return <-done }
	if content := regularContent(input.Reader); content != nil {
		go func() {
			_, err := io.Copy(hash, content)
			done <- err
		}()
	} else {
		input.Reader = io.TeeReader(input.Reader, hash)
		finish = func() error { // an archive's reader may stop short of the end
			_, err := io.Copy(io.Discard, input.Reader)
			return err
		}
	}
	return func() (string, error) {
		err := finish()
		return hex.EncodeToString(hash.Sum(nil)), err
	}
}

// regularContent returns a second reader of r if that is a regular file, and else nil.
func regularContent(r io.Reader) io.Reader {
	file, ok := r.(*os.File)
	if !ok || file == os.Stdin {
		return nil
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return io.NewSectionReader(file, 0, math.MaxInt64)
}

// replaying returns an opener that keeps what it reads from a pipe, to open it again.
func replaying() opener {
	kept := map[string]*bytes.Buffer{}
	return func(path string) (io.ReadCloser, string, error) {
		if !isStream(path) {
			return cli.Open(path)
		}
		if copied, ok := kept[path]; ok {
			return io.NopCloser(bytes.NewReader(copied.Bytes())), path, nil
		}
		pipe, name, err := cli.Open(path)
		kept[path] = new(bytes.Buffer)
		return io.NopCloser(io.TeeReader(pipe, kept[path])), name, err
	}
}

// isStream reports whether a path can be read only once.
func isStream(path string) bool {
	info, err := os.Stat(path)
	return path == "-" || err == nil && !info.Mode().IsRegular()
}

// oneStdin refuses to read standard input twice.
func oneStdin(paths ...string) error {
	first := slices.Index(paths, "-")
	if first >= 0 && slices.Contains(paths[first+1:], "-") {
		return errors.New("standard input can be read only once: give the other input as a file")
	}
	return nil
}
