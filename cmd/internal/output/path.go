package output

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// No path here is cleaned, joined or made absolute. Those functions cancel "link/.." as
// text, while the system goes to the parent of the link's target: another folder.

// followLinks returns the name that opening path would create or change, whether or not it exists.
func followLinks(path string) (string, error) {
	const mostLinks = 255
	for range mostLinks {
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil
		}
		if filepath.IsAbs(link) {
			path = link
			continue
		}
		folder, _ := filepath.Split(path)
		path = folder + link
	}
	return "", errors.New("its symbolic links form a loop: choose another name")
}

// nameBeside returns a new hidden name, which ends in suffix, in the folder of path.
func nameBeside(path, suffix string) string {
	folder, _ := filepath.Split(path)
	return fmt.Sprintf("%s.dmdpcert-%016x.tmp%s", folder, rand.Uint64(), suffix)
}

// createBeside creates a file of such a name.
func createBeside(path, suffix string) (*os.File, error) {
	return os.OpenFile(nameBeside(path, suffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func sameFile(path string, file os.FileInfo) bool {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, file)
}

// sameNewFile reports whether two paths that do not exist yet would name one file.
func sameNewFile(a, b string) bool {
	folderA, nameA := filepath.Split(a)
	folderB, nameB := filepath.Split(b)
	folder, err := os.Stat(folderA + ".")
	if err != nil || !sameFile(folderB+".", folder) {
		return false
	}
	if nameA == nameB {
		return true
	}
	// Only the file system knows whether it ignores case or accents. So create a file
	// that ends in one name, and look for it under the other.
	trial, err := createBeside(a, nameA)
	if err != nil {
		return strings.EqualFold(nameA, nameB)
	}
	trial.Close()
	defer os.Remove(trial.Name())
	_, err = os.Stat(strings.TrimSuffix(trial.Name(), nameA) + nameB)
	return err == nil
}
