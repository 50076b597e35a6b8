package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"runtime"
	"syscall"
	"time"
)

// Rename is [os.Rename]. On Windows it tries again for some seconds while another
// program, such as a virus scanner or a web server, has either file open.
func Rename(from, to string) error {
	if runtime.GOOS != "windows" {
		return os.Rename(from, to)
	}
	return whileInUse(func() error { return os.Rename(from, to) }, time.Sleep)
}

// The errors of Windows for a file that is in use, beside that of permission.
const (
	sharingViolation = syscall.Errno(32)
	lockViolation    = syscall.Errno(33)
)

// whileInUse repeats an attempt with growing pauses, which add up to four seconds.
func whileInUse(attempt func() error, sleep func(time.Duration)) error {
	for pause := time.Millisecond; ; pause *= 2 {
		err := attempt()
		inUse := errors.Is(err, fs.ErrPermission) || errors.Is(err, sharingViolation) || errors.Is(err, lockViolation)
		if !inUse || pause > 3*time.Second {
			return err
		}
		sleep(pause)
	}
}
