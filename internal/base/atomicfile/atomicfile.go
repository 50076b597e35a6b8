// Package atomicfile writes files that are either whole or absent.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives name what fill writes. If fill fails, name is left as it was.
func Write(name string, fill func(io.Writer) error) error {
	file := New(name)
	defer file.Discard()
	if err := file.open(); err != nil {
		return err
	}
	if err := fill(file); err != nil {
		return err
	}
	return file.Commit()
}

// Probe says, before any work, why name could not be written.
func Probe(name string) error {
	if info, err := os.Stat(name); err == nil && !info.IsDir() && !info.Mode().IsRegular() {
		return nil // To open a pipe and close it would end its reader.
	}
	file := New(name)
	defer file.Discard()
	return file.open()
}

// WriteBytes is [Write] for contents that are at hand.
func WriteBytes(name string, data []byte) error {
	return Write(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// A File gathers what is written in a hidden file beside its name, which it creates
// only at the first write. A name that is a device or a pipe, such as /dev/stdout, is
// written directly.
type File struct {
	name, temp string // temp is "" unless there is a hidden file
	file       *os.File
	buffered   *bufio.Writer
}

// New returns a file that needs a Commit or a Discard.
func New(name string) *File { return &File{name: name} }

func (f *File) open() (err error) {
	if f.file != nil {
		return nil
	}
	if info, statErr := os.Stat(f.name); statErr == nil && !info.Mode().IsRegular() {
		f.file, err = os.OpenFile(f.name, os.O_WRONLY, 0)
	} else {
		if target, err := filepath.EvalSymlinks(f.name); err == nil {
			f.name = target
		}
		f.temp = filepath.Join(filepath.Dir(f.name), fmt.Sprintf(".%s.%d.tmp", filepath.Base(f.name), os.Getpid()))
		f.file, err = os.OpenFile(f.temp, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	}
	f.buffered = bufio.NewWriterSize(f.file, 64<<10)
	return f.explain(err)
}

func (f *File) Write(data []byte) (int, error) {
	if err := f.open(); err != nil {
		return 0, err
	}
	n, err := f.buffered.Write(data)
	return n, f.explain(err)
}

// Commit puts the file in its place. If nothing was written, it does nothing.
func (f *File) Commit() error {
	if f.file == nil {
		return nil
	}
	err := errors.Join(f.buffered.Flush(), f.file.Close())
	if err == nil && f.temp != "" {
		err = Rename(f.temp, f.name)
	}
	return f.explain(err)
}

// Discard removes what has not been committed.
func (f *File) Discard() {
	f.file.Close()
	if f.temp != "" {
		os.Remove(f.temp)
	}
}

// explain names the file as the user knows it.
func (f *File) explain(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Path == f.temp {
		return fmt.Errorf("write %s: %w", f.name, failure.Err)
	}
	return err
}
