// Package sitefile holds what the server shares with the static site: the names
// of the site's files, its look and its wording.
// Names are slash paths from the catalogue's folder.
package sitefile

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"path"
	"strings"

	"github.com/pds3stac/pds3stac/stac"
)

// The site is one page and one folder.
const (
	Home       = "index.html"
	Dir        = "site"
	ProductDir = Dir + "/products/"
	Search     = Dir + "/search.html"
)

// Style is the style sheet of every page. It expects [Icon] beside it, as icon.svg.
//
//go:embed style.css
var Style string

// Icon is the site's icon, as SVG.
//
//go:embed icon.svg
var Icon string

// ServedName is a script that every page loads. The site's own file of that name does
// nothing. A server that has PDAP and the STAC API answers with [Served] in its place.
const ServedName = Dir + "/served.js"

// Served is the script that adds links to the PDAP form and the STAC API to a page.
//
//go:embed served.js
var Served string

// Product returns the page of an item. It depends on the item's path alone, so it
// lasts as long as that does.
func Product(item string) string {
	sum := sha256.Sum256([]byte(item))
	name := Slug(strings.TrimSuffix(path.Base(item), ".json"), item)
	return ProductDir + hex.EncodeToString(sum[:1]) + "/" + name + ".html"
}

// Collection returns the page of the collection that has this id and lies at this path.
func Collection(id, source string) string {
	return Dir + "/collections/" + Slug(id, source) + "/index.html"
}

// Title is what a page calls a catalogue or a collection.
func Title(c *stac.Catalog) string { return cmp.Or(c.Title, c.ID) }

// Slug makes a file name that is safe on any system, whatever the text and its
// letter case. The digest of the source file's path tells equal names apart.
func Slug(text, source string) string {
	const longest = 60
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9') && r != '_'
	})
	name := cmp.Or(strings.Join(words, "-"), "x")
	sum := sha256.Sum256([]byte(source))
	return name[:min(len(name), longest)] + "-" + hex.EncodeToString(sum[1:6])
}
