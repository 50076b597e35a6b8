package storage

import (
	"context"
	"io"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// worthFinishing is how much more of an open file is read, to spare opening it again for its hashes.
const worthFinishing = 64 << 10

// A hashingFile takes the foreseen hashes of a file that is being read for another purpose.
type hashingFile struct {
	File
	shared   *sharedDigests
	identity string
	hashes   hashes
	unread   int64
}

// openHashing is [View.open] that takes the hashes which [Foresee] has named, unless they are known.
func (v *View) openHashing(ctx context.Context, name string) (File, error) {
	file, err := v.open(ctx, name)
	shared := sharedIn(ctx)
	if err != nil || shared == nil || len(shared.foreseen) == 0 || filename.Gzipped(name) {
		return file, err
	}
	identity, size, ok := v.identify(name)
	if !ok || !slices.Contains(shared.get(identity, shared.foreseen), "") {
		return file, nil
	}
	return &hashingFile{file, shared, identity, newHashes(shared.foreseen), size}, nil
}

func (f *hashingFile) Read(buffer []byte) (int, error) {
	n, err := f.File.Read(buffer)
	f.hashes.Write(buffer[:n])
	f.unread -= int64(n)
	return n, err
}

// Close keeps the hashes if it can finish them. A failure shows again to whoever asks for them.
func (f *hashingFile) Close() error {
	if f.unread <= worthFinishing {
		_, err := io.Copy(io.Discard, f)
		if err == nil && f.unread == 0 {
			f.shared.put(f.identity, f.shared.foreseen, f.hashes.sums())
		}
	}
	return f.File.Close()
}
