package stacout

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/stac"
)

// A Change is what happens to a file.
type Change string

// The changes.
const (
	Added     Change = "add"
	Changed   Change = "change"
	Removed   Change = "remove"
	unchanged Change = ""
)

// A Result counts what a commit did, or in a dry run would do.
type Result struct {
	// Of the products given to this run.
	Written, Superseded int

	// Of the items in the whole catalogue.
	Items, Added, Changed, Removed int
	Vanished                       int // kept, for want of Prune
}

// Commit brings the folder up to date with what the tree was given. It may be
// called once. If it is interrupted, every file is whole, every link resolves,
// and the next run on the folder finishes the job.
func (t *Tree) Commit(ctx context.Context) (Result, error) {
	p, err := t.settle(ctx)
	if err != nil {
		return Result{}, err
	}
	t.warnOfReach(p)
	t.arrange(p)
	nodes := slices.Collect(p.root.parentsFirst())
	if err := t.checkAhead(nodes); err != nil {
		return p.result, err
	}
	copies, err := t.noteDoomedCopies(p)
	if err != nil {
		return p.result, err
	}
	if len(p.retired) > 0 && !t.folder.dry {
		if _, _, err := t.writeSpare(ctx, slices.Values(p.retired)); err != nil {
			return p.result, err
		}
	}
	// No step writes a link to a file that a later step creates.
	fresh, err := t.layGround(nodes)
	if err != nil {
		return p.result, err
	}
	if err := t.writeItems(ctx, p); err != nil {
		return p.result, err
	}
	if err := t.writeCatalogs(ctx, p, nodes, fresh); err != nil {
		return p.result, err
	}
	if err := t.removeDoomed(ctx, p, nodes, copies); err != nil {
		return p.result, err
	}
	for _, c := range p.collections {
		p.result.Items += c.tally.items
	}
	return p.result, t.save(ctx, p)
}

// warnOfReach says where this run does less, or more, than the user may expect.
func (t *Tree) warnOfReach(p *plan) {
	for _, d := range slices.SortedFunc(maps.Values(t.deliveries), func(a, b *delivery) int { return a.number - b.number }) {
		if t.options.Prune && !d.volume.Whole {
			t.options.Report(diag.Warnf("prune-withheld", "", 0, "nothing is pruned from volume %s, which was not given whole or could not all be read", d.volume.Name))
		}
	}
	before, err := t.folder.settings()
	if err == nil && p.undelivered && !before.equal(rootSettings{t.options.Root, t.options.BaseURL}) {
		t.options.Report(diag.Warnf("settings-differ", rootPath, 0, "the catalogue was written with another configuration or base URL, and holds volumes that this run does not convert").
			WithHint("give every run the same -c, --profile and --base-url, or convert all the volumes again"))
	}
}

// checkAhead validates, before anything is written, the files that a
// configuration or a catalog file can spoil.
func (t *Tree) checkAhead(nodes []*node) error {
	var failed []string
	for _, n := range nodes {
		if n.parent != nil && !n.isCollection() {
			continue
		}
		if _, err := t.encode(n, true); err != nil {
			failed = append(failed, err.Error())
		}
	}
	switch len(failed) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("nothing was written: %s", failed[0])
	}
	return fmt.Errorf("nothing was written: %s; %d more collections fail too", failed[0], len(failed)-1)
}

func (t *Tree) encode(n *node, bare bool) ([]byte, error) {
	validator := t.options.Validator
	if n.isCollection() && !n.collection.current {
		validator = t.plain
	}
	doc := t.document(n, bare)
	if faults := errorsOf(validator.Check(n.path, doc)); len(faults) > 0 {
		return nil, convert.Rejection(faults)
	}
	return jsondoc.Append(nil, doc)
}

// layGround writes each new catalogue without its contents, so that new items
// have a parent to link to.
func (t *Tree) layGround(nodes []*node) (fresh map[*node]bool, err error) {
	fresh = map[*node]bool{}
	for _, n := range nodes {
		if t.folder.exists(n.path) {
			continue
		}
		fresh[n] = true
		data, err := t.encode(n, true)
		if err == nil {
			err = t.folder.write(n.path, data)
		}
		if err != nil {
			return nil, err
		}
	}
	return fresh, nil
}

// writeCatalogs goes upward, so that a reader finds a new part complete.
func (t *Tree) writeCatalogs(ctx context.Context, p *plan, nodes []*node, fresh map[*node]bool) error {
	type encoded struct {
		node *node
		data []byte
	}
	upward := func(yield func(*node) bool) {
		for i := len(nodes) - 1; i >= 0 && yield(nodes[i]); i-- {
		}
	}
	return parallel.MapBatched(ctx, t.options.Workers, 1, upward, func(n *node) (encoded, error) {
		data, err := t.encode(n, false)
		return encoded{n, data}, err
	}, func(e encoded) error {
		change, err := t.folder.update(e.node.path, e.data)
		if fresh[e.node] {
			change = Added
		}
		t.tell(p, change, e.node.path)
		return err
	})
}

// noteDoomedCopies puts in the journal the browse copies that are to go, before
// the items that say they are ours are replaced.
func (t *Tree) noteDoomedCopies(p *plan) ([]string, error) {
	for _, name := range t.folder.strays() {
		p.doomedCopies[name] = true
	}
	copies := slices.DeleteFunc(slices.Sorted(maps.Keys(p.doomedCopies)), func(name string) bool { return p.keptCopies[digestOf(name)] })
	if len(copies) == 0 {
		return nil, nil
	}
	return copies, t.folder.note(copies...)
}

// removeDoomed removes the files of ours that the plan has no place for. They
// are out of every list by now, but still link to each other.
func (t *Tree) removeDoomed(ctx context.Context, p *plan, nodes []*node, copies []string) error {
	wanted := map[string]bool{}
	for _, n := range nodes {
		wanted[n.path] = true
	}
	catalogs := slices.DeleteFunc(slices.Clone(t.state.Catalogs), func(name string) bool {
		return wanted[name] || !filepath.IsLocal(name) || !t.folder.holdsCatalog(name)
	})
	slices.Sort(catalogs)
	for _, name := range catalogs {
		if err := t.cutLoose(name); err != nil {
			return err
		}
	}
	for _, name := range slices.Concat(p.doomedItems, copies, catalogs) {
		if err := cmp.Or(ctx.Err(), t.folder.remove(name)); err != nil {
			return err
		}
		t.tell(p, Removed, name)
	}
	return nil
}

// cutLoose leaves a doomed catalogue no link but to the root, so that the
// doomed files can go one by one.
func (t *Tree) cutLoose(name string) error {
	var doc map[string]any
	if err := t.folder.readJSON(name, &doc); err != nil {
		return err
	}
	stub := stac.Catalog{Links: []stac.Link{link("root", name, rootPath, mediatype.JSON)}}
	doc["links"] = stub.Document()["links"]
	data, err := jsondoc.Append(nil, doc)
	if err != nil {
		return err
	}
	return t.folder.write(name, data)
}

func (t *Tree) tell(p *plan, change Change, name string) {
	if change == unchanged {
		return
	}
	t.outdated = true
	if t.options.Changed != nil {
		t.options.Changed(change, name)
	}
	if !isInside(name, "items") {
		return
	}
	switch change {
	case Added:
		p.result.Added++
	case Changed:
		p.result.Changed++
	case Removed:
		p.result.Removed++
	}
}
