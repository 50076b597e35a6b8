package chart

import (
	"cmp"
	"html/template"
	"math/bits"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/geo"
)

// Past either limit, a map shows density in place of footprints.
const (
	mostFootprints = 400
	mostPoints     = 20_000
)

// A Coverage gathers the footprints on one body.
type Coverage struct {
	count, wide          int
	extent               geo.Extent
	density, wideDensity density // the wide footprints are counted apart

	// sample holds the footprints whose hash ends in at least rarity zero bits,
	// which is all of them at first. points counts their vertices.
	sample         []*Footprint
	rarity, points int
}

// Len returns how many footprints were added.
func (c *Coverage) Len() int { return c.count }

// BBox returns the smallest box round the footprints, which may cross 180°.
func (c *Coverage) BBox() []float64 { return c.extent.BBox() }

// Add counts a footprint, and takes it over.
func (c *Coverage) Add(f *Footprint) {
	c.count++
	c.extent.Add(f.Box)
	counts := &c.density
	if f.IsWide {
		counts = &c.wideDensity
		c.wide++
	}
	for _, cell := range f.Cells {
		counts[cell]++
	}
	f.Cells = nil
	c.offer(f)
}

// Merge adds all that other holds.
func (c *Coverage) Merge(other *Coverage) {
	c.count += other.count
	c.wide += other.wide
	c.extent.Add(other.extent.BBox())
	for cell, n := range other.density {
		c.density[cell] += n
		c.wideDensity[cell] += other.wideDensity[cell]
	}
	c.thin(max(c.rarity, other.rarity))
	for _, f := range other.sample {
		c.offer(f)
	}
}

func (c *Coverage) offer(f *Footprint) {
	if bits.TrailingZeros64(f.Hash) < c.rarity {
		return
	}
	c.sample, c.points = append(c.sample, f), c.points+f.Points
	for len(c.sample) > mostFootprints || (len(c.sample) > 1 && c.points > mostPoints) {
		c.thin(c.rarity + 1)
	}
}

func (c *Coverage) thin(rarity int) {
	c.rarity, c.points = rarity, 0
	c.sample = slices.DeleteFunc(c.sample, func(f *Footprint) bool { return bits.TrailingZeros64(f.Hash) < rarity })
	for _, f := range c.sample {
		c.points += f.Points
	}
}

// An Atlas is the maps of one body.
type Atlas struct {
	Footprints int
	Unshaded   int // the wide footprints, which would hide the others
	Figures    []Figure
	Legend     []Shade // of a density map; nil where each footprint is drawn
}

// Atlas draws the whole body, both poles and, for a small region, a close-up.
// Each footprint drawn links to url of its page.
func (c *Coverage) Atlas(url func(page string) template.URL) Atlas {
	atlas, counts := Atlas{Footprints: c.count, Unshaded: c.wide}, &c.density
	if c.wide == c.count {
		atlas.Unshaded, counts = 0, &c.wideDensity
	}
	if len(c.sample) < c.count {
		atlas.Legend = counts.legend()
	}
	// Large footprints go underneath, or they would take every click.
	sample := slices.Clone(c.sample)
	slices.SortStableFunc(sample, func(a, b *Footprint) int { return cmp.Compare(b.size(), a.size()) })
	outlines := func(v view) Figure {
		return v.figure("group", "Map of footprints", func(page *canvas) {
			for _, f := range sample {
				var shape canvas
				f.draw(&shape, v, !f.IsWide || atlas.Unshaded == 0)
				if shape.Len() > 0 {
					// The lists hold the same links, and spare the keyboard hundreds of stops.
					page.printf(`<a href="%s" tabindex="-1"><title>%s</title>%s</a>`,
						template.HTMLEscapeString(string(url(f.Page))),
						template.HTMLEscapeString(f.Title), shape.String())
				}
			}
		})
	}
	for _, v := range []view{world, polar(1, polarReach), polar(-1, polarReach)} {
		if atlas.Legend == nil {
			atlas.Figures = append(atlas.Figures, outlines(v))
		} else {
			draw := func(page *canvas) { counts.draw(page, v, atlas.Legend) }
			atlas.Figures = append(atlas.Figures, v.figure("img", "Map of the density of footprints", draw))
		}
	}
	extent := c.extent.BBox()
	onePoint := slices.Equal(extent[:2], extent[2:])
	v, ok := closeUp(extent)
	closerThanPolar := ok && v.window.Max[1]-v.window.Min[1] < polarReach
	if closerThanPolar && !onePoint && len(sample) > 0 {
		if atlas.Legend != nil {
			v.caption += ", with a sample of " + words.GroupedCount(len(sample), "footprint")
		}
		atlas.Figures = append(atlas.Figures, outlines(v))
	}
	return atlas
}

func (f *Footprint) size() float64 {
	_, _, width, height := measure(f.Box)
	return width * height
}
