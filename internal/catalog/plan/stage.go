package plan

import (
	"path/filepath"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/stac"
)

// AddItem takes the draft of an item, whose relative hrefs count from its
// volume. It is safe for concurrent use. An item that may not be published gets
// the error of [Options.Check], or a [diag.Finding].
func (p *Planner) AddItem(d *Delivery, item *stac.Item) error {
	name := layout.ItemPath(item.Collection, item.ID)
	from := p.options.URL + name
	originals := map[string]string{}
	Rebase(item.Links, item.Assets, func(ref string, owner stac.Fields) string {
		if !p.options.CopyBrowse || !field.IsBrowseFile(owner) {
			return href.Between(from, d.volume.URL+ref)
		}
		source := href.Unescape(ref)
		target := layout.CopyPath(item.Collection, d.volume.Name, source)
		originals[target] = filepath.Join(d.volume.BrowseDir, filepath.FromSlash(source))
		return href.Relative(name, target)
	})
	p.linkPicture(item.Assets, name)
	item.Version = p.options.Root.Version
	item.Extensions = field.Declare(item.Extensions, item.Links, item.Assets, item.Properties)
	return p.stage(d, item, name, func(copy string) string { return originals[copy] })
}

// AdoptItem takes an item of another catalogue, whose hrefs have been made true
// for this one. original returns the file that a browse copy is to be made from.
func (p *Planner) AdoptItem(d *Delivery, item *stac.Item, original func(copy string) string) error {
	name := layout.ItemPath(item.Collection, askedID(item))
	originals := map[string]string{}
	for _, image := range describe(item, name).Copies {
		originals[layout.VersionCopyPath(image.To, "")] = original(image.To)
	}
	unmark(item, name)
	return p.stage(d, item, name, func(copy string) string { return originals[copy] })
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// stage validates an item and keeps its text, as if its collection listed it at name,
// under the id that it asks for. That leaves little to do in [Plan.ItemText].
func (p *Planner) stage(d *Delivery, item *stac.Item, name string, original func(copy string) string) error {
	r := describe(item, name)
	r.Stamp = d.stamp
	for i := range r.Copies {
		r.Copies[i].From = original(r.Copies[i].To)
	}

	// An earlier run may have made this very product under another configuration.
	former, elsewhere := p.past.find(r)
	renamed := former != nil && former.name != item.ID
	if renamed {
		item.ID, r.Name = former.name, former.name
		name = layout.ItemPath(item.Collection, item.ID)
	}

	collection := layout.CollectionPath(item.Collection)
	links := p.options.itemLinks(name, collection, collection, nil)
	item.Links = append(links, OwnLinks(item.Links, name)...)
	doc := item.Document()
	if err := p.options.Check(r.Path, doc); err != nil {
		return err
	}

	// Which catalogue lists the item depends on all the other items, so the
	// encoder notes where the parent's href is to go.
	parent := slices.IndexFunc(links, func(l stac.Link) bool { return l.Rel == "parent" })
	parentHref := jsondoc.Mark(doc["links"].([]any)[parent].(map[string]any), "href")
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	text, err := jsondoc.Append((*buffer)[:0], doc)
	if err != nil {
		return Unwritable(r.Path, err)
	}
	*buffer = text
	ref, err := p.records.Append(r, text)
	if err != nil {
		return err
	}

	p.mu.Lock()
	defer p.mu.Unlock()
	p.changed = true
	if d.home == "" {
		d.home = homeOf(item, r)
	}
	p.staged.add(stagedItem{ref, *parentHref, renamed})
	d.take(isForeignRow(r))
	for _, old := range elsewhere {
		old.moved = true
	}
	return nil
}

// Unwritable explains an item that holds a value which JSON cannot.
func Unwritable(file string, err error) diag.Finding {
	return diag.Errorf("item-unwritable", file, 0, "the item cannot be written: %v", err)
}

// AddCollection takes the draft of a collection, whose relative hrefs count from
// its volume. After a failure to read, what the volume said before is kept.
func (p *Planner) AddCollection(d *Delivery, c *stac.Collection, readFailed bool) {
	v := d.volume
	draft := &Draft{Volume: v.Name, Dir: v.Dir, Settings: v.Settings, Collection: c}
	isSounder := func(old *Draft) bool { return draft.sameOrigin(old) && old.Settings == v.Settings }
	if readFailed && slices.ContainsFunc(p.History.Drafts, isSounder) {
		return
	}
	from := p.options.URL + layout.CollectionPath(c.ID)
	Rebase(c.Links, c.Assets, func(ref string, _ stac.Fields) string { return href.Between(from, v.URL+ref) })
	p.linkPicture(c.Assets, layout.CollectionPath(c.ID))
	c.Version = p.options.Root.Version
	p.AdoptDraft(draft)
}

// AdoptDraft replaces a volume's draft of a collection, unless d is of an
// earlier release that arrives late, in another folder.
func (p *Planner) AdoptDraft(d *Draft) {
	p.mu.Lock()
	defer p.mu.Unlock()
	isLater := func(old *Draft) bool {
		inAnotherFolder := old.Dir != "" && old.Dir != d.Dir
		return d.sameOrigin(old) && inAnotherFolder && old.released().After(d.released())
	}
	if !p.options.Prune && slices.ContainsFunc(p.History.Drafts, isLater) {
		return
	}
	p.History.Drafts = append(slices.DeleteFunc(p.History.Drafts, d.sameOrigin), d)
	p.changed = true
}
