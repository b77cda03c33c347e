//go:build !linux

package watch

func mappable() (least int64, by string) { return 0, "" }
