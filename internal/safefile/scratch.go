package safefile

import "os"

// Scratch makes a temporary folder, which discard or Abandon deletes with all that is in it.
func Scratch() (dir string, discard func(), err error) {
	dir, err = track(func() (string, error) { return os.MkdirTemp("", "taut-") })
	return dir, func() { _ = os.RemoveAll(dir); remove(dir) }, err
}
