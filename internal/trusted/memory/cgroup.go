package memory

import (
	"io/fs"
	"path"
	"slices"
	"strings"
)

// A hierarchy is a version of Linux's control groups.
type hierarchy struct {
	fileSystem string // its type among the mounts
	controller string // its name in /proc/self/cgroup, and among the options of its mount
	usualMount string
	limitFile  string
}

var hierarchies = []hierarchy{
	{"cgroup", "memory", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"},
	{"cgroup2", "", "/sys/fs/cgroup", "memory.max"},
}

// A mount shows the group root, and those below it, at the folder point.
type mount struct{ root, point string }

// cgroupLimitFiles returns the files that may limit this process: those of its own
// group, and of each group above it. Slurm and systemd set limits part of the way up.
func cgroupLimitFiles(system fs.FS) []string {
	var files []string
	for _, h := range hierarchies {
		group := h.ownGroup(system)
		for _, m := range h.mounts(system) {
			below, inside := strings.CutPrefix(group+"/", strings.TrimSuffix(m.root, "/")+"/")
			if !inside {
				below = ""
			}
			for folder := path.Clean("/" + below); ; folder = path.Dir(folder) {
				file := path.Join(m.point, folder, h.limitFile)
				files = append(files, strings.TrimPrefix(file, "/"))
				if folder == "/" {
					break
				}
			}
		}
	}
	return files
}

// ownGroup reads lines such as "4:memory:/slurm/job_7" and "0::/user.slice".
func (h hierarchy) ownGroup(system fs.FS) string {
	for _, line := range lines(system, "proc/self/cgroup") {
		fields := strings.SplitN(line, ":", 3)
		if len(fields) == 3 && slices.Contains(strings.Split(fields[1], ","), h.controller) {
			return fields[2]
		}
	}
	return "/"
}

// mounts reads lines of the form "ID PARENT DEVICE ROOT POINT … - TYPE SOURCE OPTIONS".
func (h hierarchy) mounts(system fs.FS) []mount {
	unescape := strings.NewReplacer(`\040`, " ", `\134`, `\`).Replace
	var found []mount
	for _, line := range lines(system, "proc/self/mountinfo") {
		before, after, _ := strings.Cut(line, " - ")
		place := strings.Fields(before)
		kind := strings.Fields(after)
		if len(place) < 5 || len(kind) < 3 || kind[0] != h.fileSystem {
			continue
		}
		if h.controller == "" || slices.Contains(strings.Split(kind[2], ","), h.controller) {
			found = append(found, mount{root: unescape(place[3]), point: unescape(place[4])})
		}
	}
	if found == nil {
		return []mount{{root: "/", point: h.usualMount}}
	}
	return found
}

// lines returns nothing of use for a file that cannot be read, as on other systems.
func lines(system fs.FS, file string) []string {
	text, _ := fs.ReadFile(system, file)
	return strings.Split(string(text), "\n")
}
