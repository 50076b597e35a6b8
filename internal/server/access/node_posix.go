//go:build unix && !(darwin || freebsd || netbsd)

package access

import "syscall"

func changeTime(stat *syscall.Stat_t) syscall.Timespec { return stat.Ctim }
