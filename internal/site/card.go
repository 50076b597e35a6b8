package site

import (
	"html/template"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// largestPopup is how many pictures a list holds for one product. A larger
// gallery is only on the product's page.
const largestPopup = 24

// A card is a product in a list. Its URLs count from its collection's folder.
type card struct {
	link
	Anchor, ID, Summary, When, Where string
	Pictures                         []picture
	Closure                          closure
	IsEarlier                        bool

	thumbnail *picture // stands in for a large postcard
	source    string
}

// anchorOf names a product's card in its list, by the digest that ends the name of its page.
func anchorOf(page string) string {
	return "p" + strings.TrimSuffix(page[strings.LastIndexByte(page, '-')+1:], path.Ext(page))
}

// cardTime says when a product starts. A stand-in is given to the day only.
func cardTime(start time.Time, isStandIn bool) string {
	if isStandIn {
		return start.Format(time.DateOnly) + " (stand-in)"
	}
	return start.Format("2006-01-02 15:04")
}

// postcard returns the picture that stands for the product, or nil.
func (c *card) postcard() *picture {
	if c.thumbnail != nil || len(c.Pictures) == 0 || !c.Pictures[0].Showable {
		return c.thumbnail
	}
	return &c.Pictures[0]
}

// hasSecondary reports whether there is more to see than the postcard.
func (c *card) hasSecondary() bool { return len(c.Pictures) > 1 }

// hasPopup reports whether the gallery opens over the list.
func (c *card) hasPopup() bool { return c.hasSecondary() && len(c.Pictures) <= largestPopup }

func (c *card) hasRemoteImage() bool {
	return slices.ContainsFunc(c.Pictures, func(p picture) bool { return p.Host != "" })
}

// hasOutsideImage reports whether an image is a file outside the catalogue's folder.
func (c *card) hasOutsideImage() bool {
	return slices.ContainsFunc(c.Pictures, func(p picture) bool {
		name, isRelative := published.Resolve(c.source, p.Href)
		return p.Showable && isRelative && !filepath.IsLocal(name)
	})
}

// cards are products on one page.
type cards []*card

// isPictured reports whether any of the products has a browse product.
func (list cards) isPictured() bool {
	return slices.ContainsFunc(list, func(c *card) bool { return len(c.Pictures) > 0 })
}

// A deck is some cards, rendered for any page in their collection's folder.
type deck struct {
	HTML         template.HTML
	Count        int
	RemoteImages bool
}

func (list cards) deck() deck {
	return deck{list.html(), len(list), slices.ContainsFunc(list, (*card).hasRemoteImage)}
}

// A cover is a product's postcard that stands for its collection.
type cover struct {
	Picture picture
	Source  string // the item, from which the picture's href counts
}

// cover returns the first postcard, or nil.
func (list cards) cover() *cover {
	for _, c := range list {
		if c.postcard() != nil {
			return &cover{*c.postcard(), c.source}
		}
	}
	return nil
}
