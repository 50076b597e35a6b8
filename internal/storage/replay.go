package storage

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// MaxExpansion returns how large something compressed to a size may become: 1 GiB,
// and 200 times that size besides.
func MaxExpansion(compressed int64) int64 { return 1<<30 + 200*min(compressed, math.MaxInt64>>9) }

// ExpansionError explains the refusal of something that passes [MaxExpansion].
func ExpansionError(compressed int64) error {
	return fmt.Errorf("its %d bytes expand past the limit of 1 GiB plus 200 times their number", compressed)
}

// A replay reads a stream once, as far as it is asked to, and serves any range of it.
type replay struct {
	mu     sync.Mutex
	open   func() (io.ReadCloser, error)
	stream io.ReadCloser
	kept   Spool
	size   int64
	err    error // what ended the stream
}

// reach reads on until end bytes are kept, and returns how many are. It reads past
// them, since a checksum fails only at the end of its stream.
func (r *replay) reach(end int64) (int64, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stream == nil && r.err == nil {
		r.stream, r.err = r.open()
	}
	block := blocks.Get().(*[256 << 10]byte)
	defer blocks.Put(block)
	for r.size <= end && r.err == nil {
		var n int
		n, r.err = r.stream.Read(block[:])
		if _, err := r.kept.Append(block[:n]); err != nil {
			n, r.err = 0, err
		}
		r.size += int64(n)
	}
	if r.size >= end && r.err == io.EOF {
		return r.size, nil
	}
	return r.size, r.err
}

func (r *replay) ReadAt(buffer []byte, offset int64) (int, error) {
	size, err := r.reach(offset + int64(len(buffer)))
	n, readErr := r.kept.ReadAt(buffer[:max(0, min(int64(len(buffer)), size-offset))], offset)
	if err != nil && err != io.EOF { // With a full buffer, io.ReadFull would drop the error.
		return 0, err
	}
	return n, cmp.Or(readErr, err)
}

// release closes the stream, and reports whether all of it had been kept.
func (r *replay) release() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stream != nil {
		r.stream.Close()
		r.stream = nil
	}
	return r.err == io.EOF
}

// Rewindable returns a file that can only be read from its start as one that can be
// read at any offset. Nothing is read twice.
func Rewindable(file fs.File) File {
	r := &replay{open: func() (io.ReadCloser, error) { return file, nil }}
	return rewindable{Reader: io.NewSectionReader(r, 0, math.MaxInt64), ReaderAt: r, file: file}
}

type rewindable struct {
	io.Reader
	io.ReaderAt
	file fs.File
}

func (r rewindable) Stat() (fs.FileInfo, error) { return r.file.Stat() }
func (r rewindable) Close() error               { return r.file.Close() }

// OpenPacked returns the file that unpack yields. One that is read from its start, as a
// label is, costs no room. One that is read by ranges, as a table is, is kept as it is
// unpacked, and the last few are still there when they are opened again under the same
// key. A size of -1 in info stands for one that only unpacking can tell.
func OpenPacked(key PackedKey, info Info, unpack func() (io.ReadCloser, error)) File {
	f := &packedFile{key: key, info: info, unpack: unpack, replay: unpacked.find(key)}
	if f.replay == nil {
		f.replay, f.fresh = &replay{open: unpack}, true
	}
	return f
}

// A PackedKey tells the content of a packed file from all others.
type PackedKey struct {
	Owner Owner
	Name  string
}

// An Owner stands for a view or a bundle, without keeping it in memory.
type Owner uint64

var owners atomic.Uint64

// NewOwner returns an owner that is like no other.
func NewOwner() Owner { return Owner(owners.Add(1)) }

// unpacked is shared by all volumes, so that a thousand of them take no more room than one.
var unpacked recentReplays

type recentReplays struct {
	mu      sync.Mutex
	keys    [8]PackedKey
	replays [8]*replay
	next    int
}

func (r *recentReplays) find(key PackedKey) *replay {
	r.mu.Lock()
	defer r.mu.Unlock()
	if i := slices.Index(r.keys[:], key); i >= 0 {
		return r.replays[i]
	}
	return nil
}

func (r *recentReplays) keep(key PackedKey, kept *replay) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.keys[r.next], r.replays[r.next] = key, kept
	r.next = (r.next + 1) % len(r.keys)
}

type packedFile struct {
	key    PackedKey
	info   Info
	unpack func() (io.ReadCloser, error)
	stream io.ReadCloser // for Read
	replay *replay       // for ReadAt
	fresh  bool          // the replay is this file's own
}

func (f *packedFile) Read(buffer []byte) (n int, err error) {
	if f.stream == nil {
		f.stream, err = f.unpack()
		if err != nil {
			return 0, err
		}
	}
	return f.stream.Read(buffer)
}

func (f *packedFile) ReadAt(buffer []byte, offset int64) (int, error) {
	return f.replay.ReadAt(buffer, offset)
}

func (f *packedFile) Stat() (fs.FileInfo, error) {
	if f.info.Size() >= 0 {
		return f.info, nil
	}
	size, err := f.replay.reach(math.MaxInt64)
	if err != io.EOF {
		return nil, err
	}
	return NewInfo(f.info.Name(), size, f.info.Mode(), f.info.Token()), nil
}

func (f *packedFile) Close() error {
	if f.fresh && f.replay.release() && isTable(f.info.Name()) {
		unpacked.keep(f.key, f.replay)
	}
	f.fresh = false
	if f.stream != nil {
		return f.stream.Close()
	}
	return nil
}

func isTable(name string) bool { return filename.HasExt(name, "TAB", "CSV", "TXT", "ASC") }

// Unpacking words the errors of a decompressor. Left bare, its
// [io.ErrUnexpectedEOF] would pass for the end of a short file.
type Unpacking struct {
	io.Reader
	io.Closer
}

func (u Unpacking) Read(buffer []byte) (int, error) {
	n, err := u.Reader.Read(buffer)
	if err != nil && err != io.EOF && !IsFailure(err) {
		err = fmt.Errorf("its compressed data are damaged or cut short: %v", err)
	}
	return n, err
}
