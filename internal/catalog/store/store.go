// Package store keeps a catalogue in a folder. It locks the folder, learns what
// it holds from the state or else from its files, tells a [plan.Planner], and
// carries out the planner's plan so that a kill at any moment does no harm.
package store

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

var seed = maphash.MakeSeed()

// Options say what a [Store] writes. Open fills in the Layout, the URL, the
// Parts, the unfinished withdrawals and IsGone.
type Options struct {
	plan.Options
	AsOf    time.Time // when proprietary periods are judged; zero for now
	DryRun  bool
	Scratch string                           // the folder for a dry run's temporary files; "" for the system's
	Changed func(change Change, name string) // may be nil
}

// A Store is a catalogue's folder, held by one run.
type Store struct {
	// Planner knows what the catalogue holds, and takes what the run delivers.
	Planner *plan.Planner

	options  Options
	folder   *folder
	saved    *log // the state's records, or nil if they are lost or damaged
	spool    *log // this run's records
	outdated bool // the state on disk must be replaced
	changes  changeList
	planned  *plan.Plan

	pastCovers []string // the pictures that volumes had offered for their collections
}

// Open takes hold of dir, which must be absent, empty, or a catalogue of ours.
// It fails at once if another run holds it.
func Open(ctx context.Context, dir string, options Options) (*Store, error) {
	if err := options.complete(); err != nil {
		return nil, err
	}
	folder, err := openFolder(dir, options.DryRun, options.Scratch)
	if err != nil {
		return nil, err
	}
	options.URL = href.Dir(folder.dir)
	options.Withdrawn = folder.withdrawals()
	options.IsGone = isGone
	options.Root, options.Parts = folder.takeParts(options.Root)
	options.NoteVersions(folder.keepsVersions())
	s := &Store{options: options, folder: folder}
	s.changes.from, _ = published.Revision(folder.dir)
	s.spool, err = createLog(filepath.Join(folder.temp, "spool"))
	if err == nil {
		err = s.load(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	s.pastCovers = append(s.pastCovers, s.Planner.History.Pictures()...)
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

// keepsVersions reports whether the root says that earlier versions are published.
func (f *folder) keepsVersions() bool {
	var root stac.Catalog
	return f.readJSON(layout.RootPath, &root) == nil && root.Extra[field.KeepsVersions] == true
}

// isGone is false for a folder that cannot be read, and for one that is not on disk.
func isGone(dir string) bool {
	if !filepath.IsAbs(dir) {
		return false
	}
	folder, err := os.Open(dir)
	if err != nil {
		return errors.Is(err, fs.ErrNotExist)
	}
	defer folder.Close()
	_, err = folder.ReadDir(1)
	return err == io.EOF
}

// FolderURL returns the file URL that relative hrefs into dir must aim at.
func FolderURL(dir string) string {
	if resolved, err := physical(dir); err == nil {
		dir = resolved
	}
	return href.Dir(dir)
}

// TempDir returns a folder that is removed when the store is closed.
func (s *Store) TempDir() string { return s.folder.temp }

// CacheDir returns a folder for whatever saves a run time. It need not exist yet.
func (s *Store) CacheDir() string { return s.folder.path(cachePath) }

// Close lets go of the folder. What was not committed is discarded.
func (s *Store) Close() error {
	return errors.Join(s.saved.close(), s.spool.close(), s.folder.close())
}

// Append implements [plan.Records]. A negative offset tells this run's spool from
// the saved state, since a flag would make each of millions of entries larger.
func (s *Store) Append(r *ledger.Record, text []byte) (ledger.Ref, error) {
	ref, err := s.spool.append(r, text)
	ref.Offset = -ref.Offset
	return ref, err
}

// Record implements [plan.Records].
func (s *Store) Record(ref ledger.Ref) (*ledger.Record, error) {
	ref.TextLength = 0
	r, err := s.read(ref, nil)
	return r.Record, err
}

func (s *Store) read(ref ledger.Ref, room []byte) (stored, error) {
	if ref.Offset < 0 {
		ref.Offset = -ref.Offset
		return s.spool.load(ref, room)
	}
	return s.saved.load(ref, room)
}

// item returns a record and its item's text, as it was staged or last published.
// The text may overwrite room, which may be nil.
func (s *Store) item(ref ledger.Ref, room []byte) (stored, error) {
	r, err := s.read(ref, room)
	if err == nil && r.Published() && len(r.text) == 0 {
		r.text, err = s.folder.read(layout.ItemPath(r.Collection, r.Place.ID))
	}
	return r, err
}
