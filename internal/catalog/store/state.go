package store

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"os"
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// stateFormat is the version of the state, and of the records beside it. One of
// format 1 has no checksums of the published files, so it goes through a recovery.
const stateFormat = 2

// The files of the state that only a writer needs to know of.
const (
	recordsPath = published.StateDir + "/records"
	tempPath    = published.StateDir + "/tmp"
	cachePath   = published.StateDir + "/cache"
)

// The state saves reading the items and the volumes again. With the records
// file it describes the tree exactly, unless there is a journal.
type state struct {
	Format      int              `json:"format"`
	RecordsSum  uint32           `json:"records_crc32"`
	CatalogSums map[string]int64 `json:"catalog_sums"` // by path, of the root, the collections and those between
	plan.History
}

// load tells a new planner what the tree holds. It takes that from the state if
// the state is whole and true to the files, and else from the files.
func (s *Store) load(ctx context.Context) error {
	var saved state
	if s.folder.readJSON(published.StateFile, &saved) != nil {
		return s.recover(ctx, plan.History{}, nil)
	}
	s.saved = openLog(s.folder.path(recordsPath), saved.RecordsSum)
	if saved.Format != stateFormat || s.folder.exists(published.JournalFile) {
		return s.recover(ctx, saved.History, nil)
	}
	changed := map[string]bool{}
	for name, sum := range saved.CatalogSums {
		if s.folder.sum(name) != sum {
			changed[name] = true
		}
	}
	if len(changed) > 0 {
		s.options.Report(diag.Warnf("state-stale", slices.Min(slices.Collect(maps.Keys(changed))), 0,
			"the file has changed since the last run in this folder, so the state is rebuilt from the catalogue").
			WithHint("none is needed after a pull or a copy; after damage, convert the volumes again"))
	}
	if s.saved == nil || len(changed) > 0 {
		return s.recover(ctx, saved.History, changed)
	}
	s.Planner = plan.New(&s.options.Options, saved.History, s)
	err := s.loadRecords(ctx)
	if errors.Is(err, errMismatch) {
		return s.recover(ctx, saved.History, changed)
	}
	return err
}

var errMismatch = errors.New("a file is not as its record says")

// loadRecords reads the state's records, and holds each against its files. Items
// are read, but the far larger images are judged by their size and time.
func (s *Store) loadRecords(ctx context.Context) error {
	saved, err := os.Stat(s.folder.path(published.StateFile))
	if err != nil {
		return err
	}
	isAltered := func(c ledger.Copy) bool {
		info, err := os.Stat(s.folder.path(c.To))
		return err != nil || info.Size() != c.Size || info.ModTime().After(saved.ModTime())
	}
	var scanErr error
	records := func(yield func(stored) bool) { scanErr = s.saved.scan(yield) }
	err = parallel.Map(ctx, s.options.Workers, records, func(r stored) (stored, error) {
		if !r.Published() {
			return r, nil
		}
		sum := s.folder.sum(layout.ItemPath(r.Collection, r.Place.ID))
		if sum != r.Place.Sum || slices.ContainsFunc(r.Copies, isAltered) {
			return r, errMismatch
		}
		return r, nil
	}, func(r stored) error {
		s.Planner.AddPast(r.ref, r.Record)
		return nil
	})
	return errors.Join(err, scanErr)
}

// save replaces the state and ends the journal. The new records wait in a backup
// until state.json names their checksum, so a kill between the two loses nothing.
func (s *Store) save(ctx context.Context, p *plan.Plan, catalogSums map[string]int64) error {
	backup, sum, err := s.writeBackup(ctx, p.Entries(), s.plannedRecord)
	if err != nil {
		return err
	}
	text, err := json.Marshal(state{Format: stateFormat, RecordsSum: sum, CatalogSums: catalogSums, History: p.History})
	if err != nil {
		return err
	}
	if err := s.folder.write(published.StateFile, text); err != nil {
		return err
	}
	s.saved.close() // Windows cannot replace a file that is open.
	s.saved = nil
	if err := s.folder.move(s.folder.path(backup), recordsPath); err != nil {
		return err
	}
	for name := range s.folder.backups {
		if err := os.Remove(s.folder.path(name)); err != nil {
			return err
		}
	}
	if err := s.saveChanges(); err != nil {
		return err
	}
	return os.Remove(s.folder.path(published.JournalFile))
}
