package site

import (
	"cmp"
	"html/template"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// structural are the relations that the pages' own navigation stands for.
var structural = []string{"root", "parent", "child", "item", "collection", "self"}

const latestVersion = "latest-version"

// toProducts are the relations that lead from one product to another.
var toProducts = []string{"derived_from", "predecessor-version", "successor-version", latestVersion}

var relations = map[string]string{
	"describedby": "", "derived_from": "Derived from", "cite-as": "Cite as", "license": "Licence",
	"predecessor-version": "Previous version", "successor-version": "Next version", latestVersion: "Latest version",
}

// related lists a document's other links. One to a product in the catalogue leads to that product's page.
func (b *builder) related(l linker, links []stac.Link) (related []download) {
	for _, each := range links {
		if slices.Contains(structural, each.Rel) {
			continue
		}
		about, known := relations[each.Rel]
		if !known {
			about = field.Heading(each.Rel)
		}
		related = append(related, download{link: b.follow(l, each), About: about})
	}
	return related
}

func (b *builder) follow(l linker, to stac.Link) link {
	name, isRelative := published.Resolve(l.source, to.Href)
	if !isRelative {
		return link{cmp.Or(to.Title, to.Href), l.resolve(to.Href)}
	}
	text := cmp.Or(to.Title, path.Base(name))
	if item := linkedItem(l.source, to); item != "" && b.exists(item) {
		return link{strings.TrimSuffix(text, ".json"), l.to(productPage(item))}
	}
	return link{text, l.resolve(to.Href)}
}

// latest leads from an earlier version of a product to the latest. It is "" if the item names none.
func (b *builder) latest(l linker, links []stac.Link) template.URL {
	i := slices.IndexFunc(links, func(each stac.Link) bool { return each.Rel == latestVersion })
	if i < 0 {
		return ""
	}
	return b.follow(l, links[i]).URL
}

// linkedItem returns the path of the item that a link in the file source would lead to, or "".
func linkedItem(source string, to stac.Link) string {
	if !slices.Contains(toProducts, to.Rel) {
		return ""
	}
	name, isRelative := published.Resolve(source, to.Href)
	if !isRelative || path.Ext(name) != ".json" || !filepath.IsLocal(name) {
		return ""
	}
	if base := path.Base(name); base == "collection.json" || base == published.RootFile {
		return ""
	}
	return name
}

func (b *builder) exists(name string) bool {
	_, err := os.Stat(b.out.file(name))
	return err == nil
}
