package crawl

import (
	"cmp"
	"iter"
	"path/filepath"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// maxDepth ends the walk of a server that invents catalogues without end.
const maxDepth = 64

// A task is one document to examine, or one finding of the walk itself.
type task struct {
	at       location
	document *document // nil for an item, which a worker reads
	lister   *node     // nil at the start
	link     int       // the index of the lister's link
	rel      string
	finding  *diag.Finding

	isServed  bool  // it is a member of a page
	pageLinks []int // the indexes of its own links that the walk follows to pages
}

// walk lists the tree depth first. It reads only the catalogues and holds only
// those above the current one, so that items stream.
func (c *crawler) walk(s start) iter.Seq[task] {
	return func(yield func(task) bool) {
		switch {
		case s.root == nil:
		case relOfMembers(s.root.body) != "":
			c.hasAPI = true
			c.readPages(s.root, nil, relOfMembers(s.root.body), yield)
		default:
			c.visit(s.root.at)
			c.descend(task{at: s.root.at, document: s.root}, yield)
		}
		for _, at := range s.loose {
			if !c.visit(at) {
				continue
			}
			if !c.descend(task{at: at, document: c.read(at)}, yield) {
				return
			}
		}
	}
}

// visit marks a location as visited, and says whether this was the first time.
func (c *crawler) visit(at location) (isFirst bool) {
	key := c.key(at)
	seen := c.visited[key]
	c.visited[key] = true
	return !seen
}

// descend yields a document and all below it. It returns false once yield has.
func (c *crawler) descend(t task, yield func(task) bool) bool {
	t.pageLinks = pageLinks(t)
	c.hasAPI = c.hasAPI || t.document.body["conformsTo"] != nil || t.pageLinks != nil
	if !yield(t) {
		return false
	}
	switch {
	case t.document.body == nil:
		t.lister.doubtCensus()
		return true
	case kindOf(t.document.body) == item:
		t.lister.countItem(true)
		return true
	}
	c.remember(t)
	n := c.newNode(t.document)
	c.trees[c.key(t.at)] = n.id
	if n.kind == collection {
		c.collections[n.id] = true
	}
	n.root = c.space.resolve(n.at, firstLink(t.document.body, "root"))
	n.parent = c.space.resolve(n.at, firstLink(t.document.body, "parent"))
	if t.lister != nil {
		n.lister, n.depth = t.lister, t.lister.depth+1
		// A child from outside the start's folder may be part of another catalogue, with a root of its own.
		if c.space.holds(n.at) {
			n.root = cmp.Or(t.lister.root, n.root)
		}
	}
	listed := map[uint64]bool{}
	for i, value := range jsonval.List(t.document.body["links"]) {
		link := jsonval.Object(value)
		rel, ref := jsonval.Text(link["rel"]), jsonval.Text(link["href"])
		if !isListing(rel) || ref == "" || !leadsToJSON(link) {
			continue
		}
		next := task{at: c.space.resolve(n.at, ref), lister: n, link: i, rel: rel}
		if !c.follow(next, ref, listed, yield) {
			return false
		}
	}
	for _, i := range t.pageLinks {
		if !c.followPages(t.document, i, n, yield) {
			return false
		}
	}
	if t.isServed && n.kind == collection && t.pageLinks == nil && len(listed) == 0 {
		n.doubtCensus()
		f := diag.Warnf("link-unchecked", c.space.name(n.at), 0,
			"the collection has no items link that gives JSON, so its items were not read")
		f.Pointer, f.Hint = "/links", "add a link with rel items and type application/geo+json"
		return yield(task{finding: &f, lister: n})
	}
	if f := c.miscount(n, t.document.body); f.Code != "" {
		return yield(task{finding: &f, lister: n})
	}
	return true
}

// isListing says whether a link of this relation leads down the tree.
func isListing(rel string) bool { return rel == "child" || rel == "item" }

// follow yields what a child or item link leads to, or why it is not followed.
// listed holds what the same catalogue has listed so far.
func (c *crawler) follow(t task, ref string, listed map[uint64]bool, yield func(task) bool) (more bool) {
	if f := c.obstacle(t, ref, listed); f.Code != "" {
		f.File, f.Pointer = c.space.name(t.lister.at), jsonval.Pointer("links", t.link, "href")
		if !c.reachable(t.at) {
			c.hasUnread = true
			t.lister.doubtCensus()
		}
		return yield(task{finding: &f, lister: t.lister})
	}
	listed[c.key(t.at)] = true
	isFirst := c.visit(t.at) // a second catalogue may list it too
	if t.rel == "item" {
		t.lister.countItem(isFirst)
		return !isFirst || yield(t)
	}
	if real := canonical(t.at); isFirst && real != t.at {
		isFirst = c.visit(real)
	}
	if !isFirst {
		t.lister.doubtCensus()
		return true
	}
	t.document = c.read(t.at)
	return c.descend(t, yield)
}

// obstacle says why a child or item link is not to be followed, if so.
func (c *crawler) obstacle(t task, ref string, listed map[uint64]bool) diag.Finding {
	ref = jsonval.Quote(ref)
	switch {
	case !c.reachable(t.at):
		return unchecked(t.rel, ref, t.at)
	case t.lister.within(t.at), t.rel == "child" && t.lister.within(canonical(t.at)):
		return diag.Errorf("link-cycle", "", 0,
			"the %s link %s leads back to this catalogue or one above it", t.rel, ref)
	case t.lister.depth >= maxDepth:
		return diag.Errorf("link-cycle", "", 0, "catalogues nest more than %d deep at %s", maxDepth, ref)
	case listed[c.key(t.at)]:
		return diag.Warnf("link-duplicate", "", 0, "%s is listed twice", ref)
	}
	return diag.Finding{}
}

func unchecked(rel, ref string, at location) diag.Finding {
	f := diag.Warnf("link-unchecked", "", 0, "the %s link %s was not followed", rel, ref)
	if at.isWeb() {
		return f.WithHint("--online follows links to other servers")
	}
	return f
}

// canonical sees through symbolic links, which could repeat a tree for ever.
func canonical(at location) location {
	if at.isWeb() {
		return at
	}
	if real, err := filepath.EvalSymlinks(string(at)); err == nil {
		return location(real)
	}
	return at
}
