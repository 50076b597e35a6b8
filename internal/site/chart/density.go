package chart

import (
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/base/words"
)

const (
	cellSize = 3 // degrees; it divides polarReach
	columns  = 360 / cellSize
	rows     = 180 / cellSize
	shades   = 5
)

// A density counts the footprints that touch each cell, from the south-west.
type density [rows * columns]uint32

func column(lon float64) int { return min(int((lon+180)/cellSize), columns-1) }
func row(lat float64) int    { return min(int((lat+90)/cellSize), rows-1) }

// cellsOf returns the cells that parts pass through or cover, once each.
func cellsOf(parts []Part) (cells []uint16) {
	add := func(r, c int) {
		if cell := uint16(r*columns + c); len(cells) == 0 || cells[len(cells)-1] != cell {
			cells = append(cells, cell)
		}
	}
	for _, part := range parts {
		for _, path := range part.Paths {
			for i, to := range path {
				from := path[max(i-1, 0)]
				steps := max(1, math.Ceil(2*max(math.Abs(to[0]-from[0]), math.Abs(to[1]-from[1]))/cellSize))
				for step := 1.0; step <= steps; step++ {
					at := between(from, to, step/steps)
					add(row(at[1]), column(at[0]))
				}
			}
		}
		if !part.IsArea {
			continue
		}
		bound := part.Paths[0].Bound()
		for r := row(bound.Min[1]); r <= row(bound.Max[1]); r++ {
			for xs := part.crossings((float64(r)+0.5)*cellSize - 90); len(xs) >= 2; xs = xs[2:] {
				for c := column(xs[0]); c <= column(xs[1]); c++ {
					add(r, c)
				}
			}
		}
	}
	slices.Sort(cells)
	return slices.Compact(cells)
}

// crossings returns where the part's edges cross a parallel, from the west.
func (p Part) crossings(lat float64) (lons []float64) {
	for _, path := range p.Paths {
		for i := 1; i < len(path); i++ {
			if a, b := path[i-1], path[i]; (a[1] < lat) != (b[1] < lat) {
				lons = append(lons, between(a, b, (lat-a[1])/(b[1]-a[1]))[0])
			}
		}
	}
	slices.Sort(lons)
	return lons
}

// A Shade is a class of cells in a legend.
type Shade struct {
	Class, Range string
	most         uint32
}

// legend divides the counts into classes that grow by a constant factor.
func (d *density) legend() (legend []Shade) {
	least, most := uint32(math.MaxUint32), slices.Max(d[:])
	for _, n := range d {
		if n > 0 {
			least = min(least, n)
		}
	}
	from := least
	for shade := 1; shade <= shades; shade++ {
		to := uint32(math.Round(float64(least) * math.Pow(float64(most)/float64(least), float64(shade)/shades)))
		if to < from {
			continue
		}
		text := words.Grouped(int(from))
		if to > from {
			text += "–" + words.Grouped(int(to))
		}
		legend = append(legend, Shade{"shade" + strconv.Itoa(shade), text, to})
		from = to + 1
	}
	return legend
}

// draw paints the cells in a view, joining neighbours of one shade.
func (d *density) draw(c *canvas, v view, legend []Shade) {
	pens := make([]pen, len(legend))
	shadeOf := func(r, col int) int {
		if n := d[r*columns+col]; n > 0 {
			return slices.IndexFunc(legend, func(s Shade) bool { return n <= s.most })
		}
		return -1
	}
	for r := range rows {
		south := float64(r*cellSize - 90)
		if south < v.window.Min[1] || south >= v.window.Max[1] {
			continue
		}
		for start, end := 0, 0; start < columns; start = end {
			shade := shadeOf(r, start)
			for end = start + 1; end < columns && shadeOf(r, end) == shade; {
				end++
			}
			if shade >= 0 {
				pens[shade].cell(v, orb.Bound{
					Min: orb.Point{float64(start*cellSize - 180), south},
					Max: orb.Point{float64(end*cellSize - 180), south + cellSize},
				})
			}
		}
	}
	for i, shade := range legend {
		c.path(shade.Class, pens[i].d)
	}
}

func (p *pen) cell(v view, cell orb.Bound) {
	p.view = v
	if v.pole != 0 {
		p.trace(orb.LineString(cell.ToRing())[:4], false)
		return
	}
	from, to := v.project(cell.Min), v.project(cell.Max)
	p.step('M', from)
	p.d = append(p.d, "H"+decimal(to[0], 0)+"V"+decimal(to[1], 0)+"H"+decimal(from[0], 0)...)
}
