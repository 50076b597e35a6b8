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

// Write gives name what fill writes, by way of a hidden file beside it. If
// fill fails, name is left as it was. A name that is a device or a pipe, such
// as /dev/stdout, is written directly.
func Write(name string, fill func(io.Writer) error) error {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return fillFile(name, os.O_WRONLY, fill)
	}
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	temp := filepath.Join(filepath.Dir(name), fmt.Sprintf(".%s.%d.tmp", filepath.Base(name), os.Getpid()))
	err := fillFile(temp, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, fill)
	if err == nil {
		return os.Rename(temp, name)
	}
	os.Remove(temp)
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Path == temp {
		return fmt.Errorf("write %s: %w", name, failure.Err)
	}
	return err
}

// WriteBytes is [Write] for contents that are at hand.
func WriteBytes(name string, data []byte) error {
	return Write(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func fillFile(name string, flags int, fill func(io.Writer) error) error {
	file, err := os.OpenFile(name, flags, 0o666)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(file, 64<<10)
	err = fill(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	return errors.Join(err, file.Close())
}
