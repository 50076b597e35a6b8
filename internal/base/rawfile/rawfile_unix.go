//go:build unix

package rawfile

import (
	"cmp"
	"io"
	"io/fs"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Open opens a file for reading.
func Open(name string) (File, error) {
	fd, err := open(name, unix.O_RDONLY)
	if err != nil {
		return nil, err
	}
	return &file{fd, name}, nil
}

func open(name string, flags int) (int, error) {
	// With O_NONBLOCK, a pipe that has taken a file's place cannot hang the run.
	flags |= unix.O_CLOEXEC | unix.O_NONBLOCK
	return call("open", name, func() (int, error) { return unix.Open(name, flags, 0o666) })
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
	readOn := func() (int, error) { return unix.Pread(f.fd, buffer[done:], offset+int64(done)) }
	for done < len(buffer) {
		n, err := call("read", f.name, readOn)
		if n == 0 {
			return done, cmp.Or(err, io.EOF)
		}
		done += n
	}
	return done, nil
}

func (f *file) Stat() (fs.FileInfo, error) { return os.Stat(f.name) }

func (f *file) Close() error {
	err := fs.ErrClosed
	if f.fd >= 0 {
		err = unix.Close(f.fd)
		f.fd = -1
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
	f := file{fd, name}
	for len(data) > 0 {
		n, err := call("write", name, func() (int, error) { return unix.Write(fd, data) })
		if n == 0 {
			f.Close()
			return cmp.Or(err, io.ErrShortWrite)
		}
		data = data[n:]
	}
	return f.Close()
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
func (d Dir) Stat(base string) (fs.FileInfo, error) {
	var stat unix.Stat_t
	err := unix.Fstatat(d.fd, base, &stat, 0)
	if isPlainFile := stat.Mode&^0o777 == unix.S_IFREG; err != nil || !isPlainFile {
		return os.Stat(d.name + "/" + base)
	}
	return &plainFile{base, stat.Size, stat.Mtim.Nano(), fs.FileMode(stat.Mode).Perm()}, nil
}

// Close lets go of the folder.
func (d Dir) Close() {
	if d.fd >= 0 {
		unix.Close(d.fd)
	}
}

type plainFile struct {
	name           string
	size, modified int64
	mode           fs.FileMode
}

func (f *plainFile) Name() string       { return f.name }
func (f *plainFile) Size() int64        { return f.size }
func (f *plainFile) Mode() fs.FileMode  { return f.mode }
func (f *plainFile) ModTime() time.Time { return time.Unix(0, f.modified) }
func (f *plainFile) IsDir() bool        { return false }
func (f *plainFile) Sys() any           { return nil }
