package repair

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// copyRest copies what the walk has not written of a folder: assets, pages and files that could not be read as STAC.
func (j *job) copyRest(ctx context.Context, folder string) error {
	entries, err := os.ReadDir(filepath.Join(j.in, folder))
	if err == nil {
		err = os.MkdirAll(filepath.Join(j.stage, folder), 0o777)
	}
	for _, entry := range entries {
		if err != nil {
			break
		}
		err = errors.Join(ctx.Err(), j.copyEntry(ctx, filepath.Join(folder, entry.Name()), entry.Type()))
	}
	return err
}

func (j *job) copyEntry(ctx context.Context, name string, kind fs.FileMode) error {
	// convert's state describes the old files. Without it, convert reads the items afresh.
	isStale := name == published.StateDir && j.result.Changes > 0
	written, err := os.Lstat(filepath.Join(j.stage, name))
	isWritten := err == nil
	switch {
	case isStale || name == ".git":
		return nil
	case kind.IsDir() || (isWritten && written.IsDir()): // The walk makes a real folder of a linked one.
		return j.copyRest(ctx, name)
	case isWritten:
		return nil
	case kind&fs.ModeSymlink != 0:
		return j.copyLink(name)
	case kind.IsRegular():
		return copyFile(ctx, filepath.Join(j.in, name), filepath.Join(j.stage, name))
	}
	return nil // a pipe or a device, which has no content to copy
}

// copyLink makes a symbolic link that leads to the same file, or to the copy of that file.
func (j *job) copyLink(name string) error {
	from := filepath.Join(j.in, name)
	target, err := os.Readlink(from)
	if err != nil {
		return err
	}
	if real, err := filepath.EvalSymlinks(from); err == nil {
		target = real
		if inside, isInside := j.nameOf(real); isInside {
			target, _ = filepath.Rel(filepath.Dir(name), inside) // both count from one folder
		}
	}
	return os.Symlink(target, filepath.Join(j.stage, name))
}

func copyFile(ctx context.Context, from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	info, err := source.Stat()
	if err != nil {
		return err
	}
	copy, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, info.Mode().Perm())
	if err != nil {
		return err
	}
	_, err = storage.Copy(ctx, copy, source)
	return errors.Join(err, copy.Close())
}
