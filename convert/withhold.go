package convert

import (
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/stac"
)

// A clearance says what may be shown of a product. The zero value allows everything.
type clearance struct {
	closed closedFiles
	opens  time.Time // when its own files do; zero if they are open

	// The clearance holds for as long as these files are in this state.
	files []recipe.Digest
	state recipe.Digest
}

func (c *clearance) carry(k *codec.Codec) {
	codec.Each(k, &c.files, func(key *recipe.Digest) { codec.Number(k, key) })
	codec.Number(k, &c.state)
}

// clear works out a product's clearance. One whose data file is also that of a closed
// product shows nothing either.
func (r *run) clear(closed closedFiles, reading *pipeline.Reading, p *volume.Product, item *stac.Item) clearance {
	if closed == nil {
		return clearance{}
	}
	c := clearance{closed: closed, files: []recipe.Digest{pathKey(p.Path)}}
	for _, file := range p.Files {
		c.files = append(c.files, pathKey(file.Path))
	}
	if field.IsClosed(item.Properties, r.asOf) {
		c.opens, _ = field.OpensAt(item.Properties)
	}
	for _, key := range c.files {
		c.opens = field.Later(c.opens, closed[key])
	}
	for _, image := range reading.Images(p) {
		c.files = append(c.files, pathKey(image.Path))
	}
	c.state = closed.stateOf(c.files)
	return c
}

func (c clearance) showsNothing() bool { return !c.opens.IsZero() }

// openImages leaves out the images that a closed product has too.
func (c clearance) openImages(images []browse.Image) []browse.Image {
	if len(c.closed) == 0 {
		return images
	}
	isClosed := func(image browse.Image) bool { return !c.closed[pathKey(image.Path)].IsZero() }
	return slices.DeleteFunc(slices.Clone(images), isClosed)
}

// markImages gives a closed browse image the date at which it opens, which keeps it from
// being copied or shown. Where nothing is copied, the item's own date may say enough.
func (c clearance) markImages(item *stac.Item, areCopied bool) {
	if c.closed == nil {
		return
	}
	itemOpens, _ := field.OpensAt(item.Properties)
	for _, asset := range item.Assets {
		if asset.Extra[field.BrowseUsage] == nil {
			continue
		}
		opens := field.Later(c.opens, c.closed[pathKey(href.Unescape(asset.Href))])
		if !opens.IsZero() && (areCopied || opens.After(itemOpens)) {
			asset.Extra[field.ProprietaryUntil] = opens.Format(time.RFC3339Nano)
		}
	}
}
