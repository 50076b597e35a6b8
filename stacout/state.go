package stacout

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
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
	if t.folder.readJSON(published.StateFile, &t.state) == nil && t.state.Format == stateFormat {
		t.known, _ = ledger.Open(t.folder.path(recordsPath), t.state.RecordsSum) // nil if lost or damaged
	} else {
		t.state = state{}
	}
	if t.known != nil && !t.folder.exists(published.JournalFile) {
		if whole, err := t.loadRecords(ctx); whole || err != nil {
			return err
		}
		clear(t.collections)
		t.sources = newSources()
	}
	for stamp, d := range t.state.Deliveries {
		t.state.Deliveries[stamp] = d.broken()
	}
	return t.recover(ctx)
}

// loadRecords reads the state's records, and reports whether all their files
// are there at the right size.
func (t *Tree) loadRecords(ctx context.Context) (whole bool, err error) {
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
		if r := f.record; r.Published() {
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
	records, sum, err := t.writeSpare(ctx, p.entries())
	// Windows cannot replace a file that is open.
	if err = errors.Join(err, t.known.Close()); err != nil {
		return err
	}
	next := state{Format: stateFormat, RecordsSum: sum, Deliveries: p.deliveries}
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
	if err := t.folder.write(published.StateFile, text); err != nil {
		return err
	}
	if err := t.folder.move(t.folder.path(records), recordsPath); err != nil {
		return err
	}
	for name := range t.folder.spares {
		if err := os.Remove(t.folder.path(name)); err != nil {
			return err
		}
	}
	return os.Remove(t.folder.path(published.JournalFile))
}
