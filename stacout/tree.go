// Package stacout writes and updates a static STAC catalogue. A [Tree] takes
// products as a [convert.Sink] and keeps them aside; [Tree.Commit] then settles
// versions and ids, and changes only the files that differ.
package stacout

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/catalog/store"
	"github.com/pds3stac/pds3stac/stac"
)

var (
	errCommitted = errors.New("the catalogue's Commit has been called already; close it and open it again to change it")
	errClosed    = errors.New("the catalogue is closed")
)

// A Tree is a catalogue's folder, held by one run.
type Tree struct {
	store        *store.Store
	copiesBrowse bool

	mu         sync.Mutex
	ended      error // why it takes nothing more
	deliveries map[*convert.Volume]*plan.Delivery
}

var _ convert.KeepingSink = (*Tree)(nil)

// Open takes hold of dir, which must be absent, empty, or a catalogue that
// this package wrote. It fails at once if another run holds it.
func Open(ctx context.Context, dir string, options Options) (*Tree, error) {
	storeOptions, err := options.forStore()
	if err != nil {
		return nil, err
	}
	s, err := store.Open(ctx, dir, storeOptions)
	if err != nil {
		return nil, err
	}
	return &Tree{store: s, copiesBrowse: options.CopyBrowse, deliveries: map[*convert.Volume]*plan.Delivery{}}, nil
}

// CacheDir returns a folder in which a [convert.Job] may keep what saves it
// time, for as long as the tree is open. It need not exist yet.
func (t *Tree) CacheDir() string { return t.store.CacheDir() }

// TempDir returns a folder that is removed with [Tree.Close]. A job fetches into it the
// browse images that are to be copied from a server or a bundle.
func (t *Tree) TempDir() string { return t.store.TempDir() }

// CopiesBrowse tells a [convert.Job] whether the tree copies browse images, so
// that the job's LocalBrowse need not be set to match.
func (t *Tree) CopiesBrowse() bool { return t.copiesBrowse }

// deliveryOf starts a delivery when it first meets a volume.
func (t *Tree) deliveryOf(v *convert.Volume) (*plan.Delivery, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.ended == nil && t.deliveries[v] == nil {
		t.deliveries[v] = t.store.Planner.Deliver(plan.Volume{
			Name: v.Name, Dir: v.Dir, URL: store.FolderURL(cmp.Or(v.HrefDir, v.Dir)), Within: v.Within,
			BrowseDir: cmp.Or(v.BrowseDir, v.Dir), Settings: v.Settings, Stamp: v.Stamp,
		})
	}
	return t.deliveries[v], t.ended
}

// Holds implements [convert.Sink].
func (t *Tree) Holds(v *convert.Volume) bool {
	d, err := t.deliveryOf(v)
	return err == nil && t.store.Planner.Holds(d)
}

// Item implements [convert.Sink]. It rejects an item that fails validation.
func (t *Tree) Item(v *convert.Volume, item *stac.Item) error {
	d, err := t.deliveryOf(v)
	if err != nil {
		return err
	}
	err = t.store.Planner.AddItem(d, item)
	if fault, ok := err.(diag.Finding); ok {
		return convert.Rejection{fault}
	}
	return err
}

// Keep implements [convert.KeepingSink]. Only a published item is kept.
func (t *Tree) Keep(v *convert.Volume, item convert.EarlierItem) (bool, error) {
	d, err := t.deliveryOf(v)
	if err != nil {
		return false, err
	}
	return t.store.Planner.Keep(d, item.Stamp, item.Collection, item.ID, item.Path), nil
}

// Collection implements [convert.Sink].
func (t *Tree) Collection(v *convert.Volume, c *stac.Collection) error {
	d, err := t.deliveryOf(v)
	if err == nil {
		t.store.Planner.AddCollection(d, c, v.ReadFailed)
	}
	return err
}

// Done implements [convert.Sink].
func (t *Tree) Done(v *convert.Volume) error {
	d, err := t.deliveryOf(v)
	if err == nil {
		d.Finish(plan.Reading{DataSets: v.DataSets, Unread: v.Unread, Whole: v.Whole, Failed: v.ReadFailed})
	}
	return err
}

// Commit brings the folder up to date with what the tree was given. If it is
// interrupted, every file is whole, every link resolves, and the next run on
// the folder finishes the job.
//
// It may be called once. Whether or not it succeeds, the tree then refuses
// another Commit and any further volume.
func (t *Tree) Commit(ctx context.Context) (Result, error) {
	t.mu.Lock()
	ended := t.ended
	t.ended = cmp.Or(ended, errCommitted)
	t.mu.Unlock()
	if ended != nil {
		return Result{}, ended
	}
	result, err := t.store.Commit(ctx)
	return Result(result), err
}

// Close lets go of the folder. What was not committed is discarded. A second
// Close does nothing.
func (t *Tree) Close() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.ended == errClosed {
		return nil
	}
	t.ended = errClosed
	return t.store.Close()
}

// Merge joins catalogues that were converted apart, with one configuration,
// into dir, as if one run had converted all their volumes there. The parts are
// only read. Root and BaseURL default to those of the parts. It refuses to go on
// without some part, unless Partial is set.
func Merge(ctx context.Context, parts []string, dir string, options Options) (Result, error) {
	storeOptions, err := options.forStore()
	if err != nil {
		return Result{}, err
	}
	result, err := store.Merge(ctx, parts, dir, options.Partial, storeOptions)
	return Result(result), err
}

// A Withdrawal chooses the products of a volume or of a collection. With both, it
// chooses those that are of both.
type Withdrawal struct {
	Volume     string // its name, or the folder that it was converted from
	Collection string // its id
}

// Withdraw removes products from the catalogue in dir, and brings back the versions
// that they had superseded. If it is interrupted, the next run on the folder
// finishes it. Root and BaseURL are the catalogue's own.
func Withdraw(ctx context.Context, dir string, w Withdrawal, options Options) (Result, error) {
	if w == (Withdrawal{}) {
		return Result{}, errors.New("neither a volume nor a collection was named")
	}
	storeOptions, err := options.forStore()
	if err != nil {
		return Result{}, err
	}
	result, err := store.Withdraw(ctx, dir, w.Volume, w.Collection, storeOptions)
	return Result(result), err
}
