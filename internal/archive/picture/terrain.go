package picture

import (
	"math"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/archive/raster"
	"github.com/pds3stac/pds3stac/pds3"
)

var (
	heightWords = []string{"HEIGHT", "HEIGHTS", "ELEVATION", "ELEVATIONS", "TOPOGRAPHY", "RADIUS", "DEM", "DTM"}
	lengthUnits = []string{"M", "METER", "METERS", "METRE", "METRES", "KM", "KILOMETER", "KILOMETERS"}
	// otherWords mark the maps that come with terrain models, and hold no heights.
	otherWords = []string{"ERROR", "COUNT", "COUNTS", "SLOPE", "ROUGHNESS", "ORTHO", "ORTHOIMAGE", "ANGLE"}
)

// isTerrain reports whether the label says that an image holds heights.
func isTerrain(r *raster.Raster) bool {
	if r.Bands > 1 || r.Rendered || len(r.Scope) == 0 {
		return false
	}
	own := r.Scope[:1]
	name := raster.Symbol(own, "NAME") + " " + raster.Symbol(own, "IMAGE_VALUE_TYPE")
	if hasWord(name, otherWords) {
		return false
	}
	if hasWord(name, heightWords) {
		return true
	}
	if unit := raster.Symbol(own, "UNIT"); unit != "" {
		return slices.Contains(lengthUnits, unit) && isMap(r.Scope[len(r.Scope)-1])
	}
	hints := raster.Symbol(r.Scope, "PRODUCT_TYPE") + " " + raster.Symbol(own, "NOTE")
	return r.Bits > 8 && hasWord(hints, heightWords) && !hasWord(hints, otherWords)
}

func isMap(o *pds3.Object) bool {
	return strings.Contains(o.Name, "MAP_PROJECTION") || slices.ContainsFunc(o.Objects, isMap)
}

// shade lights a canvas of heights from the upper left. The relief is exaggerated
// until its mean slope is the same in every picture, so that plains show as much
// as mountains do.
func shade(c canvas, heights plane, s stretch, d directions) {
	const meanSlope = 0.3
	total, count := 0.0, 0.0
	for i := 0; i < len(heights.values); i += 7 {
		alongLine, acrossLines := heights.slopes(i%c.width, i/c.width)
		if isFinite(heights.values[i]) {
			total += math.Abs(alongLine) + math.Abs(acrossLines)
			count++
		}
	}
	if total == 0 {
		return
	}
	exaggeration := math.Copysign(meanSlope*count/total, s.high-s.low)
	// Ground that rises to the right, or downward, faces the light.
	sampleSign, lineSign := float64(d.sample.X+d.sample.Y), float64(d.line.X+d.line.Y)
	for y := range c.height {
		for x := range c.width {
			i := y*c.width + x
			if !isFinite(heights.values[i]) {
				continue
			}
			a, b := heights.slopes(x, y)
			a, b = a*exaggeration*sampleSign, b*exaggeration*lineSign
			light := max(0, (1+0.9*(a+b))/math.Sqrt(1+a*a+b*b)) // 1 on level ground
			c.levels[i] = uint8(min(255, (60+0.6*float64(c.levels[i]))*(0.2+0.8*light)))
		}
	}
}

// slopes returns the rise from one pixel to the next, or 0 beside a gap.
func (p plane) slopes(x, y int) (alongLine, acrossLines float64) {
	alongLine = p.values[y*p.width+min(x+1, p.width-1)] - p.values[y*p.width+max(x-1, 0)]
	acrossLines = p.values[min(y+1, p.height-1)*p.width+x] - p.values[max(y-1, 0)*p.width+x]
	if !isFinite(alongLine + acrossLines) {
		return 0, 0
	}
	return alongLine / 2, acrossLines / 2
}
