//go:build !unix

package output

import "os"

// copyOwner has nothing to copy: here a new file takes its access rights from its folder.
func copyOwner(*os.File, os.FileInfo) bool { return true }
