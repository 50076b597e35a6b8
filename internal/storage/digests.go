package storage

import (
	"context"
	"crypto"
	_ "crypto/md5" // The hashes register themselves.
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// sharedDigests are those of the files that have been hashed under one context.
type sharedDigests struct {
	foreseen []crypto.Hash

	mu    sync.Mutex
	known map[digestKey]string
}

type digestKey [16]byte

type sharedDigestsKey struct{}

// SharingDigests returns a context under which no file is read twice to be hashed, unless
// it changes. Whoever first hashes a file does so with the foreseen functions too.
func SharingDigests(ctx context.Context, foreseen ...crypto.Hash) context.Context {
	return context.WithValue(ctx, sharedDigestsKey{}, &sharedDigests{foreseen: foreseen, known: map[digestKey]string{}})
}

// Digest returns the hash, in hexadecimal, of what [View.CopyTo] writes.
func (v *View) Digest(ctx context.Context, name string, function crypto.Hash) (string, error) {
	sums, err := v.Digests(ctx, name, function)
	if err != nil {
		return "", err
	}
	return hex.EncodeToString([]byte(sums[0])), nil
}

// Digests returns the raw hashes of what [View.CopyTo] writes, one for each function.
func (v *View) Digests(ctx context.Context, name string, functions ...crypto.Hash) ([]string, error) {
	content := func(w io.Writer) error { return v.CopyTo(ctx, w, name) }
	if ctx.Value(sharedDigestsKey{}) == nil {
		return hashAll(content, functions)
	}
	actual, _ := v.Resolve(name)
	info, err := v.Describe(name)
	if err != nil || filename.Gzipped(actual) != filename.Gzipped(name) {
		return hashAll(content, functions)
	}
	return digestsOf(ctx, v.storage.Location(actual)+"\x00"+info.Token(), content, functions)
}

// FileDigests is [View.Digests] for the file on disk at an absolute path.
func FileDigests(
	ctx context.Context, path string, info fs.FileInfo, content func(io.Writer) error, functions ...crypto.Hash,
) ([]string, error) {
	return digestsOf(ctx, path+"\x00"+timedInfo{info}.Token(), content, functions)
}

// digestsOf takes a text that tells the file, as it is now, from all others.
func digestsOf(
	ctx context.Context, file string, content func(io.Writer) error, functions []crypto.Hash,
) ([]string, error) {
	shared, _ := ctx.Value(sharedDigestsKey{}).(*sharedDigests)
	if shared == nil {
		return hashAll(content, functions)
	}
	if sums := shared.get(file, functions); !slices.Contains(sums, "") {
		return sums, nil
	}
	all := slices.Clone(functions)
	for _, function := range shared.foreseen {
		if !slices.Contains(all, function) {
			all = append(all, function)
		}
	}
	sums, err := hashAll(content, all)
	if err != nil {
		return nil, err
	}
	shared.put(file, all, sums)
	return sums[:len(functions)], nil
}

func keyOf(file string, function crypto.Hash) digestKey {
	sum := sha256.Sum256(fmt.Append(nil, function, "\x00", file))
	return digestKey(sum[:])
}

// get returns "" for each digest that is not known.
func (s *sharedDigests) get(file string, functions []crypto.Hash) (sums []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, function := range functions {
		sums = append(sums, s.known[keyOf(file, function)])
	}
	return sums
}

func (s *sharedDigests) put(file string, functions []crypto.Hash, sums []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, function := range functions {
		s.known[keyOf(file, function)] = sums[i]
	}
}

func hashAll(content func(io.Writer) error, functions []crypto.Hash) (sums []string, err error) {
	var hashes []hash.Hash
	var writers []io.Writer
	for _, function := range functions {
		h := function.New()
		hashes, writers = append(hashes, h), append(writers, h)
	}
	if err := content(io.MultiWriter(writers...)); err != nil {
		return nil, err
	}
	for _, h := range hashes {
		sums = append(sums, string(h.Sum(nil)))
	}
	return sums, nil
}
