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
// it changes.
func SharingDigests(ctx context.Context) context.Context {
	return context.WithValue(ctx, sharedDigestsKey{}, &sharedDigests{known: map[digestKey]string{}})
}

// sharedIn returns nil unless the context comes from [SharingDigests].
func sharedIn(ctx context.Context) *sharedDigests {
	shared, _ := ctx.Value(sharedDigestsKey{}).(*sharedDigests)
	return shared
}

// Foresee says which hashes will be asked for under a context from [SharingDigests]. Whoever
// first hashes a file, or reads nearly all of it, then takes these. Nothing may be reading.
func Foresee(ctx context.Context, functions []crypto.Hash) {
	if shared := sharedIn(ctx); shared != nil {
		shared.foreseen = functions
	}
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
	if sharedIn(ctx) == nil {
		return hashAll(content, functions)
	}
	file, _, ok := v.identify(name)
	if !ok {
		return hashAll(content, functions)
	}
	return digestsOf(ctx, file, content, functions)
}

// identify returns a text that tells a file, as it is now, from all others. It fails for
// a name that stands for the unpacked content of a file.
func (v *View) identify(name string) (file string, size int64, ok bool) {
	actual, _ := v.Resolve(name)
	info, err := v.Describe(name)
	if err != nil || filename.Gzipped(actual) != filename.Gzipped(name) {
		return "", 0, false
	}
	return v.storage.Location(actual) + "\x00" + info.Token(), info.Size(), true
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
	shared := sharedIn(ctx)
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

func hashAll(content func(io.Writer) error, functions []crypto.Hash) ([]string, error) {
	all := newHashes(functions)
	if err := content(all); err != nil {
		return nil, err
	}
	return all.sums(), nil
}

// hashes are all given what is written to them.
type hashes []hash.Hash

func newHashes(functions []crypto.Hash) (all hashes) {
	for _, function := range functions {
		all = append(all, function.New())
	}
	return all
}

func (all hashes) Write(data []byte) (int, error) {
	for _, h := range all {
		h.Write(data)
	}
	return len(data), nil
}

func (all hashes) sums() (sums []string) {
	for _, h := range all {
		sums = append(sums, string(h.Sum(nil)))
	}
	return sums
}
