package digest

import (
	"fmt"
	"io/fs"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

func changeTime(info fs.FileInfo) time.Time {
	return time.Unix(info.Sys().(*syscall.Stat_t).Ctim.Unix())
}

// identify names a file's inode. It trusts only file systems known to keep a true change time, as FAT and SMB do not.
func identify(path string, info fs.FileInfo) (identity string, trusted bool) {
	const zfs, lustre, gpfs = 0x2fc12fc1, 0x0bd00bd0, 0x47504653
	var disk unix.Statfs_t
	if unix.Statfs(path, &disk) == nil {
		switch uint32(disk.Type) {
		case unix.EXT4_SUPER_MAGIC,
			unix.XFS_SUPER_MAGIC,
			unix.BTRFS_SUPER_MAGIC,
			unix.OVERLAYFS_SUPER_MAGIC,
			unix.TMPFS_MAGIC,
			unix.NFS_SUPER_MAGIC,
			zfs,
			lustre,
			gpfs:
			trusted = true
		}
	}
	stat := info.Sys().(*syscall.Stat_t)
	return fmt.Sprint(stat.Dev, stat.Ino), trusted
}
