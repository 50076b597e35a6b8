package convert

import (
	"compress/gzip"
	"encoding/gob"
	"io"
	"os"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
)

// A memo keeps what reading a volume found, so that a run that skips the volume
// reports the same, and one that reads it again can pass over most of its products.
// It only saves time, so its own failures are silent.
type memo struct {
	findings, recipes     cacheFile
	closed, closedRecipes cacheFile // see [closedFiles]

	// While recording.
	zip     *gzip.Writer
	encoder *gob.Encoder
	book    *recipe.Book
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
	key := digest(v.Root, v.Below)
	return &memo{
		findings: cache.file("findings-" + key), recipes: cache.file("recipes-" + key),
		closed: cache.file("closed-" + key), closedRecipes: cache.file("closed-recipes-" + key),
	}
}

// replay tells an audience what was recorded for stamp, and returns the summary, or
// nil if there is no such record. It reads the memo twice, so that a damaged one
// tells nothing.
func (m *memo) replay(stamp string, to audience) (*summary, error) {
	nobody := audience{report: func(diag.Finding) {}}
	if to.list != nil {
		nobody.list = func(inventory.Line) error { return nil }
	}
	if done, _ := m.read(stamp, nobody); done == nil {
		return nil, nil
	}
	return m.read(stamp, to)
}

func (m *memo) read(stamp string, to audience) (done *summary, listErr error) {
	file, err := os.Open(m.findings.path)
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

// zippers are reused, since making one takes as long as converting a few products.
var zippers = sync.Pool{New: func() any {
	zip, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed)
	return zip
}}

// record returns an audience that also notes what it is told.
func (m *memo) record(stamp string, to audience) audience {
	file := m.findings.create()
	if file == nil {
		return to
	}
	m.zip = zippers.Get().(*gzip.Writer)
	m.zip.Reset(file)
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
	if m.findings.err == nil {
		m.findings.err = m.encoder.Encode(entry)
	}
}

// end takes the files that are in doubt. With any, the stamp proves nothing, so the
// recording gets no summary and is never replayed.
func (m *memo) end(done *summary, doubted []string) {
	if len(doubted) > 0 {
		done = nil
	}
	if m.encoder != nil {
		m.put(memoEntry{Summary: done})
		m.findings.finish(m.zip.Close())
		zippers.Put(m.zip)
	}
	if m.book != nil {
		m.recipes.finish(m.book.Close(doubted...))
	}
	m.zip, m.encoder, m.book = nil, nil, nil
}

// close keeps a finished recording, or removes every trace of it.
func (m *memo) close(keep bool) {
	m.findings.close(keep)
	m.recipes.close(keep)
	m.closed.close(keep)
	m.closedRecipes.close(keep)
}
