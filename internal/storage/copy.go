package storage

import (
	"context"
	"encoding/hex"
	"hash"
	"io"
	"sync"
)

// blocks are reused, since most files are far smaller than one.
var blocks = sync.Pool{New: func() any { return new([256 << 10]byte) }}

// Copy is [io.Copy] that ends with ctx, so that Ctrl-C need not wait for a large file.
func Copy(ctx context.Context, w io.Writer, r io.Reader) (int64, error) {
	block := blocks.Get().(*[256 << 10]byte)
	defer blocks.Put(block)
	return io.CopyBuffer(w, interruptible{ctx, r}, block[:])
}

type interruptible struct {
	ctx context.Context
	io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}

// Digest returns the hash of a file in hexadecimal.
func (v *View) Digest(ctx context.Context, name string, h hash.Hash) (string, error) {
	file, err := v.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close()
	_, err = Copy(ctx, h, file)
	return hex.EncodeToString(h.Sum(nil)), err
}
