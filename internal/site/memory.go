package site

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/rawfile"
	"github.com/pds3stac/pds3stac/internal/base/version"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

const (
	memoryDir    = published.StateDir + "/site"
	revisionFile = "revision" // of the catalogue, when the last build that finished began
)

// A memory keeps a memo of each sheet between builds. A memo holds only if the
// catalogue's list of changes names none of its items, and if neither those items nor
// its pages have another size or time than it noted. So whatever is lost, damaged,
// edited or left by a killed build costs work, and never gives a stale page.
//
// A nil memory knows and stores nothing.
type memory struct {
	catalogDir string
	revision   string
	setting    string // what every page depends on

	isTrusted bool     // the changes since the last build are known
	changed   []string // sorted

	inUse sync.Map // the names of this build's memos
}

// A stamp is a digest of names, sizes and times.
type stamp [sha256.Size]byte

// openMemory returns nil for another tool's catalogue, which has no list of changes.
func openMemory(catalog *published.Catalog, revision string) (*memory, error) {
	if _, err := os.Stat(filepath.Join(catalog.Dir, published.StateFile)); err != nil {
		return nil, nil
	}
	m := &memory{catalogDir: catalog.Dir, revision: revision, setting: settingOf(catalog.Root)}
	if last, err := os.ReadFile(m.file(revisionFile)); err == nil {
		changes, ok := published.ChangesSince(catalog.Dir, string(last))
		m.isTrusted, m.changed = ok && changes.Revision == revision, changes.Written
	}
	return m, os.MkdirAll(m.file(""), 0o777)
}

// settingOf describes the program, and what every page takes from the root.
func settingOf(root *published.Node) string {
	pictures := root.Extra[field.BasePictures]
	return fmt.Sprintf("%q %q %q %q %q", version.Build(), root.Path, root.ID, root.Title, pictures)
}

func (m *memory) file(name string) string { return filepath.Join(m.catalogDir, memoryDir, name) }

// forget makes this build write everything.
func (m *memory) forget() {
	if m != nil {
		m.isTrusted = false
	}
}

// sources stamps all that a sheet is made from, except the collection's total.
func (m *memory) sources(s *sheet) stamp {
	if m == nil {
		return stamp{}
	}
	sum := sha256.New()
	fmt.Fprintf(sum, "%s %q %q %q %q %q",
		m.setting, s.collection.below(), s.collection.ID, s.list(), s.before, s.after)
	return m.stampFiles(sum, s.items)
}

// stampFiles adds files to a digest, and ends it. One that cannot be described has no size or time.
func (m *memory) stampFiles(sum hash.Hash, names []string) stamp {
	dir := rawfile.OpenDir(m.catalogDir)
	defer dir.Close()
	for _, name := range names {
		line := append([]byte(name), 0)
		if info, err := dir.Stat(name); err == nil {
			line = binary.AppendVarint(line, info.Size())
			line = binary.AppendVarint(line, info.ModTime().UnixNano())
		}
		sum.Write(line)
	}
	return stamp(sum.Sum(nil))
}

func memoName(s *sheet) string { return fmt.Sprintf("%x-%d", digest(s.collection.page), s.number) }

// recall returns the memo of a sheet, or nil unless it is sure to hold.
func (m *memory) recall(s *sheet, sources stamp) *memo {
	if m == nil {
		return nil
	}
	m.inUse.Store(memoName(s), true)
	if !m.isTrusted || slices.ContainsFunc(s.items, m.hasChanged) {
		return nil
	}
	kept, err := readMemo(m.file(memoName(s)))
	if err != nil || kept.Sources != sources || kept.Files != m.stampFiles(sha256.New(), s.files()) {
		return nil
	}
	return kept
}

func (m *memory) hasChanged(item string) bool {
	_, found := slices.BinarySearch(m.changed, item)
	return found
}

// store keeps the memo of a sheet whose files have all been written. A checksum ends its file.
func (m *memory) store(s *sheet, made *memo) error {
	if m == nil {
		return nil
	}
	made.Files = m.stampFiles(sha256.New(), s.files())
	var text bytes.Buffer
	if err := gob.NewEncoder(&text).Encode(made); err != nil {
		return err
	}
	checked := binary.BigEndian.AppendUint32(text.Bytes(), crc32.ChecksumIEEE(text.Bytes()))
	return rawfile.Write(m.file(memoName(s)), checked)
}

func readMemo(file string) (*memo, error) {
	text, err := published.ReadFile(file)
	if err != nil {
		return nil, err
	}
	end := len(text) - crc32.Size
	if end < 0 || crc32.ChecksumIEEE(text[:end]) != binary.BigEndian.Uint32(text[end:]) {
		return nil, errors.New("the memo is damaged")
	}
	kept := &memo{}
	return kept, gob.NewDecoder(bytes.NewBuffer(text[:end])).Decode(kept)
}

// finish removes the memos of sheets that have gone, and notes the revision that the site now shows.
func (m *memory) finish() error {
	if m == nil {
		return nil
	}
	entries, err := os.ReadDir(m.file(""))
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if _, isUsed := m.inUse.Load(entry.Name()); isUsed || entry.Name() == revisionFile {
			continue
		}
		if err := os.Remove(m.file(entry.Name())); err != nil {
			return err
		}
	}
	if last, _ := os.ReadFile(m.file(revisionFile)); string(last) == m.revision {
		return nil
	}
	return atomicfile.WriteBytes(m.file(revisionFile), []byte(m.revision))
}
