package digest

import (
	"fmt"
	"io/fs"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

func changeTime(info fs.FileInfo) time.Time {
	return time.Unix(info.Sys().(*syscall.Stat_t).Ctimespec.Unix())
}

// identify names a file's inode. It trusts only a file system known to keep a true change time.
func identify(path string, info fs.FileInfo) (identity string, trusted bool) {
	var disk unix.Statfs_t
	stat := info.Sys().(*syscall.Stat_t)
	return fmt.Sprint(
			stat.Dev,
			stat.Ino,
		), unix.Statfs(path, &disk) == nil &&
			unix.ByteSliceToString(disk.Fstypename[:]) == "apfs"
}
