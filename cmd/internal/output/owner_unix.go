//go:build unix

package output

import (
	"os"
	"syscall"
)

// copyOwner gives a new file the user and the group of an old one, and reports whether it has them.
func copyOwner(file *os.File, old os.FileInfo) bool {
	info, err := file.Stat()
	if err != nil {
		return false
	}
	has := info.Sys().(*syscall.Stat_t)
	wanted := old.Sys().(*syscall.Stat_t)
	if has.Uid == wanted.Uid && has.Gid == wanted.Gid {
		return true
	}
	return file.Chown(int(wanted.Uid), int(wanted.Gid)) == nil
}
