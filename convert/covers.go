package convert

import (
	"context"
	"errors"
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/picture"
	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/stac"
)

// A cover is the picture that an item offers for its collection.
type cover struct {
	href, mediaType, title string // href is "" if there is none
	roles                  []string
	size                   int64

	isPostcard bool // the picture is still to be made, of the file at href
	inDoubt    bool // a source failed to give a picture, and may give one next time
}

func coverOf(asset stac.Asset) cover {
	size, _ := asset.Extra.Number(field.FileSize)
	return cover{href: asset.Href, mediaType: asset.Type, title: asset.Title, roles: asset.Roles, size: int64(size)}
}

func (c cover) asset() stac.Asset {
	return stac.Asset{
		Href: c.href, Type: c.mediaType, Title: c.title, Roles: c.roles, Extra: stac.Fields{field.FileSize: c.size},
	}
}

func (c *cover) carry(k *codec.Codec) {
	k.Texts(&c.href, &c.mediaType, &c.title)
	codec.Each(k, &c.roles, k.Text)
	k.Int64(&c.size)
	k.Bool(&c.isPostcard)
}

// offer notes the cover of an item that the sink has accepted.
func (i *illustrator) offer(collection string, c cover) {
	if c.href == "" {
		return
	}
	i.mu.Lock()
	defer i.mu.Unlock()
	if best, ok := i.covers[collection]; !ok || plan.CompareCovers(c.asset(), best.asset()) > 0 {
		i.covers[collection] = c
	}
}

// addCovers gives each collection the best picture of its items on this volume.
func (i *illustrator) addCovers(ctx context.Context, collections []*stac.Collection, report diag.Reporter) error {
	if i == nil {
		return nil
	}
	for _, c := range collections {
		if err := i.addCover(ctx, c, report); err != nil {
			return err
		}
	}
	return nil
}

func (i *illustrator) addCover(ctx context.Context, c *stac.Collection, report diag.Reporter) error {
	best, ok := i.covers[c.ID]
	if _, isConfigured := c.Assets[layout.ThumbnailKey]; isConfigured || !ok {
		return nil
	}
	asset := best.asset()
	if best.isPostcard {
		var err error
		asset, err = i.thumbnail(ctx, c.ID, picture.Source{Files: []string{best.href}, Title: best.title})
		if finding, ok := errors.AsType[diag.Finding](err); ok && ctx.Err() == nil {
			report(finding)
			return nil
		}
		if err != nil {
			return err
		}
	}
	// One product's picture is no overview of the collection's extent.
	isOverview := func(role string) bool { return role == "overview" }
	asset.Roles = slices.DeleteFunc(slices.Clone(asset.Roles), isOverview)
	if c.Assets == nil {
		c.Assets = map[string]stac.Asset{}
	}
	c.Assets[layout.ThumbnailKey] = asset
	return nil
}
