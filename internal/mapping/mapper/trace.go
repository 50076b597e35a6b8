package mapper

import (
	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/archive/source"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/codec"
)

// A Trace is what mapping a product took from beyond the product itself, and what it
// adds to the knowledge of its data set. [Mapper.Recall] uses it in place of the mapping.
type Trace struct {
	Closure Closure // also of a product that is rejected

	images       recipe.Digest // with the findings about them
	surroundings recipe.Digest // the catalog files and the geometry indexes
	readsRelease bool          // it asked a catalog file for a keyword of [recipe.OfRelease]

	dataSetName string // "" if a catalog file gives one
	traits      [len(traitFields)]string
	assets      []string // the keys of its usual assets
	rulesMet    []bool   // by position in dataSet.watched
}

// Carry packs or unpacks the trace.
func (t *Trace) Carry(c *codec.Codec) {
	t.Closure.carry(c)
	codec.Number(c, &t.images)
	codec.Number(c, &t.surroundings)
	c.Bool(&t.readsRelease)
	c.Text(&t.dataSetName)
	for i := range t.traits {
		c.Text(&t.traits[i])
	}
	codec.Each(c, &t.assets, c.Text)
	codec.Each(c, &t.rulesMet, c.Bool)
}

// Holds reports whether a product whose own files and rows have not changed would be
// mapped as it was when it left that trace. Its label need only be a sketch.
func (m *Mapper) Holds(p *volume.Product, t *Trace) bool {
	d := m.dataSet(p.DataSetID())
	if d.DataSet == nil || t.surroundings != m.surroundingsOf(p, t.readsRelease) {
		return false
	}
	_, images := m.imagesOf(p, d, func(diag.Finding) {})
	return images == t.images && len(t.rulesMet) == len(d.watched())
}

// Recall counts in a product for which [Mapper.Holds] is true, as mapping it would.
func (m *Mapper) Recall(p *volume.Product, t *Trace) {
	d := m.dataSet(p.DataSetID())
	d.noteRulesMet(t)
	d.noteTraits(t)
}

func (m *Mapper) surroundingsOf(p *volume.Product, withRelease bool) recipe.Digest {
	d := m.options.Footprints.Digest(p)
	d.Add(m.catalogs.Digest(withRelease))
	return d
}

// Images returns the browse images that [Mapper.Item] gives a product, of which a sketch will do.
func (m *Mapper) Images(p *volume.Product, report diag.Reporter) []browse.Image {
	dataSet := p.DataSetID()
	if !p.Unreadable { // An unreadable one must not add a data set to the mapper.
		dataSet = m.dataSet(dataSet).statedID()
	}
	return source.Images(m.options.Browse, p, dataSet, report)
}

// imagesOf returns a product's browse images, and a digest of them and of the findings.
func (m *Mapper) imagesOf(p *volume.Product, of *dataSet, report diag.Reporter) (_ []browse.Image, d recipe.Digest) {
	images := source.Images(m.options.Browse, p, of.statedID(), func(f diag.Finding) {
		d.Texts(f.Code, f.File, f.Message)
		d.Number(int64(f.Line))
		report(f)
	})
	for _, i := range images {
		d.Texts(i.Path, i.Label, i.MediaType, i.Title, string(i.Usage))
		d.Flags(i.Postcard, i.OnDisk)
		d.Number(i.Size)
		d.Number(int64(i.Width))
		d.Number(int64(i.Height))
	}
	return images, d
}
