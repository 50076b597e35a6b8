package stacout

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/ledger"
	"github.com/pds3stac/pds3stac/internal/parallel"
	"github.com/pds3stac/pds3stac/internal/published"
	"github.com/pds3stac/pds3stac/stac"
)

// The versions of the published tree and of the state beside it.
const (
	treeFormat  = 1
	stateFormat = 1
)

// The state saves reading the items and the volumes again. With the records
// file it describes the tree exactly, unless there is a journal.
type state struct {
	Format     int                     `json:"format"`
	RecordsSum uint32                  `json:"records_crc32"`
	Deliveries map[string]pastDelivery `json:"deliveries"` // by stamp
	Drafts     []*draft                `json:"drafts"`
	Catalogs   []string                `json:"catalogs"` // parents first
}

type pastDelivery struct {
	Dir        string   `json:"dir"`
	DataSets   []string `json:"data_sets"`
	Whole      bool     `json:"whole"`
	Cumulative bool     `json:"cumulative"` // it had index rows of other volumes
	Intact     bool     `json:"intact"`     // all its records are still there
}

func (d pastDelivery) broken() pastDelivery {
	d.Intact = false
	return d
}

// load learns what the tree holds: from the state where that is whole and true
// to the files, else from the files.
func (t *Tree) load(ctx context.Context) error {
	var err error
	if t.folder.readJSON(published.StateFile, &t.state) == nil && t.state.Format == stateFormat {
		t.known, err = ledger.Open(t.folder.path(recordsPath), t.state.RecordsSum)
	}
	if t.known == nil || err != nil {
		t.state = state{}
		return t.recover(ctx)
	}
	finished := !t.folder.exists(published.JournalFile)
	whole, err := t.loadRecords(ctx, finished)
	if err != nil || finished && whole {
		return err
	}
	// Superseded versions are in no published file, so they are worth keeping.
	for _, c := range t.collections {
		c.entries = slices.DeleteFunc(c.entries, func(e *entry) bool { return !e.superseded })
	}
	clear(t.sources)
	for stamp, d := range t.state.Deliveries {
		t.state.Deliveries[stamp] = d.broken()
	}
	return t.recover(ctx)
}

// loadRecords reads the state's records and, with verify, reports whether all
// their files are there at the right size.
func (t *Tree) loadRecords(ctx context.Context, verify bool) (whole bool, err error) {
	type found struct {
		ref           ledger.Ref
		record        *ledger.Record
		lost, altered bool
	}
	var scanErr error
	records := func(yield func(found) bool) {
		scanErr = t.known.Scan(func(ref ledger.Ref, r *ledger.Record) bool { return yield(found{ref: ref, record: r}) })
	}
	whole = true
	err = parallel.Map(ctx, t.options.Workers, records, func(f found) (found, error) {
		if r := f.record; verify && r.Published() {
			name := itemPath(r.Collection, r.Place.ID)
			f.altered = t.folder.size(name) != r.Place.Size
			f.lost = f.altered && t.folder.readJSON(name, new(stac.Item)) != nil
			f.altered = f.altered || slices.ContainsFunc(r.Copies, func(c ledger.Copy) bool { return t.folder.size(c.To) != c.Size })
		}
		return f, nil
	}, func(f found) error {
		e := t.add(f.ref, f.record, false)
		e.superseded = !f.record.Published()
		if f.lost {
			t.options.Report(diag.Warnf("item-lost", itemPath(f.record.Collection, f.record.Place.ID), 0,
				"this item of volume %s was deleted or damaged", f.record.Volume).
				WithHint("converting that volume writes it again"))
		}
		whole = whole && !f.altered
		return nil
	})
	return whole, errors.Join(err, scanErr)
}

// save replaces the state and ends the journal.
func (t *Tree) save(ctx context.Context, p *plan) error {
	if t.folder.dry || !t.outdated {
		return nil
	}
	name := filepath.Join(t.folder.temp, "records")
	records, err := ledger.Create(name)
	if err != nil {
		return err
	}
	err = t.saveRecords(ctx, p, records)
	// Windows cannot replace a file that is open.
	if err = errors.Join(err, records.Close(), t.known.Close()); err != nil {
		return err
	}
	next := state{Format: stateFormat, RecordsSum: records.Sum(), Deliveries: p.deliveries}
	for n := range p.root.parentsFirst() {
		next.Catalogs = append(next.Catalogs, n.path)
	}
	for _, c := range p.collections {
		next.Drafts = append(next.Drafts, c.drafts...)
	}
	slices.SortFunc(next.Drafts, func(a, b *draft) int {
		return strings.Compare(a.Collection.ID+"\x00"+a.Volume, b.Collection.ID+"\x00"+b.Volume)
	})
	text, err := json.Marshal(next)
	if err != nil {
		return err
	}
	if err := t.folder.move(name, recordsPath); err != nil {
		return err
	}
	if err := t.folder.write(published.StateFile, text); err != nil {
		return err
	}
	return os.Remove(t.folder.path(published.JournalFile))
}

func (t *Tree) saveRecords(ctx context.Context, p *plan, records *ledger.Log) error {
	type stored struct {
		record *ledger.Record
		body   []byte
	}
	err := parallel.Map(ctx, t.options.Workers, p.entries(), func(e *entry) (s stored, err error) {
		var place ledger.Place
		if e.superseded {
			s.record, s.body, err = e.ref.Load()
		} else {
			place = e.place
			s.record, err = e.ref.Record()
		}
		if err == nil {
			s.record.Place = place
		}
		return s, err
	}, func(s stored) error {
		_, err := records.Append(s.record, s.body)
		return err
	})
	if err != nil {
		return err
	}
	return records.Flush()
}
