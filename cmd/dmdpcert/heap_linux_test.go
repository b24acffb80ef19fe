package main

import (
	"os"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestHugePagesAreMarkedButNotTouched(t *testing.T) {
	t.Setenv("GODEBUG", "")
	if !hugePagesOnRequest() {
		t.Skip("this system does not give huge pages on request")
	}
	const size, percent = 512 << 20, 77
	defer debug.SetGCPercent(debug.SetGCPercent(percent))

	useHugePages(size)

	marked, resident := markedMemory(t)
	assert.GreaterOrEqual(t, marked, size/2)
	assert.Less(t, resident, size/4)
	assert.Equal(t, percent, debug.SetGCPercent(percent))
}

func TestHugePagesCanBeTurnedOff(t *testing.T) {
	t.Setenv("GODEBUG", "gctrace=0,disablethp=1")
	assert.False(t, hugePagesOnRequest())
}

// markedMemory returns the bytes of this process that may come in huge pages, and those of them in use.
func markedMemory(t *testing.T) (marked, resident int) {
	text, err := os.ReadFile("/proc/self/smaps")
	require.NoError(t, err)
	mapping := regexp.MustCompile(`(?s)\nSize: +(\d+) kB.*?\nRss: +(\d+) kB.*?\nVmFlags:([^\n]*)`)
	for _, found := range mapping.FindAllStringSubmatch(string(text), -1) {
		if strings.Contains(found[3], " hg") {
			size, _ := strconv.Atoi(found[1])
			used, _ := strconv.Atoi(found[2])
			marked += size << 10
			resident += used << 10
		}
	}
	return marked, resident
}
