package chart

import (
	"math"

	"github.com/paulmach/orb"
)

// A view is a part of a body, laid flat.
type view struct {
	kind, caption string
	width, height float64   // of the drawing
	window        orb.Bound // in degrees; it may reach past 180°
	pole          float64   // 1 or -1 for a view centred on a pole, else 0
}

const (
	polarReach = 30 // degrees from the pole, in the usual polar views
	polarSide  = 360
	polarRim   = 158 // leaves room for the labels
)

var world = view{
	kind: "world", caption: "Whole body", width: 720, height: 360,
	window: orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}},
}

// polar is an azimuthal equidistant view from above a pole. As on printed
// maps, the prime meridian runs to the bottom from the north pole, and to the
// top from the south pole.
func polar(pole, reach float64) view {
	v := view{kind: "polar", width: polarSide, height: polarSide, pole: pole, window: world.window}
	if pole > 0 {
		v.window.Min[1] = 90 - reach
		v.caption = "North pole, to " + Latitude(90-reach)
	} else {
		v.window.Max[1] = reach - 90
		v.caption = "South pole, to " + Latitude(reach-90)
	}
	return v
}

// closeUp returns a view that a bounding box fills well, unless the view of
// the whole body does that already.
func closeUp(box []float64) (view, bool) {
	const (
		margin      = 1.7
		aroundPoint = 6    // degrees of latitude
		closest     = 1e-5 // coordinates have six decimals
	)
	lon, lat, width, height := measure(box)
	shrink := max(math.Cos(lat*math.Pi/180), 1e-9)
	tall := max(margin*height, margin*width*shrink/2, closest)
	if width == 0 && height == 0 {
		tall = aroundPoint
	}
	wide := 2 * tall / shrink
	if tall <= 70 && math.Abs(lat)+tall/2 <= 90 && (wide <= 60 || math.Abs(lat) < 55) {
		window := orb.Bound{Min: orb.Point{lon - wide/2, lat - tall/2}, Max: orb.Point{lon + wide/2, lat + tall/2}}
		return view{kind: "zoom", caption: "Close-up", width: 720, height: 360, window: window}, true
	}
	reach := 90 - math.Abs(lat) + height/2
	if reach > 50 {
		return view{}, false
	}
	if reach == 0 {
		reach = aroundPoint / 2
	}
	step := roundStep(max(reach, closest) / 3)
	return polar(math.Copysign(1, lat), step*math.Ceil(1.1*reach/step)), true
}

func (v view) project(p orb.Point) orb.Point {
	w := v.window
	if v.pole == 0 {
		x, y := (p[0]-w.Min[0])/(w.Max[0]-w.Min[0]), (w.Max[1]-p[1])/(w.Max[1]-w.Min[1])
		return orb.Point{x * v.width, y * v.height}
	}
	radius := (90 - v.pole*p[1]) / (w.Max[1] - w.Min[1]) * polarRim
	sin, cos := math.Sincos(p[0] * math.Pi / 180)
	return orb.Point{polarSide/2 + radius*sin, polarSide/2 + v.pole*radius*cos}
}

// figure draws the view's ground, what draw adds, and the graticule over both.
func (v view) figure(role, subject string, draw func(*canvas)) Figure {
	var c canvas
	c.open(role, subject+". "+v.caption)
	c.printf(`<svg viewBox="0 0 %g %g">`, v.width, v.height)
	if v.pole == 0 {
		c.printf(`<rect class="ground" width="%g" height="%g"/>`, v.width, v.height)
	} else {
		c.circle("ground", polarRim)
	}
	draw(&c)
	if v.kind == world.kind {
		c.WriteString(worldGraticule)
	} else {
		c.WriteString(v.graticule())
	}
	return Figure{v.kind, v.caption, c.close(), v.window}
}

// worldGraticule is on every product's page, so it is drawn once.
var worldGraticule = world.graticule()

// graticule returns the lines, the end of the drawing, and the labels that lie over it.
func (v view) graticule() string {
	var lines, labels canvas
	if v.pole == 0 {
		v.squareGraticule(&lines, &labels)
	} else {
		v.polarGraticule(&lines, &labels)
	}
	return lines.String() + "</svg>" + labels.String()
}

func (v view) squareGraticule(c, labels *canvas) {
	var lines []byte
	for axis, most := range []float64{7, 5} {
		low, high := v.window.Min[axis], v.window.Max[axis]
		step, labelEvery := roundStep((high-low)/most), 1.0
		if v.kind == world.kind {
			step, labelEvery = 30, float64(2-axis)
		}
		for n := math.Floor(low/step) + 1; n*step < high; n++ {
			at := v.project(orb.Point{n * step, n * step})
			x, y := at[0]/v.width, at[1]/v.height
			if axis == 0 {
				lines = append(lines, "M"+decimal(at[0], 1)+" 0v"+decimal(v.height, 0)...)
			} else {
				lines = append(lines, "M0 "+decimal(at[1], 1)+"h"+decimal(v.width, 0)...)
			}
			switch {
			case math.Mod(n, labelEvery) != 0:
			case axis == 0 && x > 0.08 && x < 0.92:
				labels.text("lon", x, 0.975, Longitude(n*step))
			case axis == 1 && y > 0.06 && y < 0.86:
				labels.text("lat", 0.01, y, Latitude(n*step))
			}
		}
	}
	c.path("grid", lines)
}

func (v view) polarGraticule(c, labels *canvas) {
	reach := v.window.Max[1] - v.window.Min[1]
	step := roundStep(reach / 4)
	for from := step; from < reach-step/4; from += step {
		c.circle("grid", from/reach*polarRim)
		at := v.project(orb.Point{90 + 75*v.pole, v.pole * (90 - from)})
		labels.text("ring", at[0]/polarSide, at[1]/polarSide, Latitude(v.pole*(90-from)))
	}
	p, rim := pen{view: v}, v.pole*(90-reach)
	for lon := 0.0; lon < 180; lon += 30 {
		p.step('M', v.project(orb.Point{lon, rim}))
		p.step('L', v.project(orb.Point{lon + 180, rim}))
	}
	c.path("grid", p.d)
	for _, lon := range []float64{0, 180} {
		at := v.project(orb.Point{lon, v.pole * (90 - 1.09*reach)})
		labels.text("rim", at[0]/polarSide, at[1]/polarSide, Longitude(lon))
	}
	for _, lon := range []float64{-90, 90} {
		at := v.project(orb.Point{lon, v.pole * (90 - 0.78*reach)})
		labels.text("ring", at[0]/polarSide, at[1]/polarSide, Longitude(lon))
	}
}

// circle is centred on a polar view.
func (c *canvas) circle(class string, radius float64) {
	c.printf(`<circle class="%s" cx="%d" cy="%[2]d" r="%s"/>`, class, polarSide/2, decimal(radius, 1))
}
