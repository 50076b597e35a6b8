package stacout

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/stac"
)

type fileChange struct {
	change Change
	name   string
}

// An itemWriter writes the items of a plan, and their browse copies.
type itemWriter struct {
	*Tree
	plan    *plan
	annexes map[*collection]*annex // for the items of new collections
	copied  sync.Map
}

// writeItems writes new items first, with no links to their sources, which may
// be new too. Then it writes those links, and the items that were there before.
func (t *Tree) writeItems(ctx context.Context, p *plan) error {
	w := &itemWriter{Tree: t, plan: p, annexes: map[*collection]*annex{}}
	for _, c := range p.collections {
		w.annexes[c] = t.folder.annex(itemsDir(c.id))
	}
	err := w.turn(ctx, func(e *entry) bool { return !e.inherits }, func(e *entry) ([]fileChange, error) { return w.writeItem(e, nil) })
	// Also after an error: its files are whole, and Ctrl-C need not wait for their removal.
	for _, a := range w.annexes {
		if a != nil {
			err = cmp.Or(err, a.publish())
		}
	}
	if clear(w.annexes); err != nil {
		return err
	}
	return w.turn(ctx, func(e *entry) bool { return e.inherits || p.sources[e] != nil }, func(e *entry) ([]fileChange, error) {
		changes, err := w.writeItem(e, p.sources[e])
		if !e.inherits {
			changes = nil // told in the first turn
		}
		return changes, err
	})
}

// turn writes the stale entries that are due, and tells of the changes in order.
func (w *itemWriter) turn(ctx context.Context, isDue func(*entry) bool, write func(*entry) ([]fileChange, error)) error {
	due := func(yield func(*entry) bool) {
		for e := range w.plan.published() {
			if e.stale && isDue(e) && !yield(e) {
				return
			}
		}
	}
	return parallel.Map(ctx, w.options.Workers, due, write, func(changes []fileChange) error {
		for _, c := range changes {
			w.tell(w.plan, c.change, c.name)
		}
		w.outdated = true
		return nil
	})
}

func (w *itemWriter) writeItem(e *entry, sources []string) ([]fileChange, error) {
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	r, data, err := w.read(e, *buffer)
	if err != nil {
		return nil, err
	}
	*buffer = data
	var changes []fileChange
	for _, image := range r.Copies {
		once, _ := w.copied.LoadOrStore(digestOf(image.To), sync.OnceValue(func() error {
			change, err := w.copyImage(image, e.staged)
			changes = append(changes, fileChange{change, image.To})
			return err
		}))
		if err := once.(func() error)(); err != nil {
			return nil, err
		}
	}
	name := e.path()
	if data, err = w.finalText(e, r, data, name, sources); err != nil {
		return nil, err
	}
	e.place.Size = int64(len(data))
	change := Added
	if e.inherits {
		change, err = w.folder.update(name, data)
	} else if a := w.annexes[e.collection]; a != nil {
		err = a.write(name, data)
	} else {
		err = w.folder.write(name, data)
	}
	return append(changes, fileChange{change, name}), err
}

// copyImage brings a browse copy up to date. Only a volume of this run is sure
// to be where it was, so another's image is fetched only if it is lacking.
func (t *Tree) copyImage(image ledger.Copy, fresh bool) (Change, error) {
	there := t.folder.exists(image.To)
	if there && !fresh {
		return unchanged, nil
	}
	data, err := os.ReadFile(image.From)
	if err != nil && !fresh {
		return unchanged, nil // converting its volume mends it, as the next load will see
	}
	if err == nil && !there {
		err = t.folder.note(image.To)
	}
	if err != nil {
		return unchanged, err
	}
	return t.folder.update(image.To, data)
}

// read returns an entry's record, and its item as it was last encoded.
func (t *Tree) read(e *entry, buffer []byte) (*ledger.Record, []byte, error) {
	r, data, err := e.ref.Load(buffer)
	if err == nil && r.Published() {
		data, err = t.folder.read(itemPath(r.Collection, r.Place.ID))
	}
	return r, data, err
}

// finalText gives an item its id, creation time and links. Most items differ
// from their spooled text in the parent link alone, and are not parsed again.
func (t *Tree) finalText(e *entry, r *ledger.Record, data []byte, name string, sources []string) ([]byte, error) {
	if e.staged && e.place.ID == r.Name && e.place.Created.Equal(r.Created) && len(sources) == 0 {
		const opening = `{"rel": "parent", "href": "`
		start := bytes.LastIndex(data, []byte(opening)) + len(opening)
		end := start + bytes.IndexByte(data[start:], '"')
		return slices.Replace(data, start, end, []byte(href.Relative(name, e.parent.path))...), nil
	}

	var item stac.Item
	if err := item.UnmarshalJSON(data); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if delete(item.Properties, clashingIDField); e.place.ID != r.Name {
		item.Properties[clashingIDField] = r.Name
	}
	if !e.place.Created.Equal(r.Created) || !r.Place.Created.IsZero() {
		item.Properties["created"] = e.place.Created
	}
	item.ID = e.place.ID
	item.Links = append(t.itemLinks(name, r.Collection, e.parent.path, sources), ownLinks(item.Links, name)...)
	doc := item.Document()
	if faults := errorsOf(t.plain.Check(name, doc)); len(faults) > 0 {
		return nil, convert.Rejection(faults)
	}
	return jsondoc.Append(nil, doc)
}
