// Package stacout writes and updates a static STAC catalogue. A [Tree] takes
// products as a [convert.Sink] and keeps them aside; [Tree.Commit] then settles
// versions and ids, and changes only the files that differ.
package stacout

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/schemas"
	"github.com/pds3stac/pds3stac/stac"
)

// Options say what a [Tree] writes. Only Root is needed.
type Options struct {
	Root      *stac.Catalog      // from [convert.Job.Root]
	Validator *schemas.Validator // nil for the embedded schemas with no profile

	BaseURL    string // where the tree is published, for self links
	CopyBrowse bool   // copy the browse images that have relative hrefs
	Prune      bool   // remove the products that have vanished from whole volumes
	DryRun     bool   // work out the changes, and make none
	Workers    int    // 0 for one a core, and at least 8

	Report  diag.Reporter
	Changed func(change Change, name string) // called for each file, in a stable order
}

// A Tree is a catalogue's folder, held by one run.
type Tree struct {
	options Options
	layout  layout.Layout
	plain   *schemas.Validator // for what was written under other settings
	folder  *folder
	url     string // of the folder

	state state
	known *ledger.Log // the state's records
	spool *ledger.Log // this run's records and items

	mu          sync.Mutex
	arena       arena
	collections map[string]*collection
	deliveries  map[string]*delivery // this run's, by stamp
	sources     sources
	current     *delivery
	outdated    bool // the state on disk must be replaced
}

// Open takes hold of dir, which must be absent, empty, or a catalogue that
// this package wrote. It fails at once if another run holds it.
func Open(ctx context.Context, dir string, options Options) (*Tree, error) {
	t := &Tree{options: options, collections: map[string]*collection{}, deliveries: map[string]*delivery{}, sources: newSources()}
	err := t.configure()
	if err != nil {
		return nil, err
	}
	if t.folder, err = openFolder(dir, options.DryRun); err != nil {
		return nil, err
	}
	t.url = href.Dir(t.folder.dir)
	if t.spool, err = ledger.Create(filepath.Join(t.folder.temp, "spool")); err == nil {
		err = t.load(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return t, nil
}

func (t *Tree) configure() (err error) {
	o := &t.options
	if o.Root == nil {
		return errors.New("no root catalogue was given")
	}
	if o.Report == nil {
		o.Report = func(diag.Finding) {}
	}
	if o.BaseURL != "" {
		if base, err := url.Parse(o.BaseURL); err != nil || base.Scheme == "" || base.Host == "" || strings.ContainsAny(o.BaseURL, " ?#") {
			return fmt.Errorf("the base URL %q is not the absolute URL of a folder, such as https://example.org/stac/", o.BaseURL)
		}
		o.BaseURL = strings.TrimSuffix(strings.TrimSuffix(o.BaseURL, "/"+rootPath), "/") + "/"
	}
	if t.layout, err = layout.Of(o.Root); err != nil {
		return err
	}
	t.plain, err = schemas.New(schemas.Options{})
	o.Validator = cmp.Or(o.Validator, t.plain)
	return err
}

// CacheDir returns a folder in which a [convert.Job] may keep what saves it
// time, for as long as the tree is open. It need not exist yet.
func (t *Tree) CacheDir() string { return t.folder.path(cachePath) }

// Close lets go of the folder. What was not committed is discarded.
func (t *Tree) Close() error {
	err := errors.Join(t.known.Close(), t.spool.Close())
	if errors.Is(err, os.ErrClosed) {
		err = nil
	}
	return errors.Join(err, t.folder.close())
}
