//go:build unix

package rawfile

import (
	"cmp"
	"io"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// Open opens a file for reading. The result is also an [io.ReaderAt]. It must
// be closed, and not while it is being read.
func Open(name string) (fs.File, error) {
	fd, err := open(name, unix.O_RDONLY)
	if err != nil {
		return nil, err
	}
	return &file{fd, name}, nil
}

func open(name string, flags int) (int, error) {
	// With O_NONBLOCK, a pipe that has taken a file's place cannot hang the run.
	return call("open", name, func() (int, error) { return unix.Open(name, flags|unix.O_CLOEXEC|unix.O_NONBLOCK, 0o666) })
}

// call repeats a system call that a signal interrupts.
func call(op, name string, try func() (int, error)) (int, error) {
	for {
		switch n, err := try(); err {
		case nil:
			return n, nil
		case unix.EINTR:
		default:
			return 0, &fs.PathError{Op: op, Path: name, Err: err}
		}
	}
}

type file struct {
	fd   int // -1 once closed
	name string
}

func (f *file) Read(buffer []byte) (int, error) {
	n, err := call("read", f.name, func() (int, error) { return unix.Read(f.fd, buffer) })
	if n == 0 && len(buffer) > 0 {
		err = cmp.Or(err, io.EOF)
	}
	return n, err
}

func (f *file) ReadAt(buffer []byte, offset int64) (done int, _ error) {
	for done < len(buffer) {
		n, err := call("read", f.name, func() (int, error) { return unix.Pread(f.fd, buffer[done:], offset+int64(done)) })
		if done += n; n == 0 {
			return done, cmp.Or(err, io.EOF)
		}
	}
	return done, nil
}

func (f *file) Stat() (fs.FileInfo, error) { return os.Stat(f.name) }

func (f *file) Close() error {
	fd, err := f.fd, fs.ErrClosed
	if f.fd = -1; fd >= 0 {
		err = unix.Close(fd)
	}
	if err != nil {
		return &fs.PathError{Op: "close", Path: f.name, Err: err}
	}
	return nil
}

func write(name string, data []byte) error {
	fd, err := open(name, unix.O_WRONLY|unix.O_CREAT|unix.O_TRUNC)
	if err != nil {
		return err
	}
	for n := 0; len(data) > 0 && err == nil; data = data[n:] {
		if n, err = call("write", name, func() (int, error) { return unix.Write(fd, data) }); n == 0 {
			err = cmp.Or(err, io.ErrShortWrite)
		}
	}
	return cmp.Or(err, (&file{fd, name}).Close())
}

// Rename moves a file or folder, in place of any file there.
func Rename(from, to string) error {
	if unix.Rename(from, to) == nil {
		return nil
	}
	return os.Rename(from, to) // it tries again after a signal, and words the error
}

// A Dir is a folder whose files are about to be described.
type Dir struct {
	fd   int // -1 if it could not be opened
	name string
}

// OpenDir leaves any error to [Dir.Stat].
func OpenDir(name string) Dir {
	fd, err := open(name, unix.O_RDONLY|unix.O_DIRECTORY)
	if err != nil {
		fd = -1
	}
	return Dir{fd, name}
}

// Stat describes a file of the folder, following links.
func (d Dir) Stat(base string) (Info, error) {
	var stat unix.Stat_t
	if unix.Fstatat(d.fd, base, &stat, 0) == nil && stat.Mode&^0o777 == unix.S_IFREG {
		return Info{stat.Size, stat.Mtim.Nano(), fs.FileMode(stat.Mode).Perm()}, nil
	}
	return InfoOf(os.Stat(d.name + "/" + base))
}

// Close lets go of the folder.
func (d Dir) Close() {
	if d.fd >= 0 {
		unix.Close(d.fd)
	}
}
