// Package memory tells how much memory this process may use.
package memory

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"
	"sync"
)

// assumed is the answer where the system does not tell.
const assumed = 16 << 30

// Where Linux publishes the caps of ulimit -d and ulimit -v.
const (
	limits   = "proc/self/limits"
	dataCap  = "Max data size"
	spaceCap = "Max address space"
)

// Cap returns the lower of the caps at which the system refuses this process more memory, if there is one.
func Cap() (bytes int64, capped bool) {
	bytes = math.MaxInt64
	for _, label := range []string{dataCap, spaceCap} {
		if limit, ok := numberAfter(os.DirFS("/"), limits, label); ok {
			bytes = min(bytes, limit)
		}
	}
	return bytes, bytes < math.MaxInt64
}

// Available returns the least of the machine's memory and the limits on this
// process, in bytes. It reads what Linux publishes, and elsewhere assumes 16 GiB.
var Available = sync.OnceValue(func() int64 { return available(os.DirFS("/")) })

func available(system fs.FS) int64 {
	least := int64(assumed)
	if kilobytes, ok := numberAfter(system, "proc/meminfo", "MemTotal:"); ok {
		least = kilobytes << 10
	}
	for _, file := range cgroupLimitFiles(system) {
		if bytes, ok := numberAfter(system, file, ""); ok {
			least = min(least, bytes)
		}
	}
	if bytes, ok := numberAfter(system, limits, dataCap); ok {
		least = min(least, bytes)
	}
	if space, ok := numberAfter(system, limits, spaceCap); ok {
		// The Go runtime reserves much address space that holds no data.
		reserved, _ := numberAfter(system, "proc/self/status", "VmSize:")
		used, _ := numberAfter(system, "proc/self/status", "VmRSS:")
		least = min(least, max(space-(reserved-used)<<10, 64<<20))
	}
	return least
}

// numberAfter returns the number that follows a label in a file. "max" and "unlimited" are none.
func numberAfter(system fs.FS, file, label string) (int64, bool) {
	text, err := fs.ReadFile(system, file)
	_, rest, found := strings.Cut(string(text), label)
	fields := strings.Fields(rest)
	if err != nil || !found || len(fields) == 0 {
		return 0, false
	}
	n, err := strconv.ParseInt(fields[0], 10, 64)
	return n, err == nil
}

// Format returns a size for a person, such as "1.5 GB".
func Format(bytes float64) string {
	units := []string{"bytes", "kB", "MB", "GB", "TB", "PB"}
	for bytes >= 999.5 && len(units) > 1 {
		bytes /= 1000
		units = units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
