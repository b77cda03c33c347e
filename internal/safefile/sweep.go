package safefile

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/taut/taut/internal/lazy"
)

const tempPrefix = ".taut-"

var tempName = lazy.Regexp(`^\.taut-[0-9a-f]{16}\.[A-Z2-7]{8}\.tmp$`)

// createTemp opens a temporary file beside the target, and marks it as in use.
func (f *File) createTemp() (temp string, err error) {
	dir, name := filepath.Split(f.target)
	sum := sha256.Sum256([]byte(name))
	for {
		temp = fmt.Sprintf("%s%s%x.%s.tmp", dir, tempPrefix, sum[:8], rand.Text()[:8])
		if f.f, err = os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return "", err
		}
		f.unmark = mark(f.f)
		if _, err := os.Lstat(temp); !os.IsNotExist(err) { // Else a Sweep came before the mark.
			return temp, nil
		}
		f.unmark()
		_ = f.f.Close()
	}
}

// Sweep deletes the temporary files that killed processes left in a folder. It
// leaves those of live ones, and any of which it cannot tell.
func Sweep(dir string) {
	d, err := os.Open(dir)
	if err != nil {
		return
	}
	names, _ := d.Readdirnames(0)
	_ = d.Close()
	for _, name := range names {
		if !strings.HasPrefix(name, tempPrefix) || !tempName().MatchString(name) {
			continue
		}
		path := filepath.Join(dir, name)
		if info, err := os.Lstat(path); err == nil && info.Mode().IsRegular() {
			removeUnmarked(path, info)
		}
	}
}
