package volume

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// A batch is the entries of a listing that one worker describes at a time.
type batch struct {
	storage.Listing
	from, to int
}

const batchSize = 512

// A Stamp is the state of a volume, as far as that is known without opening a file.
type Stamp struct {
	// Digest is of the selection, and of the name, change token and permissions of every
	// file that may bear on it.
	Digest   string
	Products int // a rough count
	Entries  int // files and folders

	// Files tells the same of each name, and Frame is a digest of the rest: the selection,
	// and the links that lead elsewhere or nowhere. Files is nil unless each file of the volume
	// has a state of its own, which in a bundle it has not.
	Files *recipe.Index
	Frame recipe.Digest
}

// A batchState is the part of a stamp that one batch gives.
type batchState struct {
	text   []byte
	files  recipe.Index
	frame  recipe.Digest
	failed bool
}

// Stamp describes every file of the volume.
func (v *Volume) Stamp(ctx context.Context) (Stamp, error) {
	if v.FS.IsDistant() && len(v.folders) == 0 && !slices.ContainsFunc(v.files, namedAsIndex) {
		// Reading a few labels again takes fewer requests than listing it all.
		return Stamp{Digest: rand.Text(), Products: len(v.files)}, nil
	}
	v.FS.Preload(slices.Values([]string{""}), v.owns, storage.MaxDepth)
	digest := sha256.New()
	selection := fmt.Sprintf("%q %q %q\n", v.folders, v.files, v.nested)
	io.WriteString(digest, selection)
	stamp := Stamp{Files: new(recipe.Index), Frame: recipe.Key(selection, fmt.Sprint(v.mark, v.Whole, v.DataSets))}
	inBundle, _ := v.Bundle()
	isDescribed := inBundle == "" && v.unlisted == nil && !v.isLone()
	for _, name := range v.files { // they may be in hidden folders
		info, err := v.FS.Describe(name)
		digest.Write(appendState(nil, name, info, err))
	}

	labels, others, entries := 0, 0, 0
	batches := func(yield func(batch) bool) {
		for l := range v.FS.Walk("", v.owns) {
			entries += len(l.Entries)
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
	err := parallel.MapBatched(ctx, v.workers, 1, batches, v.stateOf, func(state batchState) error {
		stamp.Files.Join(state.files)
		stamp.Frame += state.frame
		isDescribed = isDescribed && !state.failed
		_, err := digest.Write(state.text)
		return err
	})
	if labels < others/16 { // the labels are attached
		labels = others
	}
	stamp.Digest, stamp.Products = hex.EncodeToString(digest.Sum(nil)), labels+len(v.files)
	stamp.Entries = entries
	if !isDescribed {
		stamp.Files = nil
	}
	return stamp, err
}

// AreStamped reports whether a change to any of the paths would show in [Stamp.Files].
func (f *FS) AreStamped(paths ...string) bool {
	return !slices.ContainsFunc(paths, func(path string) bool {
		return filename.Hidden(path) || f.owns != nil && !f.owns(filename.Dir(path))
	})
}

// stateOf describes the files of a batch. Hidden ones count, since a label may
// point to one.
func (v *Volume) stateOf(b batch) (batchState, error) {
	s := batchState{text: make([]byte, 0, 64*(b.to-b.from)), failed: b.Err != nil}
	if b.from == 0 {
		for _, fault := range faultsOf(b.Listing) {
			s.text = fmt.Appendln(s.text, fault)
		}
	}
	folder := recipe.Key("folder", b.Dir)
	v.FS.DescribeFiles(b.Listing, b.from, b.to, func(base string, info storage.Info, err error) {
		if isFinderNote(base) {
			return
		}
		start, state := len(s.text), folder
		s.text = appendState(s.text, base, info, err)
		state.Bytes(s.text[start:])
		s.files.Add(base, state)
		s.failed = s.failed || err != nil
	})
	for _, e := range b.Entries[b.from:b.to] {
		if !e.IsFile() {
			s.addOther(filename.Join(b.Dir, e.Name), e)
		}
	}
	if len(s.text) > 0 { // A folder that holds no file bears on nothing.
		s.text = fmt.Appendf(s.text, "%q\n", b.Dir)
	}
	return s, nil
}

// addOther notes an entry that is no file to be opened.
func (s *batchState) addOther(path string, e storage.Entry) {
	state := recipe.Key("other", path)
	state.Number(int64(e.Refusal))
	if e.AliasOf != nil {
		state.Texts(*e.AliasOf)
	}
	if e.IsFolder() {
		s.files.Add(path, state) // A pointer may name it.
	} else {
		s.frame += state // The path of a file of any name may lead through it.
	}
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
