package volume

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// A batch is the entries of a listing that one worker describes at a time.
type batch struct {
	storage.Listing
	from, to int
}

const batchSize = 512

// Stamp returns a digest of the selection and of the name, change token and
// permissions of every file that may bear on it, and a rough count of the
// products. It opens no file.
func (v *Volume) Stamp(ctx context.Context) (stamp string, products int, err error) {
	if v.FS.IsDistant() && len(v.folders) == 0 && !slices.ContainsFunc(v.files, namedAsIndex) {
		return rand.Text(), len(v.files), nil // Reading a few labels again takes fewer requests than listing it all.
	}
	v.FS.Preload(slices.Values([]string{""}), v.owns, storage.MaxDepth)
	digest := sha256.New()
	fmt.Fprintf(digest, "%q %q %q\n", v.folders, v.files, v.nested)
	for _, name := range v.files { // they may be in hidden folders
		info, err := v.FS.Describe(name)
		digest.Write(appendState(nil, name, info, err))
	}

	labels, others := 0, 0
	batches := func(yield func(batch) bool) {
		for l := range v.FS.Walk("", v.owns) {
			if zoneOf(l.Dir) < includeZone && withinAny(l.Dir, v.folders) {
				for name := range l.Files() {
					if isDetached(name) {
						labels++
					} else {
						others++
					}
				}
			}
			// A folder without entries has a batch too, for its faults.
			for from := 0; from < max(len(l.Entries), 1); from += batchSize {
				if !yield(batch{l, from, min(from+batchSize, len(l.Entries))}) {
					return
				}
			}
		}
	}
	err = parallel.MapBatched(ctx, v.workers, 1, batches, v.stateOf, func(text []byte) error {
		_, err := digest.Write(text)
		return err
	})
	if labels < others/16 { // the labels are attached
		labels = others
	}
	return hex.EncodeToString(digest.Sum(nil)), labels + len(v.files), err
}

// stateOf describes the files of a batch. Hidden ones count, since a label may
// point to one.
func (v *Volume) stateOf(b batch) ([]byte, error) {
	text := make([]byte, 0, 64*(b.to-b.from))
	if b.from == 0 {
		for _, fault := range faultsOf(b.Listing) {
			text = fmt.Appendln(text, fault)
		}
	}
	v.FS.DescribeFiles(b.Listing, b.from, b.to, func(base string, info storage.Info, err error) {
		if !isFinderNote(base) {
			text = appendState(text, base, info, err)
		}
	})
	if len(text) == 0 { // a folder that holds no file bears on nothing
		return nil, nil
	}
	return fmt.Appendf(text, "%q\n", b.Dir), nil
}

// isFinderNote is true of what macOS leaves in a folder that is merely looked at.
func isFinderNote(base string) bool { return base == ".DS_Store" || strings.HasPrefix(base, "._") }

func appendState(text []byte, name string, info storage.Info, err error) []byte {
	text = append(append(text, name...), 0)
	if err != nil {
		return fmt.Appendln(text, storage.Cause(err))
	}
	text = append(append(text, info.Token()...), 0)
	return binary.LittleEndian.AppendUint32(text, uint32(info.Mode()))
}
