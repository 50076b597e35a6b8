package stacout

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/stac"
)

var _ convert.Sink = (*Tree)(nil)

// A delivery is a volume of this run.
type delivery struct {
	number     int // from 1
	volume     *convert.Volume
	stamp      string
	url        string // of the volume's folder
	staged     bool   // its products were read again
	cumulative bool   // it has index rows of other volumes
	unread     map[string]bool
}

// couldNotRead reports whether a path, or a folder above it, failed.
func (d *delivery) couldNotRead(name string) bool {
	for name = strings.ToLower(name); name != "." && name != "/"; name = path.Dir(name) {
		if d.unread[name] {
			return true
		}
	}
	return false
}

// deliveryOf stamps a volume anew with what its items depend on here.
func (t *Tree) deliveryOf(v *convert.Volume) *delivery {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.current != nil && t.current.volume == v {
		return t.current
	}
	digest := sha256.Sum256(fmt.Appendf(nil, "%q %q %v", v.Stamp, t.url, t.options.CopyBrowse))
	dir, err := physical(v.Dir)
	if err != nil {
		dir = v.Dir
	}
	t.current = &delivery{number: len(t.deliveries) + 1, volume: v, stamp: hex.EncodeToString(digest[:12]), url: href.Dir(dir)}
	t.current.cumulative = t.state.Deliveries[t.current.stamp].Cumulative
	t.deliveries[t.current.stamp] = t.current
	return t.current
}

// Holds implements [convert.Sink].
func (t *Tree) Holds(v *convert.Volume) bool {
	return t.state.Deliveries[t.deliveryOf(v).stamp].Intact
}

// Item implements [convert.Sink]. It rejects an item that fails validation.
func (t *Tree) Item(v *convert.Volume, item *stac.Item) error {
	d := t.deliveryOf(v)
	name := itemPath(item.Collection, item.ID)
	from := t.url + name
	originals := map[string]string{}
	rebase(item.Links, item.Assets, func(ref string, owner stac.Fields) string {
		if !t.options.CopyBrowse || owner["pds3:browse_usage"] == nil || owner["file:size"] == nil {
			return href.Between(from, d.url+ref)
		}
		source := href.Unescape(ref)
		target := copyPath(item.Collection, v.Name, source)
		originals[target] = filepath.Join(v.Dir, filepath.FromSlash(source))
		return href.Relative(name, target)
	})
	item.Version = t.layout.Root.Version
	item.Extensions = field.Declare(item.Extensions, item.Links, item.Assets, item.Properties)
	return t.stage(d, item, func(copy string) string { return originals[copy] })
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// stage validates an item and spools it as if its collection listed it under
// the id that it asks for, which leaves little to do when it is published.
func (t *Tree) stage(d *delivery, item *stac.Item, original func(copy string) string) error {
	name := itemPath(item.Collection, item.ID)
	r := describe(item, name)
	// An earlier run may have made this very product under another configuration.
	former, elsewhere := t.sources.find(r)
	renamed := former != nil && former.name != item.ID
	if renamed {
		item.ID, r.Name, name = former.name, former.name, itemPath(item.Collection, former.name)
	}
	item.Links = append(t.itemLinks(name, item.Collection, collectionPath(item.Collection), nil), ownLinks(item.Links, name)...)
	r.Stamp = d.stamp
	for i := range r.Copies {
		r.Copies[i].From = original(r.Copies[i].To)
	}
	doc := item.Document()
	if faults := errorsOf(t.options.Validator.Check(r.Path, doc)); len(faults) > 0 {
		return convert.Rejection(faults)
	}
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	var err error
	if *buffer, err = jsondoc.Append((*buffer)[:0], doc); err != nil {
		return convert.Rejection{diag.Errorf("item-unwritable", r.Path, 0, "the item cannot be written: %v", err)}
	}
	ref, err := t.spool.Append(r, *buffer)
	if err != nil {
		return err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	d.staged, t.outdated = true, true
	d.cumulative = d.cumulative || isForeignRow(r)
	t.add(ref, r, true).renamed = renamed
	for _, e := range elsewhere {
		e.moved = true
	}
	return nil
}

func isForeignRow(r *ledger.Record) bool {
	return r.FromRow && r.VolumeID != "" && !strings.EqualFold(r.VolumeID, r.Volume)
}

func errorsOf(findings []diag.Finding) []diag.Finding {
	return slices.DeleteFunc(findings, func(f diag.Finding) bool { return f.Severity != diag.Error })
}

// Collection implements [convert.Sink].
func (t *Tree) Collection(v *convert.Volume, c *stac.Collection) error {
	from, volume := t.url+collectionPath(c.ID), t.deliveryOf(v).url
	rebase(c.Links, c.Assets, func(ref string, _ stac.Fields) string { return href.Between(from, volume+ref) })
	c.Version = t.layout.Root.Version
	t.putDraft(&draft{Volume: v.Name, Dir: v.Dir, Settings: v.Settings, Collection: c})
	return nil
}

// putDraft replaces a volume's draft, unless d is of an earlier release that
// arrives late, in another folder.
func (t *Tree) putDraft(d *draft) {
	later := func(old *draft) bool {
		return d.sameOrigin(old) && old.Dir != "" && old.Dir != d.Dir && old.released().After(d.released())
	}
	if !t.options.Prune && slices.ContainsFunc(t.state.Drafts, later) {
		return
	}
	t.state.Drafts = append(slices.DeleteFunc(t.state.Drafts, d.sameOrigin), d)
	t.outdated = true
}

// Done implements [convert.Sink].
func (t *Tree) Done(v *convert.Volume) error {
	d := t.deliveryOf(v)
	d.unread = make(map[string]bool, len(v.Unread))
	for _, name := range v.Unread {
		d.unread[strings.ToLower(name)] = true
	}
	return nil
}
