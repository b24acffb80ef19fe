package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n\\$ (.*?)```")
	localLink    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`)
	pageHeading  = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor  = regexp.MustCompile(`[^\pL\pN _-]`)
)

// TestDocs runs the commands in each console block, and compares what they print.
// There, "…" stands for any text within a line. It also follows the links.
func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples need sh")
	}
	pages, err := filepath.Glob("../../docs/*.md")
	require.NoError(t, err)
	path := "PATH=" + buildChecker(t) + string(os.PathListSeparator) + os.Getenv("PATH")
	commands := 0
	for _, page := range append(pages, "../../README.md", "../../CONTRIBUTING.md") {
		text, err := os.ReadFile(page)
		require.NoError(t, err)
		for _, link := range localLink.FindAllStringSubmatch(string(text), -1) {
			followLink(t, page, link[1], link[2])
		}
		commands += runExamples(t, page, string(text), append(os.Environ(), path))
	}
	assert.Greater(t, commands, 5)
}

// followLink confirms that a file exists, and that it has the heading of an anchor. Either may be "".
func followLink(t *testing.T, page, file, anchor string) {
	target := page
	if file != "" {
		target = filepath.Join(filepath.Dir(page), file)
	}
	text, err := os.ReadFile(target)
	if !assert.NoError(t, err, page) || anchor == "" {
		return
	}
	var anchors []string
	for _, heading := range pageHeading.FindAllStringSubmatch(string(text), -1) {
		words := notInAnchor.ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	assert.Contains(t, anchors, anchor, "%s links to %s", page, target)
}

// runExamples runs the commands of a page in one folder, and returns how many there are.
func runExamples(t *testing.T, page, text string, environment []string) (commands int) {
	folder := t.TempDir()
	require.NoError(t, os.CopyFS(filepath.Join(folder, "testdata"), os.DirFS("../../testdata")))
	for _, block := range consoleBlock.FindAllStringSubmatch(text, -1) {
		for step := range strings.SplitSeq(block[1], "\n$ ") {
			command, want, _ := strings.Cut(step, "\n")
			cmd := exec.Command("sh", "-c", command)
			cmd.Dir = folder
			cmd.Env = environment
			got, _ := cmd.CombinedOutput() // a failure shows in the text
			pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(want)), "…", ".*")
			assert.Regexp(t, "^"+pattern+"$", strings.TrimSpace(string(got)), "%s: %s", page, command)
			commands++
		}
	}
	return commands
}
