package heap

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// PreferHugePages asks that the next so many bytes of heap be backed by huge pages
// where the system offers them, which spares most page faults. The advice stays
// with the addresses after their placeholder, which is never touched, is freed.
func PreferHugePages(bytes int) {
	if hasAddressSpace(bytes) {
		unix.Madvise(make([]byte, bytes), unix.MADV_HUGEPAGE)
		runtime.GC()
	}
}

// hasAddressSpace asks for more than enough, since Go cannot survive being refused.
func hasAddressSpace(bytes int) bool {
	trial, err := unix.Mmap(-1, 0, bytes+bytes/2+256<<20, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	return err == nil && unix.Munmap(trial) == nil
}
