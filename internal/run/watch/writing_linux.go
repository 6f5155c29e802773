package watch

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// isOpenForWriting catches a copy that has stalled. A local disk refuses a read
// lease on a file that some process may write to.
func isOpenForWriting(path string) bool {
	var disk unix.Statfs_t
	if unix.Statfs(path, &disk) != nil {
		return false
	}
	switch uint32(disk.Type) {
	case unix.EXT4_SUPER_MAGIC,
		unix.XFS_SUPER_MAGIC,
		unix.BTRFS_SUPER_MAGIC,
		unix.OVERLAYFS_SUPER_MAGIC,
		unix.TMPFS_MAGIC:
	default:
		// Network disks refuse leases for reasons of their own.
		return false
	}
	file, err := os.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return false
	}
	defer file.Close()
	_, err = unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_RDLCK)
	return errors.Is(err, unix.EAGAIN)
}
