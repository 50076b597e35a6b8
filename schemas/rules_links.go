package schemas

import (
	"net/url"
	"slices"
	"strings"
	"unicode"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
)

// singleRels are the relations that lead to one place only.
var singleRels = [...]string{"self", "root", "parent", "collection"}

func (c *check) links() {
	var firstHrefs [len(singleRels)]string
	for i, value := range jsonval.List(c.doc["links"]) {
		link := jsonval.Object(value)
		rel, href, kind := jsonval.Text(link["rel"]), jsonval.Text(link["href"]), jsonval.Text(link["type"])
		at := func() string { return jsonval.Pointer("links", i) }
		c.checksum(link, at)
		if rel == "self" && href != "" && !hasScheme(href) {
			c.add(at()+"/href", diag.Errorf("href-relative", "", 0,
				"a self link must be an absolute URL, not %s", show(href)).
				WithHint("give the address where the file is published, or leave the link out"))
		}
		single := slices.Index(singleRels[:], rel)
		mayBeTemplate := single < 0 && rel != "child" && rel != "item"
		c.href(href, mayBeTemplate, at)

		leadsToJSON := kind == "" || strings.Contains(kind, "json")
		if single < 0 || !leadsToJSON {
			continue
		}
		if first := firstHrefs[single]; first == "" {
			firstHrefs[single] = href
		} else if strings.TrimPrefix(first, "./") != strings.TrimPrefix(href, "./") {
			c.add(at(), diag.Errorf("link-conflict", "", 0,
				"two %s links lead to different places: %s and %s", rel, show(first), show(href)))
		}
	}
}

// href checks that a reference is an IRI or, where allowed, a template of one.
func (c *check) href(href string, template bool, at place) {
	for i, r := range href {
		if '-' <= r && r <= '9' || 'A' <= r && r <= 'Z' || 'a' <= r && r <= 'z' { // nearly all of an href
			continue
		}
		var bad bool
		switch r {
		case ' ', '"', '<', '>', '\\', '^', '`', '|':
			bad = true
		case '{', '}':
			bad = !template
		case '%':
			_, err := url.PathUnescape(href[i:min(i+3, len(href))])
			bad = err != nil
		default:
			bad = unicode.IsControl(r)
		}
		if bad {
			c.add(at()+"/href", diag.Errorf("href-encoding", "", 0,
				"href %s holds %q, which must be written %s", show(href), r, url.PathEscape(string(r))))
			return
		}
	}
}

func (c *check) providers(fields map[string]any, pointer string) {
	for i, provider := range jsonval.List(fields["providers"]) {
		if address, ok := jsonval.Object(provider)["url"].(string); ok && !hasScheme(address) {
			c.add(pointer+jsonval.Pointer("providers", i, "url"),
				diag.Errorf("href-relative", "", 0, "a provider's url must be an absolute URL, not %s", show(address)))
		}
	}
}

func hasScheme(ref string) bool {
	end := strings.IndexAny(ref, ":/?#")
	return end > 0 && ref[end] == ':'
}
