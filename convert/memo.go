package convert

import (
	"compress/gzip"
	"encoding/gob"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
)

// A memo keeps what reading a volume found, so that a run that skips the
// volume reports the same. It only saves time, so its own failures are silent.
type memo struct {
	cache Cache
	name  string

	// While recording.
	file    *os.File
	zip     *gzip.Writer
	encoder *gob.Encoder
	err     error
}

// A memo's file is a stamp, findings, the inventory's lines if they were asked for,
// and a summary, each in an entry of its own.
type memoEntry struct {
	Stamp    string
	HasLines bool // with the stamp
	Finding  *diag.Finding
	Line     *inventory.Line
	Summary  *summary
}

// A summary is what is left to know of a volume that has been read.
type summary struct {
	pipeline.Summary
	inventory.Totals
	GivenUse side.Use
}

// An audience takes what reading a volume finds.
type audience struct {
	report diag.Reporter
	list   func(inventory.Line) error // nil if no inventory is wanted
}

func newMemo(cache Cache, v *volume.Volume) *memo {
	return &memo{cache: cache, name: filepath.Join(cache.Dir, "findings-"+digest(v.Root, v.Below))}
}

// replay tells an audience what was recorded for stamp, and returns the summary, or
// nil if there is no such record. It reads the memo twice, so that a damaged one
// tells nothing.
func (m *memo) replay(stamp string, to audience) (*summary, error) {
	nobody := audience{report: func(diag.Finding) {}}
	if to.list != nil {
		nobody.list = func(inventory.Line) error { return nil }
	}
	if m.cache.Dir == "" {
		return nil, nil
	}
	if done, _ := m.read(stamp, nobody); done == nil {
		return nil, nil
	}
	return m.read(stamp, to)
}

func (m *memo) read(stamp string, to audience) (done *summary, listErr error) {
	file, err := os.Open(m.name)
	if err != nil {
		return nil, nil
	}
	defer file.Close()
	zip, err := gzip.NewReader(file)
	if err != nil {
		return nil, nil
	}
	for decoder := gob.NewDecoder(zip); listErr == nil; {
		var entry memoEntry
		err := decoder.Decode(&entry)
		lacksLines := to.list != nil && !entry.HasLines
		switch {
		case err == io.EOF:
			return done, nil
		case err != nil, entry.Stamp != "" && (entry.Stamp != stamp || lacksLines):
			return nil, nil
		case entry.Finding != nil:
			to.report(*entry.Finding)
		case entry.Line != nil && to.list != nil:
			listErr = to.list(*entry.Line)
		}
		done = entry.Summary
	}
	return nil, listErr
}

// record returns an audience that also notes what it is told.
func (m *memo) record(stamp string, to audience) audience {
	if m.cache.Dir == "" || m.cache.ReadOnly || os.MkdirAll(m.cache.Dir, 0o777) != nil {
		return to
	}
	m.file, m.err = os.Create(m.name + ".new")
	if m.err != nil {
		return to
	}
	m.zip, _ = gzip.NewWriterLevel(m.file, gzip.BestSpeed)
	m.encoder = gob.NewEncoder(m.zip)
	m.put(memoEntry{Stamp: stamp, HasLines: to.list != nil})
	recording := audience{report: func(f diag.Finding) {
		m.put(memoEntry{Finding: &f})
		to.report(f)
	}}
	if to.list != nil {
		recording.list = func(line inventory.Line) error {
			m.put(memoEntry{Line: &line})
			return to.list(line)
		}
	}
	return recording
}

func (m *memo) put(entry memoEntry) {
	if m.err == nil {
		m.err = m.encoder.Encode(entry)
	}
}

func (m *memo) end(done *summary) {
	if m.file != nil {
		m.put(memoEntry{Summary: done})
		m.err = errors.Join(m.err, m.zip.Close(), m.file.Close())
		m.zip, m.encoder = nil, nil
	}
}

// close keeps a finished recording, or removes every trace of it.
func (m *memo) close(keep bool) {
	if m.file == nil {
		return
	}
	m.file.Close()
	if keep && m.err == nil {
		m.err = atomicfile.Rename(m.name+".new", m.name)
	}
	if !keep || m.err != nil {
		os.Remove(m.name + ".new")
		os.Remove(m.cache.Dir) // if empty
	}
	m.file = nil
}
