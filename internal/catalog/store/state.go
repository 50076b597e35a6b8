package store

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// stateFormat is the version of the state, and of the records beside it.
const stateFormat = 1

// The files of the state that only a writer needs to know of.
const (
	recordsPath = published.StateDir + "/records"
	tempPath    = published.StateDir + "/tmp"
	cachePath   = published.StateDir + "/cache"
)

// The state saves reading the items and the volumes again. With the records
// file it describes the tree exactly, unless there is a journal.
type state struct {
	Format     int    `json:"format"`
	RecordsSum uint32 `json:"records_crc32"`
	plan.History
}

// load tells a new planner what the tree holds. It takes that from the state if
// the state is whole and true to the files, and else from the files.
func (s *Store) load(ctx context.Context) error {
	var saved state
	if s.folder.readJSON(published.StateFile, &saved) != nil || saved.Format != stateFormat {
		return s.recover(ctx, plan.History{})
	}
	s.saved = openLog(s.folder.path(recordsPath), saved.RecordsSum)
	if s.saved == nil || s.folder.exists(published.JournalFile) {
		return s.recover(ctx, saved.History)
	}
	s.Planner = plan.New(&s.options.Options, saved.History, s)
	matches, err := s.loadRecords(ctx)
	if err != nil || matches {
		return err
	}
	return s.recover(ctx, saved.History)
}

// loadRecords reads the state's records, and reports whether all their files
// are there at the right size.
func (s *Store) loadRecords(ctx context.Context) (matches bool, err error) {
	type found struct {
		stored
		lost, altered bool
	}
	var scanErr error
	records := func(yield func(stored) bool) { scanErr = s.saved.scan(yield) }
	copyAltered := func(c ledger.Copy) bool { return s.folder.size(c.To) != c.Size }
	matches = true
	err = parallel.Map(ctx, s.options.Workers, records, func(r stored) (found, error) {
		f := found{stored: r}
		if r.Published() {
			name := layout.ItemPath(r.Collection, r.Place.ID)
			resized := s.folder.size(name) != r.Place.Size
			f.lost = resized && s.folder.readJSON(name, new(stac.Item)) != nil
			f.altered = resized || slices.ContainsFunc(r.Copies, copyAltered)
		}
		return f, nil
	}, func(f found) error {
		s.Planner.AddPast(f.ref, f.Record)
		if f.lost {
			s.options.Report(diag.Warnf("item-lost", layout.ItemPath(f.Collection, f.Place.ID), 0,
				"this item of volume %s was deleted or damaged", f.Volume).
				WithHint("converting that volume writes it again"))
		}
		matches = matches && !f.altered
		return nil
	})
	return matches, errors.Join(err, scanErr)
}

// save replaces the state and ends the journal. The new records wait in a backup
// until state.json names their checksum, so a kill between the two loses nothing.
func (s *Store) save(ctx context.Context, p *plan.Plan) error {
	backup, sum, err := s.writeBackup(ctx, p.Entries())
	if err != nil {
		return err
	}
	text, err := json.Marshal(state{Format: stateFormat, RecordsSum: sum, History: p.History})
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
	return os.Remove(s.folder.path(published.JournalFile))
}
