package process

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/stac"
)

// labelKey is the key of the asset that is a detached label.
const labelKey = "label"

// A product is an item that was read from a catalogue.
type product struct {
	*published.Item
	fullID     string
	collection *published.Collection
	dir        string // the catalogue's folder, absolute
}

func readProduct(catalog *published.Catalog, found *index.Product) (*product, error) {
	item, err := catalog.Item(found.Path)
	if err != nil {
		return nil, err
	}
	holdsIt := func(c *published.Collection) bool { return c.Path == found.DataSet.Path }
	collection := catalog.Collections[slices.IndexFunc(catalog.Collections, holdsIt)]
	return &product{item, found.FullID(), collection, catalog.Dir}, nil
}

// assetFor returns the asset that a placeholder stands for, or the zero value. Where a
// product has no detached label, its label is in the first data file.
func (p *product) assetFor(placeholder string) stac.Asset {
	if label, ok := p.Assets[labelKey]; ok && placeholder == config.LabelPlaceholder {
		return label
	}
	return published.Asset(p.Assets, "data")
}

// readable returns the assets to which a command gets by the label: that, the data and the format files.
func (p *product) readable() (assets []stac.Asset) {
	for _, key := range published.AssetKeys(p.Assets) {
		asset := p.Assets[key]
		if key == labelKey || published.IsFormatKey(key) || slices.Contains(asset.Roles, "data") {
			assets = append(assets, asset)
		}
	}
	return assets
}

// locate returns the path that an href leads to, unless it is a URL. It may climb out of the
// catalogue's folder as it really lies or, if a link leads there, as it was named.
func (p *product) locate(ref string) (file string, isOnDisk bool) {
	name, isOnDisk := published.Resolve(p.Path, ref)
	realDir, _ := filepath.EvalSymlinks(p.dir)
	file = filepath.Join(cmp.Or(realDir, p.dir), filepath.FromSlash(name))
	if _, err := os.Stat(file); errors.Is(err, fs.ErrNotExist) {
		file = filepath.Join(p.dir, filepath.FromSlash(name))
	}
	return file, isOnDisk
}
