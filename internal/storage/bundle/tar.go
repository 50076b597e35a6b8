package bundle

import (
	"archive/tar"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/pds3stac/pds3stac/internal/storage"
)

// readTar goes by the content, since downloads are often unpacked and not renamed.
func readTar(ctx context.Context, b *Bundle) error {
	if recalled, err := b.opener.recall(b); recalled || err != nil {
		return err
	}
	magic := make([]byte, 2)
	if _, err := (exact{b}).ReadAt(magic, 0); err != nil {
		return err
	}
	if string(magic) == "\x1f\x8b" {
		return readGzippedTar(ctx, b)
	}
	stream := io.NewSectionReader(b, 0, b.size)
	at := func() int64 {
		offset, _ := stream.Seek(0, io.SeekCurrent)
		return offset
	}
	return b.addTar(ctx, stream, at, func(n *node, _ string, _ io.Reader) error {
		n.open = stored(b, at())
		return nil
	})
}

const tarBlock = 512

// addTar adds the members of a stream, of which at tells how much has been read.
// It leaves it to locate to say how a plain file is opened.
func (b *Bundle) addTar(
	ctx context.Context, stream io.Reader, at func() int64, locate func(n *node, name string, content io.Reader) error,
) error {
	archive := tar.NewReader(stream)
	for end := int64(0); ctx.Err() == nil; {
		header, err := archive.Next()
		switch {
		case err == io.EOF && at() >= end+tarBlock:
			return checkPadding(stream)
		// The library takes a file that ends between two members for whole.
		case err == io.EOF, errors.Is(err, io.ErrUnexpectedEOF) && end > 0:
			return errCut
		case errors.Is(err, tar.ErrHeader), errors.Is(err, io.ErrUnexpectedEOF):
			return errors.New("it is not a tar file, or is damaged")
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return err
		}
		n, err := b.tarNode(header)
		if err != nil {
			return err
		}
		end = at()
		if n == nil {
			continue
		}
		// The sizes are added up before any content is read, so that too much is refused at once.
		if header.Typeflag == tar.TypeReg || header.Typeflag == tar.TypeCont {
			if n.size > storage.MaxExpansion(b.size)-b.expanded {
				return storage.ExpansionError(b.size)
			}
			end += (n.size + tarBlock - 1) / tarBlock * tarBlock
			if err := locate(n, header.Name, archive); err != nil {
				return err
			}
		}
		if err := b.add(header.Name, n); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// checkPadding reads what follows the blocks of zeros that end a tar file. Such blocks
// are also left by joining two files, by a lost sector and by an unfinished download.
func checkPadding(stream io.Reader) error {
	const (
		record      = 20 * tarBlock // Old programs did not clear the rest of the last one.
		mostPadding = 4 << 20
	)
	rest, err := io.ReadAll(io.LimitReader(stream, mostPadding+1))
	if err != nil {
		return err
	}
	if len(rest) > mostPadding || len(bytes.TrimRight(rest, "\x00")) > record {
		return errors.New("it goes on after its end, so it is damaged, or several tar files joined")
	}
	return nil
}

// tarNode returns nil for a header that is no member.
func (b *Bundle) tarNode(header *tar.Header) (*node, error) {
	isSparse := header.Typeflag == tar.TypeGNUSparse
	for key := range header.PAXRecords {
		isSparse = isSparse || strings.HasPrefix(key, "GNU.sparse.")
	}
	if isSparse {
		return nil, fmt.Errorf("%s is a sparse member, which is not read; pack it without --sparse", header.Name)
	}
	const volumeLabel = 'V'
	switch header.Typeflag {
	case tar.TypeXGlobalHeader, volumeLabel:
		return nil, nil
	case tar.TypeDir:
		return &node{mode: fs.ModeDir}, nil
	case tar.TypeReg, tar.TypeCont:
		return &node{size: header.Size}, nil
	case tar.TypeSymlink:
		return symlink(header.Name, header.Linkname), nil
	case tar.TypeLink:
		name, inside := cleanName(header.Linkname)
		if original := b.nodes[name]; inside && original != nil && original.open != nil {
			return new(*original), nil
		}
		return symlink("", header.Linkname), nil
	}
	return &node{mode: fs.ModeIrregular}, nil
}
