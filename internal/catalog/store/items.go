package store

import (
	"cmp"
	"context"
	"hash/maphash"
	"sync"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
)

// An itemWriter writes the items of a plan, and their browse copies.
type itemWriter struct {
	*commit
	pending map[string]*pendingFolder // for the items of new collections, by collection
	copiers sync.Map                  // by a digest of a copy's path, the function that makes it once
}

// writeItems writes new items first, with no links to other items, which may
// be new too. Then it writes those links, and the items that were there before.
func (c *commit) writeItems(ctx context.Context) error {
	w := &itemWriter{commit: c, pending: map[string]*pendingFolder{}}
	for _, id := range c.plan.CollectionIDs {
		if dir := layout.ItemsDir(id); !c.folder.dry && !c.folder.exists(dir) {
			w.pending[id] = c.folder.pending(dir)
		}
	}
	isNew := func(e *plan.Entry) bool { return e.Stale && !e.Inherits }
	err := parallel.Map(ctx, c.options.Workers, c.plan.EntriesWhere(isNew), w.writeNew, w.tellAll)
	// The files are whole even after an error, and Ctrl-C need not wait for their removal.
	for _, folder := range w.pending {
		err = cmp.Or(err, folder.publish())
	}
	if err != nil {
		return err
	}
	clear(w.pending)
	isLeft := func(e *plan.Entry) bool { return e.Stale && (e.Inherits || c.plan.Related[e] != nil) }
	return parallel.Map(ctx, c.options.Workers, c.plan.EntriesWhere(isLeft), w.writeLinked, w.tellAll)
}

func (w *itemWriter) writeNew(e *plan.Entry) ([]fileChange, error) { return w.write(e, nil) }

func (w *itemWriter) writeLinked(e *plan.Entry) ([]fileChange, error) {
	changes, err := w.write(e, w.plan.Related[e])
	if !e.Inherits {
		return nil, err // It was told as a new item.
	}
	return changes, err
}

func (w *itemWriter) tellAll(changes []fileChange) error {
	w.outdated = true // The item's record has changed, even if its file has not.
	for _, c := range changes {
		w.tell(c.change, c.name)
	}
	return nil
}

func (w *itemWriter) write(e *plan.Entry, related []plan.Relation) ([]fileChange, error) {
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	r, err := w.item(e.Ref, *buffer)
	if err != nil {
		return nil, err
	}
	changes, err := w.copyImages(e, r.Record)
	if err != nil {
		return nil, err
	}
	name := e.Path()
	text, err := w.plan.ItemText(e, name, r.Record, r.text, related)
	if err != nil {
		return nil, err
	}
	*buffer = text
	e.Place.Sum = ledger.Sum(text)
	change := Added
	if e.Inherits {
		change, err = w.folder.update(name, text)
	} else if pending := w.pending[r.Collection]; pending != nil {
		err = pending.write(name, text)
	} else {
		err = w.folder.write(name, text)
	}
	return append(changes, fileChange{change, name}), err
}

// copyImages makes an item's browse copies. Of the items that share an image,
// the first copies it and tells of that, and the others wait for it.
func (w *itemWriter) copyImages(e *plan.Entry, r *ledger.Record) (changes []fileChange, err error) {
	for _, recorded := range r.Copies {
		image, isSure := w.placeCopy(e, r, recorded)
		copier, _ := w.copiers.LoadOrStore(maphash.String(seed, image.To), sync.OnceValue(func() error {
			change, err := w.copyImage(image, isSure)
			changes = append(changes, fileChange{change, image.To})
			return err
		}))
		if err := copier.(func() error)(); err != nil {
			return nil, err
		}
	}
	return changes, nil
}

// placeCopy returns a browse copy as it is to be, and whether its original is sure to be
// there. One that moves with its item is made from the published file.
func (w *itemWriter) placeCopy(e *plan.Entry, r *ledger.Record, image ledger.Copy) (_ ledger.Copy, isSure bool) {
	former := image.To
	image.To = e.CopyPath(image)
	if image.To == former || !r.Published() || !w.folder.exists(former) {
		return image, e.Staged
	}
	// An earlier version's own copy is right if it is there, while the latest's may be replaced by now.
	image.From = w.folder.path(former)
	return image, !e.Place.IsEarlier || !w.folder.exists(image.To)
}

// copyImage brings a browse copy up to date. Only the volume of a staged item is
// sure to be where it was, so another's image is fetched only if it is lacking.
func (c *commit) copyImage(image ledger.Copy, staged bool) (Change, error) {
	there := c.folder.exists(image.To)
	if there && !staged {
		return unchanged, nil
	}
	data, err := c.original(image)
	if err != nil && !staged {
		return unchanged, nil // The next run sees the lack, and converting the volume mends it.
	}
	if err == nil && !there {
		err = c.folder.note(image.To)
	}
	if err != nil {
		return unchanged, err
	}
	return c.folder.update(image.To, data)
}
