// Package memory tells how much memory this process may use.
package memory

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
)

// assumed is the answer where the system does not tell.
const assumed = 16 << 30

// Available returns the least of the machine's memory and the limits on this
// process, in bytes. It reads what Linux publishes, and elsewhere assumes 16 GiB.
var Available = sync.OnceValue(func() int64 {
	least := int64(assumed)
	if total, ok := numberAfter("/proc/meminfo", "MemTotal:"); ok {
		least = total << 10
	}
	for _, limit := range [][2]string{
		{"/sys/fs/cgroup/memory.max", ""},
		{"/sys/fs/cgroup/memory/memory.limit_in_bytes", ""},
		{"/proc/self/limits", "Max data size"},
	} {
		if bytes, ok := numberAfter(limit[0], limit[1]); ok {
			least = min(least, bytes)
		}
	}
	// The Go runtime reserves much address space that holds no data.
	if space, ok := numberAfter("/proc/self/limits", "Max address space"); ok {
		reserved, _ := numberAfter("/proc/self/status", "VmSize:")
		used, _ := numberAfter("/proc/self/status", "VmRSS:")
		least = min(least, max(space-(reserved-used)<<10, 64<<20))
	}
	return least
})

func numberAfter(path, label string) (int64, bool) {
	text, err := os.ReadFile(path)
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
		bytes, units = bytes/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
