//go:build unix

package access

import (
	"io/fs"
	"syscall"
	"time"
)

// nodeOf returns the node of a file, if the system tells it.
func nodeOf(info fs.FileInfo) (n node, known bool) {
	stat, known := info.Sys().(*syscall.Stat_t)
	if !known {
		return node{}, false
	}
	changed := changeTime(stat)
	return node{uint64(stat.Dev), uint64(stat.Ino), uint64(stat.Nlink), time.Unix(changed.Unix())}, true
}
