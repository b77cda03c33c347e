package mem

import (
	"os"
	"syscall"
	"unsafe"
)

// preferHugePages saves most of the page faults and TLB misses that random
// access to b would cost. It is only advice, so a refusal is ignored.
func preferHugePages(b []byte) {
	skip := -uintptr(unsafe.Pointer(&b[0])) & uintptr(os.Getpagesize()-1)
	_ = syscall.Madvise(b[skip:], syscall.MADV_HUGEPAGE)
}
