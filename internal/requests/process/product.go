package process

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/storage"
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

// fileFor returns the absolute path that a placeholder stands for. Where a product
// has no detached label, its label is in the first data file.
func (p *product) fileFor(placeholder string) (string, error) {
	asset := published.Asset(p.Assets, "data")
	if label, ok := p.Assets[labelKey]; ok && placeholder == config.LabelPlaceholder {
		asset = label
	}
	refuse := func(problem, hint string) error {
		return refusal{diag.Errorf("process-file-unavailable", "", 0, "the file for %s of %s %s",
			placeholder, p.fullID, problem).WithHint(hint)}
	}
	file, isLocal := p.locate(asset)
	switch {
	case asset.Href == "":
		return "", refuse("is not among its assets", "choose a product that has a data file")
	case asset.Extra.String(field.Member) != "":
		return "", refuse("lies in a bundle", "the archive must unpack the bundle, and convert its folder")
	case !isLocal:
		return "", refuse("has a URL, not a path on this machine",
			"the archive must process from a catalogue of its local files, converted without --asset-base")
	}
	info, err := os.Stat(file)
	switch {
	case err != nil:
		return "", refuse("cannot be read: "+storage.Cause(err).Error(),
			"the archive must put the file back, or convert again if it has moved")
	case !info.Mode().IsRegular():
		return "", refuse("is not a plain file", "the archive must put the file back")
	}
	return file, nil
}

// locate returns the path of an asset whose href is one. The href may climb out of the
// catalogue's folder as it really lies or, if a link leads there, as it was named.
func (p *product) locate(asset stac.Asset) (file string, isLocal bool) {
	name, isLocal := published.Resolve(p.Path, asset.Href)
	realDir, _ := filepath.EvalSymlinks(p.dir)
	file = filepath.Join(cmp.Or(realDir, p.dir), filepath.FromSlash(name))
	if _, err := os.Stat(file); errors.Is(err, fs.ErrNotExist) {
		file = filepath.Join(p.dir, filepath.FromSlash(name))
	}
	return file, isLocal
}

// ownFiles returns the paths of the label and of all the data, to which a command gets by the label.
func (p *product) ownFiles() (files []string) {
	for key, asset := range p.Assets {
		if key != labelKey && !slices.Contains(asset.Roles, "data") {
			continue
		}
		if file, isLocal := p.locate(asset); isLocal && asset.Extra.String(field.Member) == "" {
			files = append(files, file)
		}
	}
	return files
}
