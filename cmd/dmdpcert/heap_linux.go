package main

import (
	"bytes"
	"os"
	"runtime"
	"runtime/debug"
	"strings"

	"golang.org/x/sys/unix"
)

// useHugePages has the next so many bytes of the heap come in pages of 2 MB, where Linux gives
// those only on request. That saves most page faults, and most misses in translating addresses.
//
// Go cannot ask for them. So this allocates blocks, marks them, and frees them untouched: they
// take no memory until the heap uses them again, and the mark stays.
func useHugePages(size int64) {
	if !hugePagesOnRequest() {
		return
	}
	percent := debug.SetGCPercent(-1) // so that no block takes the place of an earlier one

	// Go clears all of a block that overlaps used memory, so one large block would be a risk.
	const block = 8 << 20
	for range size / block {
		_ = unix.Madvise(make([]byte, block), unix.MADV_HUGEPAGE) // a refusal costs only speed
	}
	runtime.GC()
	debug.SetGCPercent(percent)
}

// hugePagesOnRequest reports whether asking would change anything, and the user has not forbidden it.
func hugePagesOnRequest() bool {
	setting, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return bytes.Contains(setting, []byte("[madvise]")) && !strings.Contains(os.Getenv("GODEBUG"), "disablethp=1")
}
