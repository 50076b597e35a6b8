package crawl

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// maxBarrenPages in a row, which bring nothing new, end the reading of a server that pages without end.
const maxBarrenPages = 10

// memberLists gives the list that a page holds, by the relation that its members have to their lister.
var memberLists = map[string]string{"child": "collections", "item": "features"}

// pageTypes are the media types that a link to a page may state.
var pageTypes = []string{"", "application/json", "application/geo+json", "application/vnd.geo+json"}

// relOfMembers returns "child" for a page of collections, "item" for a page of items, and else "".
func relOfMembers(body map[string]any) string {
	for rel, name := range memberLists {
		if _, isList := body[name].([]any); isList && kindOf(body) == "" {
			return rel
		}
	}
	return ""
}

// pageLinks returns the indexes of the links by which a catalogue or a collection of a STAC API leads to its members.
func pageLinks(t task) (indexes []int) {
	d := t.document
	links, kind := jsonval.List(d.body["links"]), kindOf(d.body)
	if kind != catalog && kind != collection {
		return nil
	}
	find := func(rel string) int {
		return slices.IndexFunc(links, func(value any) bool { return isPlainLink(jsonval.Object(value), rel) })
	}
	if i := find("data"); i >= 0 && kind == catalog {
		// Outside an API, this relation may lead to anything.
		ref := strings.TrimSuffix(jsonval.Text(jsonval.Object(links[i])["href"]), "/")
		if d.body["conformsTo"] != nil || strings.HasSuffix(ref, "collections") {
			indexes = append(indexes, i)
		}
	}
	if find("item") >= 0 && !t.isServed { // A collection of an API may link to a few of its items only.
		return indexes
	}
	if i := find("items"); i >= 0 {
		indexes = append(indexes, i)
	}
	if i := find("search"); i >= 0 && indexes == nil && find("child") < 0 && d.body["conformsTo"] != nil {
		indexes = append(indexes, i)
	}
	return indexes
}

// isPlainLink says whether a link has a relation, and gives JSON to a GET.
func isPlainLink(link map[string]any, rel string) bool {
	if link["rel"] != rel {
		return false
	}
	kind, method := jsonval.Text(link["type"]), cmp.Or(jsonval.Text(link["method"]), "GET")
	mediaType, _, _ := strings.Cut(kind, ";")
	isJSON := slices.Contains(pageTypes, strings.ToLower(strings.TrimSpace(mediaType)))
	return isJSON && strings.EqualFold(method, "GET") && jsonval.Text(link["href"]) != ""
}

// followPages yields the members of the pages that a link of a catalogue or a collection leads to.
func (c *crawler) followPages(from *document, link int, lister *node, yield func(task) bool) (more bool) {
	rel := "item"
	if jsonval.At(from.body, jsonval.Pointer("links", link, "rel")) == "data" {
		rel = "child"
	}
	ref := jsonval.Text(jsonval.At(from.body, jsonval.Pointer("links", link, "href")))
	if c.pages[c.key(c.space.resolve(from.at, ref))] { // Several catalogues may lead to one list.
		lister.doubtCensus()
		return true
	}
	page, f := c.turnTo(from, link, rel)
	if page == nil {
		lister.doubtCensus()
		return yield(task{finding: &f, lister: lister})
	}
	return c.readPages(page, lister, rel, yield)
}

// turnTo returns the page that a link leads to, or else why there is none.
func (c *crawler) turnTo(from *document, index int, memberRel string) (page *document, f diag.Finding) {
	link := jsonval.Object(jsonval.List(from.body["links"])[index])
	rel, ref := jsonval.Text(link["rel"]), jsonval.Text(link["href"])
	at := c.space.resolve(from.at, ref)
	switch {
	case !isPlainLink(link, rel):
		f = diag.Errorf("link-broken", "", 0, "the %s link is no plain GET of JSON, so later pages were not read", rel)
	case !c.reachable(at) && rel == "next":
		f = diag.Errorf("link-broken", "", 0,
			"the next link %s leaves the server, so later pages were not read", jsonval.Quote(ref))
		f.Hint = unchecked(rel, ref, at).Hint
	case !c.reachable(at):
		f = unchecked(rel, jsonval.Quote(ref), at)
	case !c.visit(at):
		f = diag.Errorf("link-cycle", "", 0,
			"the %s link %s leads to a page that has been read", rel, jsonval.Quote(ref))
	default:
		page = c.read(at)
		switch {
		case page.isAbsent():
			f = broken(rel, c.space.name(at), page.err)
		case page.err != nil:
			return nil, diag.From(page.err, "json-syntax", c.space.name(at))
		case relOfMembers(page.body) != memberRel:
			f = diag.Errorf("link-type", "", 0,
				"the %s link leads to %s, which has no list of %s", rel, c.space.name(at), memberLists[memberRel])
		default:
			c.pages[c.key(at)] = true
			return page, f
		}
	}
	f.File, f.Pointer = c.space.name(from.at), jsonval.Pointer("links", index, "href")
	return nil, f
}

// readPages yields the members of a page and of those that follow it, holding one page at a time.
func (c *crawler) readPages(page *document, lister *node, rel string, yield func(task) bool) (more bool) {
	giveUp := func(f diag.Finding) bool {
		lister.doubtCensus()
		return yield(task{finding: &f, lister: lister})
	}
	c.visit(page.at)
	first := c.space.name(page.at)
	promised, hasPromise := page.body["numberMatched"].(float64)
	found, barren := 0, 0
	for {
		c.pages[c.key(page.at)] = true
		before := len(c.served)
		for _, member := range jsonval.List(page.body[memberLists[rel]]) {
			found++
			if !c.serve(page, jsonval.Object(member), lister, rel, yield) {
				return false
			}
		}
		barren++
		if len(c.served) > before {
			barren = 0
		}
		next := nextLink(page.body)
		if next < 0 {
			break
		}
		if barren == maxBarrenPages {
			return giveUp(diag.Errorf("link-cycle", first, 0, "%d pages in a row bring nothing new", barren))
		}
		var f diag.Finding
		page, f = c.turnTo(page, next, rel)
		if page == nil {
			return giveUp(f)
		}
	}
	// Only a walk that began at the first page can be held to the total.
	if hasPromise && lister != nil && float64(found) < promised {
		f := diag.Warnf("item-count", first, 0, "numberMatched is %.0f, but the pages hold %d", promised, found)
		f.Pointer = "/numberMatched"
		return giveUp(f)
	}
	return true
}

// nextLink returns the index of a page's next link, a plain one if there is any, or -1.
func nextLink(page map[string]any) int {
	links := jsonval.List(page["links"])
	if i := slices.IndexFunc(links, func(link any) bool { return isPlainLink(jsonval.Object(link), "next") }); i >= 0 {
		return i
	}
	return slices.IndexFunc(links, func(link any) bool {
		return jsonval.At(link, "/rel") == "next" && jsonval.Text(jsonval.At(link, "/href")) != ""
	})
}

// serve yields one member of a page, unless a child or item link has already led to it.
func (c *crawler) serve(page *document, body map[string]any, lister *node, rel string, yield func(task) bool) bool {
	id := jsonval.Text(body["id"])
	at := c.placeOf(page, body)
	key := c.key(at + location(" "+id))
	isRepeated := c.served[key]
	c.served[key] = true
	isLinked := c.visited[c.key(at)] && !c.isAnothers(at, body)
	if !isRepeated && (isLinked || rel == "child" && c.collections[id]) {
		return true
	}
	if body == nil {
		body = map[string]any{} // which the schema refuses
	}
	t := task{at: at, document: &document{at: at, body: body}, lister: lister, rel: rel, isServed: true}
	if isRepeated { // It is reported for its id, and what lies below it has been read.
		return yield(t)
	}
	if rel == "child" { // A later collection may have a child link to it.
		c.visit(at)
	}
	return c.descend(t, yield)
}

// isAnothers says whether an address is known to be that of a page, or of a catalogue or collection other than body.
func (c *crawler) isAnothers(at location, body map[string]any) bool {
	id, isTree := c.trees[c.key(at)]
	return c.pages[c.key(at)] || isTree && (kindOf(body) == item || id != jsonval.Text(body["id"]))
}

// placeOf returns the address of a page's member: that of its self link, or else the one that the API should give it.
func (c *crawler) placeOf(page *document, body map[string]any) location {
	id := location(url.PathEscape(jsonval.Text(body["id"])))
	if !page.at.isWeb() {
		return page.at + "#" + id
	}
	if self := c.space.resolve(page.at, firstLink(body, "self")); self != "" && !c.isAnothers(self, body) {
		return self
	}
	list, _, _ := strings.Cut(string(page.at), "?")
	return location(strings.TrimSuffix(list, "/")) + "/" + id
}
