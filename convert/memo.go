package convert

import (
	"compress/gzip"
	"encoding/gob"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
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

// A memo's file is a stamp, findings and a summary, each in an entry of its own.
type memoEntry struct {
	Stamp   string
	Finding *diag.Finding
	Summary *pipeline.Summary
}

func newMemo(cache Cache, v *volume.Volume) *memo {
	return &memo{cache: cache, name: filepath.Join(cache.Dir, "findings-"+digest(v.Root, v.Below))}
}

// replay reports the findings and returns the summary that were recorded for
// stamp. It reads the memo twice, so that a damaged one reports nothing.
func (m *memo) replay(stamp string, report diag.Reporter) *pipeline.Summary {
	if m.cache.Dir == "" || m.read(stamp, func(diag.Finding) {}) == nil {
		return nil
	}
	return m.read(stamp, report)
}

func (m *memo) read(stamp string, report diag.Reporter) (done *pipeline.Summary) {
	file, err := os.Open(m.name)
	if err != nil {
		return nil
	}
	defer file.Close()
	zip, err := gzip.NewReader(file)
	if err != nil {
		return nil
	}
	for decoder := gob.NewDecoder(zip); ; {
		var entry memoEntry
		err := decoder.Decode(&entry)
		switch {
		case err == io.EOF:
			return done
		case err != nil, entry.Stamp != "" && entry.Stamp != stamp:
			return nil
		case entry.Finding != nil:
			report(*entry.Finding)
		}
		done = entry.Summary
	}
}

// record returns a reporter that also notes the findings.
func (m *memo) record(stamp string, report diag.Reporter) diag.Reporter {
	if m.cache.Dir == "" || m.cache.ReadOnly || os.MkdirAll(m.cache.Dir, 0o777) != nil {
		return report
	}
	m.file, m.err = os.Create(m.name + ".new")
	if m.err != nil {
		return report
	}
	m.zip, _ = gzip.NewWriterLevel(m.file, gzip.BestSpeed)
	m.encoder = gob.NewEncoder(m.zip)
	m.put(memoEntry{Stamp: stamp})
	return func(f diag.Finding) {
		m.put(memoEntry{Finding: &f})
		report(f)
	}
}

func (m *memo) put(entry memoEntry) {
	if m.err == nil {
		m.err = m.encoder.Encode(entry)
	}
}

func (m *memo) end(done *pipeline.Summary) {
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
		m.err = os.Rename(m.name+".new", m.name)
	}
	if !keep || m.err != nil {
		os.Remove(m.name + ".new")
		os.Remove(m.cache.Dir) // if empty
	}
}
