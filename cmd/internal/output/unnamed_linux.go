package output

import (
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/sys/unix"
)

// createUnnamed creates a file with no name in the folder of path. Some file systems cannot, such as NFS.
func createUnnamed(path string) (*os.File, error) {
	folder, _ := filepath.Split(path)
	file, err := os.OpenFile(folder+".", os.O_WRONLY|unix.O_TMPFILE, 0o666)
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(inProc(file)); err != nil { // it could never get a name
		file.Close()
		return nil, err
	}
	return file, nil
}

// giveName links a file of createUnnamed into its folder.
func giveName(file *os.File, path string) error {
	err := unix.Linkat(unix.AT_FDCWD, inProc(file), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
	if err != nil {
		return &os.PathError{Op: "link", Path: path, Err: err}
	}
	return nil
}

func inProc(file *os.File) string { return "/proc/self/fd/" + strconv.Itoa(int(file.Fd())) }
