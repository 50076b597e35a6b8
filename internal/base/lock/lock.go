// Package lock keeps two runs from changing one folder at once.
//
// It uses the system's file lock, which ends with its process. A file system that
// has none, such as Lustre mounted without flock, gets a marker file instead. That
// outlives a kill, so it names its holder.
package lock

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/gofrs/flock"
)

// A Lock is held until Release. A nil one holds nothing.
type Lock struct {
	file   *flock.Flock
	marker string // its path, if this lock made one
}

// Take locks the file at name, which it creates if need be. It fails at once if
// another run holds it. shown is the folder that the lock guards, for messages.
func Take(name, shown string) (*Lock, error) {
	// NFS grants an exclusive lock only on a file that is open for writing.
	l := &Lock{file: flock.New(name, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))}
	supported, err := try(l.file.TryLock, shown)
	switch {
	case err != nil:
		return nil, err
	case supported: // A run on another machine may have had to make a marker.
		err = refuseMarked(name, shown)
	default:
		err = l.mark(name, shown)
	}
	if err != nil {
		return nil, errors.Join(err, l.Release())
	}
	return l, nil
}

// Share is [Take] for runs that only read. They keep out a writer only where the
// system has file locks.
func Share(name, shown string) (*Lock, error) {
	l := &Lock{file: flock.New(name, flock.SetFlag(os.O_RDONLY))}
	_, err := try(l.file.TryRLock, shown)
	if err == nil {
		err = refuseMarked(name, shown)
	}
	if err != nil {
		return nil, errors.Join(err, l.Release())
	}
	return l, nil
}

// try asks for the system's lock, and reports whether the file system has such locks.
func try(lock func() (bool, error), shown string) (supported bool, err error) {
	locked, err := lock()
	_, unopened := errors.AsType[*fs.PathError](err)
	switch {
	case unopened:
		return false, fmt.Errorf("cannot lock %s: %w", shown, err)
	case err == nil && !locked:
		return true, fmt.Errorf("%s is locked: another run is using it", shown)
	}
	return locked, nil
}

func markerOf(name string) string { return name + ".held" }

func (l *Lock) mark(name, shown string) error {
	marker, err := os.OpenFile(markerOf(name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cmp.Or(refuseMarked(name, shown), fmt.Errorf("cannot lock %s: %w", shown, err))
	}
	l.marker = marker.Name()
	host, _ := os.Hostname()
	_, err = fmt.Fprintf(marker, "process %d on %s\n", os.Getpid(), host)
	return errors.Join(err, marker.Close())
}

func refuseMarked(name, shown string) error {
	holder, err := os.ReadFile(markerOf(name))
	if err != nil {
		return nil
	}
	return fmt.Errorf("%s is locked by %q, on a file system without flock; if that run has ended, remove %s",
		shown, strings.TrimSpace(string(holder)), markerOf(name))
}

// Release lets go of the lock.
func (l *Lock) Release() error {
	if l == nil {
		return nil
	}
	err := l.file.Unlock()
	if l.marker != "" {
		err = errors.Join(err, os.Remove(l.marker))
		l.marker = ""
	}
	return err
}
