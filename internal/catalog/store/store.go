// Package store keeps a catalogue in a folder. It locks the folder, learns what
// it holds from the state or else from its files, tells a [plan.Planner], and
// carries out the planner's plan so that a kill at any moment does no harm.
package store

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
)

// Options say what a [Store] writes. Open fills in the Layout and the URL.
type Options struct {
	plan.Options
	DryRun  bool
	Changed func(change Change, name string) // may be nil
}

// A Store is a catalogue's folder, held by one run.
type Store struct {
	// Planner knows what the catalogue holds, and takes what the run delivers.
	Planner *plan.Planner

	options  Options
	folder   *folder
	records  records
	outdated bool // the state on disk must be replaced
}

// Open takes hold of dir, which must be absent, empty, or a catalogue of ours.
// It fails at once if another run holds it.
func Open(ctx context.Context, dir string, options Options) (*Store, error) {
	if err := options.complete(); err != nil {
		return nil, err
	}
	folder, err := openFolder(dir, options.DryRun)
	if err != nil {
		return nil, err
	}
	options.URL = href.Dir(folder.dir)
	s := &Store{options: options, folder: folder}
	s.records.spool, err = createLog(filepath.Join(folder.temp, "spool"))
	if err == nil {
		err = s.load(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (o *Options) complete() (err error) {
	if o.Root == nil {
		return errors.New("no root catalogue was given")
	}
	if o.Report == nil {
		o.Report = func(diag.Finding) {}
	}
	if o.BaseURL != "" {
		base, err := url.Parse(o.BaseURL)
		if err != nil || base.Scheme == "" || base.Host == "" || strings.ContainsAny(o.BaseURL, " ?#") {
			return fmt.Errorf("the base URL %q is not the absolute URL of a folder, such as https://example.org/stac/",
				o.BaseURL)
		}
		folder := strings.TrimSuffix(o.BaseURL, "/"+layout.RootPath)
		o.BaseURL = strings.TrimSuffix(folder, "/") + "/"
	}
	o.Layout, err = layout.Of(o.Root)
	return err
}

// FolderURL returns the file URL that relative hrefs into dir must aim at.
func FolderURL(dir string) string {
	if resolved, err := physical(dir); err == nil {
		dir = resolved
	}
	return href.Dir(dir)
}

// CacheDir returns a folder for whatever saves a run time. It need not exist yet.
func (s *Store) CacheDir() string { return s.folder.path(cachePath) }

// Close lets go of the folder. What was not committed is discarded.
func (s *Store) Close() error {
	return errors.Join(s.records.saved.close(), s.records.spool.close(), s.folder.close())
}

// item returns a record and its item's text, as it was staged or last published.
// The text may overwrite buffer.
func (s *Store) item(ref ledger.Ref, buffer []byte) (*ledger.Record, []byte, error) {
	r, text, err := s.records.logOf(ref).load(ref, buffer)
	if err == nil && r.Published() {
		text, err = s.folder.read(layout.ItemPath(r.Collection, r.Place.ID))
	}
	return r, text, err
}

// records are the [plan.Records] of a store.
type records struct {
	saved *log // the state's, or nil if they are lost or damaged
	spool *log // this run's
}

func (r *records) logOf(ref ledger.Ref) *log {
	if ref.Spooled {
		return r.spool
	}
	return r.saved
}

func (r *records) Append(record *ledger.Record, text []byte) (ledger.Ref, error) {
	ref, err := r.spool.append(record, text)
	ref.Spooled = true
	return ref, err
}

func (r *records) Record(ref ledger.Ref) (*ledger.Record, error) { return r.logOf(ref).record(ref) }
