package storage

import (
	"bufio"
	"context"
	"io"

	"github.com/klauspost/compress/gzip"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// open opens a file, and unpacks one that is named as gzipped.
func (v *View) open(ctx context.Context, name string) (File, error) {
	if !filename.Gzipped(name) {
		return v.openStored(ctx, name)
	}
	unpack := func() (io.ReadCloser, error) {
		file, err := v.openStored(ctx, name)
		if err != nil {
			return nil, err
		}
		return Unpacking{Reader: &gunzipper{ctx: ctx, file: file}, Closer: file}, nil
	}
	_, base := filename.Split(name)
	return OpenPacked(PackedKey{v.owner, name}, NewInfo(base, -1, 0o444, ""), unpack), nil
}

// A gunzipper unpacks a file. One that has been unpacked without being renamed, as
// some downloads are, is passed on as it is.
type gunzipper struct {
	ctx              context.Context
	file             io.Reader
	content          io.Reader
	packed, unpacked counter
}

func (g *gunzipper) Read(buffer []byte) (int, error) {
	if g.content == nil {
		if err := g.start(); err != nil {
			return 0, err
		}
	}
	if int64(g.unpacked) > MaxExpansion(int64(g.packed)) {
		return 0, Failure{Err: ExpansionError(int64(g.packed)), Lasting: true}
	}
	n, err := g.content.Read(buffer)
	g.unpacked += counter(n)
	if err == gzip.ErrHeader { // Tapes and discs pad a file to a whole record.
		err = io.EOF
	}
	return n, err
}

func (g *gunzipper) start() error {
	stored := bufio.NewReader(io.TeeReader(interruptible{g.ctx, g.file}, &g.packed))
	magic, err := stored.Peek(2)
	if err != nil && err != io.EOF {
		return err
	}
	if string(magic) != "\x1f\x8b" {
		g.content = stored
		return nil
	}
	content, err := gzip.NewReader(stored)
	if err == nil {
		g.content = content
	}
	return err
}

type counter int64

func (c *counter) Write(data []byte) (int, error) {
	*c += counter(len(data))
	return len(data), nil
}
