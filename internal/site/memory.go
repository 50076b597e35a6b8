package site

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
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

// A memory keeps a memo of each task between builds. A memo holds only if the
// catalogue's list of changes names none of its sources, and if neither those nor
// its files have another size or time than it noted. So whatever is lost, damaged,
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

// A task is a part of the site that an update either keeps or writes again.
type task struct {
	name           string   // of its memo
	sources, files []string // what it reads, and what it writes
	context        string   // all else that the files depend on
	stamp          stamp    // of the context and the sources; set by recall
}

// A memo tells whether a task's files are up to date. That of a sheet also
// holds what the rest of the site needs of it.
type memo struct {
	Sources, Files stamp

	Totals         totals // of the whole collection, which the list shows
	Records        []record
	Cards, Preview deck // the preview is only on the first sheet
	Cover          *cover

	Premises premises
	Verdicts []bool // on the premises

	Earlier []string // what a search for earlier versions found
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

// stampFiles digests a text and some files. One that cannot be described has no size or time.
func (m *memory) stampFiles(text string, names []string) stamp {
	sum := sha256.New()
	sum.Write([]byte(text))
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

// recall returns the memo of a task, or nil unless it is sure to hold. It comes before
// the task's sources are read, so that one that changes meanwhile is read again next time.
func (m *memory) recall(t *task) *memo {
	if m == nil {
		return nil
	}
	m.inUse.Store(t.name, true)
	t.stamp = m.stampFiles(m.setting+t.context, t.sources)
	if !m.isTrusted || slices.ContainsFunc(t.sources, m.hasChanged) {
		return nil
	}
	kept, err := readMemo(m.file(t.name))
	if err != nil || kept.Sources != t.stamp || kept.Files != m.stampFiles("", t.files) {
		return nil
	}
	return kept
}

func (m *memory) hasChanged(name string) bool {
	_, found := slices.BinarySearch(m.changed, name)
	return found
}

// store keeps the memo of a task whose files have all been written. A checksum ends its file.
func (m *memory) store(t *task, made *memo) error {
	if m == nil {
		return nil
	}
	made.Sources, made.Files = t.stamp, m.stampFiles("", t.files)
	var text bytes.Buffer
	if err := gob.NewEncoder(&text).Encode(made); err != nil {
		return err
	}
	checked := binary.BigEndian.AppendUint32(text.Bytes(), crc32.ChecksumIEEE(text.Bytes()))
	return rawfile.Write(m.file(t.name), checked)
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

// finish removes the memos of tasks that have gone, and notes the revision that the site now shows.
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
