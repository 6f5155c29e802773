//go:build !linux && !darwin

package digest

import (
	"io/fs"
	"time"
)

func changeTime(fs.FileInfo) time.Time { return time.Time{} }

func identify(string, fs.FileInfo) (identity string, trusted bool) { return "", false }
