package stacout

import (
	"fmt"
	"path"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
)

var _ convert.PictureSink = (*Tree)(nil)

// KeepPicture implements [convert.PictureSink]. The picture is published under its
// collection's folder for as long as an item or the collection has the href.
func (t *Tree) KeepPicture(collection, name string, data []byte) (href string, err error) {
	target := layout.PicturePath(collection, name)
	if name != layout.PictureName(data, path.Ext(name)) || !layout.IsPicture(target) {
		return "", fmt.Errorf("%q is not the name that a job gives this picture", name)
	}
	return t.store.URL(target), t.store.KeepPicture(name, data)
}

// FindPicture implements [convert.PictureSink].
func (t *Tree) FindPicture(collection, name string) (href string, ok bool) {
	target := layout.PicturePath(collection, name)
	return t.store.URL(target), layout.IsPicture(target) && t.store.HasPicture(target)
}
