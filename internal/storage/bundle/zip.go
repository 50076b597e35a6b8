package bundle

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/pds3stac/pds3stac/internal/storage"
)

func readZip(_ context.Context, b *Bundle) error {
	archive, err := zip.NewReader(b, b.size)
	if errors.Is(err, zip.ErrFormat) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("it is not a zip file, or is cut short")
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return err
	}
	for i, member := range archive.File {
		n, err := b.zipNode(i, member)
		if err != nil {
			return fmt.Errorf("%s: %w", member.Name, err)
		}
		if err := b.add(member.Name, n); err != nil {
			return err
		}
	}
	return nil
}

func (b *Bundle) zipNode(number int, member *zip.File) (*node, error) {
	const encrypted = 1
	unpack := func() (io.ReadCloser, error) {
		content, err := member.Open()
		if err != nil {
			return nil, err
		}
		return storage.Unpacking{Reader: content, Closer: content}, nil
	}
	switch mode := member.Mode().Type(); {
	case mode.IsDir() || strings.HasSuffix(member.Name, `\`):
		return &node{mode: fs.ModeDir}, nil
	case member.Flags&encrypted != 0:
		return nil, errors.New("it is encrypted")
	case member.Method != zip.Store && member.Method != zip.Deflate:
		return nil, fmt.Errorf("it is compressed by method %d, and only Deflate is read", member.Method)
	case mode == fs.ModeSymlink:
		content, err := unpack()
		if err != nil {
			return nil, err
		}
		defer content.Close()
		target, err := io.ReadAll(io.LimitReader(content, 4096))
		return symlink(member.Name, string(target)), err
	case mode != 0:
		return &node{mode: mode}, nil
	}
	open := func(ctx context.Context, info storage.Info) (storage.File, error) {
		// A small member goes through the library, which verifies its checksum.
		if member.Method == zip.Deflate || info.Size() <= 64<<10 {
			return b.openPacked(int64(number), info, unpack), nil
		}
		offset, err := member.DataOffset()
		if err != nil {
			return nil, err
		}
		return stored(b, offset)(ctx, info)
	}
	return &node{size: int64(member.UncompressedSize64), open: open}, nil
}
