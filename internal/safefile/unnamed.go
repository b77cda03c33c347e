package safefile

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"runtime"
)

// Unnamed returns a new file in dir that is gone once it is closed, however the process ends.
func Unnamed(dir string) (f *os.File, err error) {
	flags := os.O_RDWR | os.O_CREATE | os.O_EXCL
	if runtime.GOOS == "windows" {
		flags |= 0x04000000 // FILE_FLAG_DELETE_ON_CLOSE, since an open file cannot be removed there.
	}
	path, err := track(func() (string, error) {
		path := filepath.Join(dir, ".taut-"+rand.Text())
		f, err = os.OpenFile(path, flags, 0o600)
		return path, err
	})
	if err == nil {
		remove(path)
	}
	return f, err
}
