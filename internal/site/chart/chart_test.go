package chart

import (
	"fmt"
	"html/template"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
)

func box(west, south, east, north float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToPolygon()
}

func footprint(g orb.Geometry) *Footprint { return NewFootprint(g, "title", "page", 1) }

func asURL(page string) template.URL { return template.URL(page) }

// drawn returns the points of a figure's path of one class, and how many strokes it has.
func drawn(f Figure, class string) (points orb.MultiPoint, strokes int) {
	pattern := regexp.MustCompile(`class="[^"]*` + class + `[^"]*" d="([^"]*)"`)
	for _, path := range pattern.FindAllStringSubmatch(string(f.SVG), -1) {
		strokes += strings.Count(path[1], "M")
		for _, pair := range regexp.MustCompile(`[ML]([-\d.]+) ([-\d.]+)`).FindAllStringSubmatch(path[1], -1) {
			x, _ := strconv.ParseFloat(pair[1], 64)
			y, _ := strconv.ParseFloat(pair[2], 64)
			points = append(points, orb.Point{x, y})
		}
	}
	return points, strokes
}

func TestProjections(t *testing.T) {
	for _, c := range []struct {
		view     view
		at, want orb.Point
	}{
		{world, orb.Point{-180, 90}, orb.Point{0, 0}},
		{world, orb.Point{90, -45}, orb.Point{540, 270}},
		{polar(1, 30), orb.Point{77, 90}, orb.Point{180, 180}},
		{polar(1, 30), orb.Point{0, 60}, orb.Point{180, 180 + polarRim}},
		{polar(1, 30), orb.Point{90, 75}, orb.Point{180 + polarRim/2, 180}},
		{polar(-1, 30), orb.Point{0, -60}, orb.Point{180, 180 - polarRim}},
		{polar(-1, 30), orb.Point{90, -60}, orb.Point{180 + polarRim, 180}},
	} {
		if got := c.view.project(c.at); math.Hypot(got[0]-c.want[0], got[1]-c.want[1]) > 1e-9 {
			t.Errorf("%s: %v is drawn at %v, want %v", c.view.caption, c.at, got, c.want)
		}
	}
}

func TestFirstFigureShowsTheFootprintLarge(t *testing.T) {
	for name, c := range map[string]struct {
		geometry     orb.Geometry
		kind, centre string
	}{
		"a metre":        {box(10, 20, 10.00002, 20.00002), "zoom", "20°N 10°E"},
		"across 180":     {orb.MultiPolygon{box(178, -5, 180, -1), box(-180, -5, -176, -1)}, "zoom", "3°S 179°W"},
		"beside a pole":  {box(10, 88, 10.5, 88.02), "zoom", "88°N 10.3°E"},
		"a small cap":    {box(-180, 89.99, 180, 90), "polar", "North pole"},
		"a southern cap": {box(-180, -90, 180, -65), "polar", "South pole"},
		"a track":        {orb.LineString{{0, 0}, {1, 9}}, "zoom", "4.5°N 0.5°E"},
		"a band":         {box(-180, -10, 180, 30), "world", "10°S to 30°N"},
		"global":         {box(-180, -90, 180, 90), "world", "Global"},
	} {
		f := footprint(c.geometry)
		first := f.Figures()[0]
		points, _ := drawn(first, "edge")
		b := points.Bound()
		if first.Kind != c.kind || Centre(f.Box) != c.centre || max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1]) < 150 ||
			b.Min[0] < 0 || b.Max[0] > 720 || b.Min[1] < 0 || b.Max[1] > 360 {
			t.Errorf("%s: at %s, drawn over %v in a %s view", name, Centre(f.Box), b, first.Kind)
		}
	}
}

func TestCutsAreNotOutlined(t *testing.T) {
	var coverage Coverage
	coverage.Add(footprint(box(-180, 75, 180, 90)))
	figures := coverage.Atlas(asURL).Figures
	points, strokes := drawn(figures[1], "edge")
	for _, p := range points {
		if r := math.Hypot(p[0]-180, p[1]-180); math.Abs(r-polarRim/2) > 0.1 {
			t.Fatalf("a cap's outline leaves its circle at %v", p)
		}
	}
	if south, _ := drawn(figures[2], "edge"); strokes != 1 || len(points) < 60 || len(south) > 0 {
		t.Errorf("%d strokes of %d points in the north, %d points in the south", strokes, len(points), len(south))
	}
	across := footprint(orb.MultiPolygon{box(178, 0, 180, 4), box(-180, 0, -178, 4)}).Figures()[0]
	fill, outline, _ := strings.Cut(string(across.SVG), `class="edge"`)
	meridian := regexp.MustCompile(`[ML]360 [\d.]+L360 `)
	if !meridian.MatchString(fill) || meridian.MatchString(outline) {
		t.Errorf("180°, at x = 360, should bound the fill and not be outlined: %s", across.SVG)
	}
}

func TestPointsAndOddGeometries(t *testing.T) {
	for _, g := range []orb.Geometry{
		orb.Point{180, 0}, orb.Point{0, 90}, orb.Point{5, -89.9}, orb.Polygon{{{1, 1}}},
		orb.Polygon{box(1, 1, 1, 1)[0], {}}, orb.Collection{orb.MultiPoint{{3, 4}}},
	} {
		for _, figure := range footprint(g).Figures() {
			if dots, _ := drawn(figure, "dot"); len(dots) != 1 || strings.Contains(string(figure.SVG), "NaN") {
				t.Errorf("%v: %s", g, figure.SVG)
			}
		}
	}
	for _, g := range []orb.Geometry{
		nil, orb.Polygon{}, orb.Polygon{{}}, orb.LineString{}, orb.Point{1e300, 0}, orb.Point{0, 91},
	} {
		if footprint(g) != nil {
			t.Errorf("%v is drawn", g)
		}
	}
}

func TestCells(t *testing.T) {
	for _, c := range []struct {
		geometry orb.Geometry
		want     int
	}{
		{orb.Point{180, 90}, 1},
		{box(1, 1, 29, 14), 10 * 5},
		{orb.Polygon{box(1, 1, 29, 29)[0], box(7, 7, 23, 23)[0]}, 10*10 - 4*4},
		{orb.LineString{{1, 1}, {1, 59}}, 20},
		{orb.MultiPolygon{box(178, 1, 180, 2), box(-180, 1, -178, 2)}, 2},
		{box(-180, -90, 180, 90), 120 * 60},
	} {
		if got := len(footprint(c.geometry).Cells); got != c.want {
			t.Errorf("%v touches %d cells, want %d", c.geometry, got, c.want)
		}
	}
}

func TestManyFootprintsStayBounded(t *testing.T) {
	for _, spread := range []float64{1, 0.001} {
		random := rand.New(rand.NewPCG(1, 2))
		var whole, merged Coverage
		var halves [2]Coverage
		for i := range 20_000 {
			lon, lat, lot := spread*(358*random.Float64()-179), spread*(178*random.Float64()-89), random.Uint64()
			whole.Add(NewFootprint(box(lon, lat, lon+spread, lat+spread), "", "", lot))
			halves[i/10_000].Add(NewFootprint(box(lon, lat, lon+spread, lat+spread), "", "", lot))
		}
		merged.Merge(&halves[0])
		merged.Merge(&halves[1])
		atlas := whole.Atlas(asURL)
		text := fmt.Sprint(atlas)
		if len(text) > 300<<10 || atlas.Legend == nil || strings.Contains(text, "with a sample of") != (spread < 1) {
			t.Errorf("spread %g: %d bytes in %d figures, legend %v", spread, len(text), len(atlas.Figures),
				atlas.Legend)
		}
		if text != fmt.Sprint(merged.Atlas(asURL)) {
			t.Errorf("spread %g: two merged halves are not drawn as the whole", spread)
		}
	}
}

func TestAGlobalFootprintDoesNotHideTheOthers(t *testing.T) {
	atlasOf := func(globals, frames int) Atlas {
		var coverage, merged Coverage
		for i := range globals + frames {
			shape := box(10, 10, 20, 20)
			if i < globals {
				shape = box(-180, -90, 180, 90)
			}
			coverage.Add(NewFootprint(shape, "", "", uint64(i)))
		}
		merged.Merge(&coverage)
		return merged.Atlas(asURL)
	}
	for _, c := range []struct {
		globals, frames int
		class           string
		unshaded        int
		width           float64 // of what is painted; the map is 720 wide
	}{
		{2, 1, "area", 2, 20}, {2, 0, "area", 0, 720}, {2, 500, "shade", 2, 0}, {500, 0, "shade", 0, 0},
	} {
		atlas := atlasOf(c.globals, c.frames)
		points, _ := drawn(atlas.Figures[0], c.class)
		b := points.Bound()
		if atlas.Unshaded != c.unshaded || b.Right()-b.Left() != c.width || (b.Left() == 0) != (c.frames == 0) {
			t.Errorf("%+v: %d are unshaded, and the paint covers %v", c, atlas.Unshaded, b)
		}
	}
}

func TestTimeline(t *testing.T) {
	bars := regexp.MustCompile(`<title>([^<]*)</title>`)
	for _, c := range []struct{ times, unit, want string }{
		{"2020-01-01T10:00:00Z 2020-01-01T10:00:00Z", "day", "2020-01-01: 2 products"},
		{"2020-01-01T10:00:59Z 2020-01-01T10:02:00Z", "minute", "2020-01-01 10:00: 1 product; 2020-01-01 10:02: 1 product"},
		{"1969-12-31T23:59:59Z 1970-03-01T00:00:00Z 1969-12-31T00:00:00Z", "day", "1969-12-31: 2 products; 1970-03-01: 1 product"},
		{"2004-01-31T23:00:00Z 2004-02-01T00:30:00+01:00 2010-06-01T00:00:00Z", "month", "2004-01: 2 products; 2010-06: 1 product"},
		{"1910-05-19T00:00:00Z 1986-03-14T00:00:00Z", "year", "1910: 1 product; 1986: 1 product"},
		{"0001-01-01T00:00:00Z 9999-12-31T00:00:00Z", "century", "0000: 1 product; 9900: 1 product"},
	} {
		var whole, merged Timeline
		for text := range strings.FieldsSeq(c.times) {
			at, err := time.Parse(time.RFC3339, text)
			if err != nil {
				t.Fatal(err)
			}
			var one Timeline
			one.Add(at)
			whole.Add(at)
			merged.Merge(&one)
		}
		figure := whole.Figure(periodURL)
		var got []string
		for _, match := range bars.FindAllStringSubmatch(string(figure.SVG), -1) {
			got = append(got, match[1])
		}
		if strings.Join(got, "; ") != c.want || !strings.HasSuffix(figure.Caption, "every "+c.unit) ||
			*merged.Figure(periodURL) != *figure {
			t.Errorf("%s: %s: %q", c.times, figure.Caption, got)
		}
	}
}

func periodURL(from, to string) template.URL { return template.URL(from + "/" + to) }

func TestABarLeadsToItsPeriod(t *testing.T) {
	first := time.Date(2020, 2, 3, 4, 5, 6, 0, time.UTC)
	const day = 24 * time.Hour
	for length, want := range map[time.Duration]string{
		0:               "2020-02-03/2020-02-03",
		time.Hour:       "2020-02-03T04:05:00Z/2020-02-03T04:05:59.999Z",
		100 * day:       "2020-02-03/2020-02-03",
		1000 * day:      "2020-02/2020-02",
		20 * 365 * day:  "2020-01/2020-03",
		250 * 365 * day: "2020/2029",
	} {
		var line Timeline
		line.AddStandIn(first)
		line.Add(first.Add(length))
		svg := string(line.Figure(periodURL).SVG)
		if !strings.Contains(svg, `href="`+want+`"`) || strings.Count(svg, `class="stand-in"`) != 1 {
			t.Errorf("over %s, want %s and one stand-in in %s", length, want, svg)
		}
	}
}

func TestLongitudesSayWhichWayRound(t *testing.T) {
	for sides, want := range map[[2]float64]string{
		{10, 14}:       "10°E to 14°E",
		{5, 5}:         "5°E",
		{170, 180}:     "170°E to 180°",
		{-180, -170}:   "180° eastward to 170°W",
		{170, -170}:    "170°E eastward across 180° to 170°W",
		{26.99, 0.59}:  "26.99°E eastward across 180° to 0.59°E",
		{-170, 170}:    "170°W eastward to 170°E",
		{-180, 180}:    "all",
		{100, 260}:     "100°E eastward across 180° to 100°W",
		{-20.5, -30.5}: "20.5°W eastward across 180° to 30.5°W",
	} {
		if got := Longitudes([]float64{sides[0], 0, sides[1], 1}); got != want {
			t.Errorf("%v: got %q, want %q", sides, got, want)
		}
	}
}
