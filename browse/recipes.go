package browse

import (
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/pds3"
)

// A labelRecipe is a faultless browse label, and the files that it was read from.
type labelRecipe struct {
	record
	names recipe.Names
	files recipe.Digest
}

func (r *labelRecipe) carry(c *codec.Codec) {
	r.names.Carry(c)
	codec.Number(c, &r.files)
	c.Texts(&r.id, &r.dataSets)
	codec.Each(c, &r.sources, c.Text)
	codec.Number(c, &r.line)
	codec.Number(c, &r.declared)
	codec.Each(c, &r.images, func(image *claim) {
		c.Texts(&image.image, &image.label, &image.title)
		c.Int64(&image.size)
		codec.Number(c, &image.width)
		codec.Number(c, &image.height)
	})
}

// recall is [archive.read], but reads only a label whose files have changed.
func (a *archive) recall(f find) *record {
	book, key := a.fsys.Recipes, recipe.Key("browse label", f.label)
	if book == nil || f.err != nil || a.fsys.CheckBrowse != nil {
		return a.read(f)
	}
	known := new(labelRecipe)
	if page := book.Get(key, known.carry); page != nil && known.files == book.Files(known.names) {
		book.Keep(page)
		// Of a label that has images, nothing more is asked than whether it could be read.
		known.path, known.label = f.label, new(pds3.Label)
		return &known.record
	}

	r := a.read(f)
	if r.label == nil || len(r.images) == 0 || len(r.findings) > 0 || !a.fsys.AreStamped(r.path) {
		return r
	}
	made := labelRecipe{record: *r}
	made.names.AddLabel(r.label)
	made.names.Add(r.id) // An image may be named after it.
	for _, image := range r.images {
		if !a.fsys.AreStamped(image.image) {
			return r
		}
		made.names.Add(image.image)
	}
	made.names.Compact()
	made.files = book.Files(made.names)
	book.Put(key, made.carry)
	return r
}

// recallHeader is [Image.readHeader], but reads only an image that has changed.
func (a *archive) recallHeader(i *Image) error {
	book := a.fsys.Recipes
	if book == nil || !a.fsys.AreStamped(i.Path) {
		return i.readHeader(a.fsys)
	}
	var names recipe.Names
	names.Add(i.Path)
	key := recipe.Key("image header", i.Path)
	key.Add(book.Files(names))
	carry := func(c *codec.Codec) {
		c.Text(&i.MediaType)
		codec.Number(c, &i.Width)
		codec.Number(c, &i.Height)
	}
	if page := book.Get(key, carry); page != nil {
		book.Keep(page)
		return nil
	}
	err := i.readHeader(a.fsys)
	if err == nil {
		book.Put(key, carry)
	}
	return err
}
