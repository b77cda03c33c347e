//go:build !linux && !darwin && !windows

package watch

func available() int64 { return 0 }
