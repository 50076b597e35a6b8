package storage

import (
	"context"
	"io"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// blocks are reused, since most files are far smaller than one.
var blocks = sync.Pool{New: func() any { return new([256 << 10]byte) }}

// A Streamer is a file that is better read whole than by ranges.
type Streamer interface {
	// Stream writes all of the file, and ends with the context that opened it.
	Stream(w io.Writer) (int64, error)
}

// Copy is [io.Copy] that ends with ctx, so that Ctrl-C need not wait for a large file.
func Copy(ctx context.Context, w io.Writer, r io.Reader) (int64, error) {
	if s, ok := r.(Streamer); ok {
		return s.Stream(w)
	}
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

// CopyTo writes all of a file to w. A file that is stored as X.gz is unpacked only if
// it is asked for as X.
func (v *View) CopyTo(ctx context.Context, w io.Writer, name string) error {
	open := v.open
	if filename.Gzipped(name) {
		open = v.openStored
	}
	file, err := access(v, "open", name, open)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = Copy(ctx, w, file)
	return err
}
