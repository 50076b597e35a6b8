package crawl

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// An exam is the checking of one document, on a worker.
type exam struct {
	*crawler
	task
	result
	owner *node // what an item's collection link leads to
}

func (c *crawler) examine(t task) (*result, error) {
	r := c.newExam(t).result // without the document, which can now be freed
	return &r, nil
}

// newExam reads a task's document and, if there is a validator, checks it.
func (c *crawler) newExam(t task) *exam {
	e := &exam{crawler: c, task: t}
	if above := t.lister.collection(); above != nil {
		e.collection = above.id
	}
	if t.finding != nil {
		e.findings = []diag.Finding{*t.finding}
		return e
	}
	if t.document == nil {
		e.document = c.read(t.at)
	}
	d := e.document
	e.file, e.kind, e.id, e.result.lister = c.space.name(t.at), kindOf(d.body), jsonval.Text(d.body["id"]), t.lister
	if e.kind == collection {
		e.collection = e.id
	}
	if e.kind == item {
		e.collection = cmp.Or(jsonval.Text(d.body["collection"]), e.collection)
	}
	if e.kind == item && c.Survey != nil {
		e.traits = traitsOf(d.body)
	}
	switch {
	case d.isAbsent() && t.lister != nil:
		e.blameLister(broken(t.rel, e.file, d.err))
	case d.err != nil:
		e.findings = append(e.findings, diag.From(d.err, "json-syntax", e.file))
	case c.Validator != nil:
		e.findings = c.Validator.Check(e.file, d.body)
		isItem, listedAsItem := e.kind == item, t.rel == "item"
		if t.lister != nil && e.kind != "" && isItem != listedAsItem {
			e.blameLister(wrongKind(t.rel, e.file, e.kind))
		}
		e.links()
		if e.kind == item {
			e.membership()
		}
		e.assetsOf(d.body)
	}
	return e
}

func broken(rel, name string, cause error) diag.Finding {
	return diag.Errorf("link-broken", "", 0, "the %s link leads to %s, which cannot be read: %v", rel, name, cause)
}

func wrongKind(rel, name, kind string) diag.Finding {
	what := "not STAC"
	if kind != "" {
		what = "of type " + kind
	}
	return diag.Errorf("link-type", "", 0, "the %s link leads to %s, which is %s", rel, name, what)
}

func (e *exam) blameLister(f diag.Finding) {
	f.File, f.Pointer = e.space.name(e.task.lister.at), jsonval.Pointer("links", e.link, "href")
	if e.isServed {
		f.File, f.Pointer = e.file, "/type"
	}
	e.findings = append(e.findings, f)
}

// links checks all the links but those that the walk follows.
func (e *exam) links() {
	for i, value := range jsonval.List(e.document.body["links"]) {
		link := jsonval.Object(value)
		rel, ref := jsonval.Text(link["rel"]), jsonval.Text(link["href"])
		walked := isListing(rel) && e.kind != item && leadsToJSON(link)
		walked = walked || slices.Contains(e.pageLinks, i)
		if ref == "" || walked || strings.Contains(ref, "{") {
			continue
		}
		var f diag.Finding
		switch to := e.space.resolve(e.document.at, ref); {
		case !leadsToJSON(link):
			f = e.otherLink(rel, ref, to)
		case rel == "root" || rel == "parent" || rel == "collection":
			f = e.upwardLink(rel, ref, to)
		case rel == "self":
			if to != e.at && to != e.document.at && e.space.holds(to) {
				f = diag.Warnf("link-self", "", 0, "the self link leads to %s, not to this file", e.space.name(to))
			}
		default:
			f = e.otherLink(rel, ref, to)
		}
		if f.Code != "" {
			e.add(jsonval.Pointer("links", i, "href"), f)
		}
	}
}

// upwardLink checks a root, parent or collection link.
func (e *exam) upwardLink(rel, ref string, to location) (none diag.Finding) {
	lister := e.task.lister
	isSelf := to == e.at || to == e.document.at
	switch {
	case isSelf && rel == "parent":
		return diag.Errorf("link-cycle", "", 0, "the parent link leads to this file itself")
	case isSelf && lister == nil && e.kind != item:
		return none
	case !e.reachable(to):
		if rel == "collection" && e.kind == item { // the item cannot be checked against its extent
			return unchecked(rel, jsonval.Quote(ref), to)
		}
		return none
	}
	n := e.nodeAt(to, lister)
	isRightKind := n.kind == collection || (n.kind == catalog && rel != "collection")
	switch {
	case n.absent != nil && lister == nil && e.kind == item:
		return diag.Warnf("link-unchecked", "", 0,
			"the %s link leads to %s, which cannot be read: %v", rel, e.space.name(to), n.absent).
			WithHint("an item that was copied out of its catalogue is checked alone")
	case n.absent != nil:
		return broken(rel, e.space.name(to), n.absent)
	case n.faulty:
		return diag.Errorf("link-type", "", 0,
			"the %s link leads to %s, which cannot be decoded", rel, e.space.name(to))
	case !isRightKind:
		return wrongKind(rel, e.space.name(to), n.kind)
	case rel == "collection":
		e.owner = n
	case lister == nil:
		if rel == "parent" && e.isAbove(n) {
			return diag.Errorf("link-cycle", "", 0, "the parent links from %s lead back to this file", e.space.name(to))
		}
	case rel == "parent" && n != lister && !e.isServed && !e.isListedBy(n):
		return diag.Errorf("link-parent", "", 0,
			"the parent link leads to %s, but the file is listed by %s", e.space.name(to), e.space.name(lister.at))
	case rel == "root" && to != lister.root && e.reachable(lister.root) && e.space.holds(e.at):
		if root := e.nodeAt(lister.root, lister); root.at != n.at && !root.faulty {
			return diag.Errorf("link-root", "", 0,
				"the root link leads to %s, but the root is %s", e.space.name(to), e.space.name(lister.root))
		}
	}
	return none
}

// isAbove says whether the start of the walk is among the parents of n.
func (e *exam) isAbove(n *node) bool {
	for range maxDepth {
		if n.parent == e.at {
			return true
		}
		if !e.reachable(n.parent) {
			break
		}
		n = e.nodeAt(n.parent, nil)
	}
	return false
}

// isListedBy allows for a file that several catalogues list, of which any may
// be its parent.
func (e *exam) isListedBy(n *node) bool {
	if n.lists == nil {
		n = e.nodeAt(n.at, nil)
	}
	return n.lists[e.key(e.at)]
}

// otherLink checks that a link within the catalogue's folder leads somewhere.
// One to a file outside is like an asset, and the web at large is left alone.
func (e *exam) otherLink(rel, ref string, to location) (none diag.Finding) {
	e.mention(to)
	var err error
	switch {
	case to == "":
	case to.isWeb() && e.space.holds(to) && !strings.Contains(ref, "://"):
		_, err = e.size(to)
	case !to.isWeb() && !strings.HasPrefix(ref, "http") && (e.Assets || e.space.holds(to)):
		_, err = os.Stat(string(to))
	}
	if err != nil {
		return broken(rel, e.space.name(to), bare(err))
	}
	return none
}

func (e *exam) mention(to location) {
	if !to.isWeb() && strings.HasSuffix(string(to), "json") {
		e.mentions = append(e.mentions, e.key(to))
	}
}
