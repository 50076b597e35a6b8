package recipe

import (
	"io"
	"sync/atomic"
)

// A window reads small pieces of a file through the blocks that were read last. Recipes are
// asked for in about the order in which they were written, so most need no system call.
// It is safe for concurrent use.
type window struct {
	file   io.ReaderAt
	blocks [64]atomic.Pointer[block] // each at its number modulo their count
}

const blockSize = 16 << 10

type block struct {
	number int64
	data   []byte
}

// read returns bytes that must not be changed, or nil if they cannot be read.
func (w *window) read(offset int64, length int) []byte {
	number, start := offset/blockSize, int(offset%blockSize)
	if start+length > blockSize {
		return w.readApart(offset, length)
	}
	slot := &w.blocks[number%int64(len(w.blocks))]
	b := slot.Load()
	if b == nil || b.number != number {
		data := make([]byte, blockSize)
		size, _ := w.file.ReadAt(data, number*blockSize) // The last block is short.
		b = &block{number, data[:size]}
		slot.Store(b)
	}
	if start+length > len(b.data) {
		return nil
	}
	return b.data[start : start+length]
}

func (w *window) readApart(offset int64, length int) []byte {
	data := make([]byte, length)
	if _, err := w.file.ReadAt(data, offset); err != nil {
		return nil
	}
	return data
}
