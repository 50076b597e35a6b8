package server

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pds3stac/pds3stac/stac"
)

// A sample is a random product, as the plain scan sees it.
type sample struct {
	id, dataSet string
	targets     []string
	start, stop time.Time
	orbit       int // 0 for none
	shape       geom.Geometry
}

var (
	epoch   = time.Date(1969, 12, 1, 0, 0, 0, 0, time.UTC) // so that Unix times change sign
	targets = []string{"MARS", "MOON", "MIMAS", "PHOBOS"}
)

func pick[T any](r *rand.Rand, list ...T) T { return list[r.IntN(len(list))] }

// randomShape keeps to a coarse grid, so that edges and corners often coincide.
func randomShape(r *rand.Rand) orb.Geometry {
	x, y := float64(r.IntN(65)*5-180), float64(r.IntN(29)*5-90)
	w, h := float64(r.IntN(8)*5+5), float64(r.IntN(8)*5+5)
	return pick[orb.Geometry](r, nil, orb.Point{x, y}, box(x, y, x+w, y+h),
		orb.LineString{{x, y + h}, {x + w, y}},
		orb.Polygon{{{x, y}, {x + w, y}, {x, y + h}, {x, y}}},
		orb.Polygon{box(x, y, x+40, y+40)[0], box(x+5, y+5, x+35, y+35)[0]},
		orb.MultiPolygon{box(180-w, y, 180, y+h), box(-180, y, h-180, y+h)},
		orb.MultiPoint{{x, y}, {x + w, y}, {-x, y}, {x, -y}, {-x, -y}, {x, y + h}},
		box(-180, 90-h, 180, 90))
}

// A constraint is a parameter and its meaning.
type constraint struct {
	name, value string
	holds       func(sample) bool
}

func randomWords(r *rand.Rand, name string, words func(sample) []string, choices ...string) constraint {
	patterns := []string{pick(r, choices...), pick(r, choices...)}
	return constraint{name, strings.Join(patterns, ","), func(s sample) bool {
		for _, pattern := range patterns {
			for _, word := range words(s) {
				if ok, _ := path.Match(strings.ToUpper(pattern), strings.ToUpper(word)); ok {
					return true
				}
			}
		}
		return false
	}}
}

func randomTimes(r *rand.Rand, name string, of func(sample) time.Time) constraint {
	from := epoch.AddDate(0, 0, r.IntN(60))
	to := from.AddDate(0, 0, r.IntN(30))
	a, b := from.Format(time.RFC3339), to.Format(time.RFC3339)
	return pick(r,
		constraint{name, a + "/" + b, func(s sample) bool { return !of(s).Before(from) && !of(s).After(to) }},
		constraint{name, "/" + a + "," + b + "/", func(s sample) bool { return !of(s).After(from) || !of(s).Before(to) }})
}

func randomRegion(r *rand.Rand) []constraint {
	west, width := float64(r.IntN(72)*5-180), float64(r.IntN(30)*5)
	south := float64(r.IntN(37)*5 - 90)
	north := min(90, south+float64(r.IntN(16)*5))
	spell := pick(r, func(x float64) float64 { return math.Mod(x+360, 360) }, func(x float64) float64 { return math.Mod(x+180, 360) - 180 })
	var regions []geom.Geometry
	for _, x := range []float64{west - 360, west, west + 360} {
		regions = append(regions, geom.NewEnvelope(geom.XY{X: x, Y: south}, geom.XY{X: x + width, Y: north}).AsGeometry())
	}
	if south == 90 || north == -90 {
		regions = append(regions, geom.NewEnvelope(geom.XY{X: -180, Y: south}, geom.XY{X: 180, Y: north}).AsGeometry())
	}
	holds := func(s sample) bool {
		if bottom, top, ok := s.shape.Envelope().MinMaxXYs(); ok && s.shape.Dimension() == 0 {
			if bottom.Y == -90 && south == -90 || top.Y == 90 && north == 90 { // a point at a pole is on every meridian
				return true
			}
		}
		return slices.ContainsFunc(regions, func(region geom.Geometry) bool { return geom.Intersects(region, s.shape) })
	}
	return []constraint{{"LONGITUDE", fmt.Sprintf("%g/%g", spell(west), spell(west+width)), holds}, {"LATITUDE", fmt.Sprintf("%g/%g", south, north), holds}}
}

func randomConstraints(r *rand.Rand) (list []constraint) {
	n, target := r.IntN(50), pick(r, targets...)
	for _, group := range [][]constraint{
		{randomWords(r, "TARGET_NAME", func(s sample) []string { return s.targets }, "mars", "M*", "*O?", "MOON", "venus")},
		{randomWords(r, "DATA_SET_ID", func(s sample) []string { return []string{s.dataSet} }, "d0", "D1", "D?", "D")},
		{randomWords(r, "PRODUCT_ID", func(s sample) []string { return []string{s.id} }, "p7", "P1*", "*3", "p??", "p599")},
		{randomTimes(r, "START_TIME", func(s sample) time.Time { return s.start })},
		{randomTimes(r, "STOP_TIME", func(s sample) time.Time { return s.stop })},
		{{"QUERY", fmt.Sprintf("orbit_number < %d xor not target_name == '%s' and orbit_number != 7", n, target), func(s sample) bool {
			return (s.orbit != 0 && s.orbit < n) != (!slices.Contains(s.targets, target) && s.orbit != 0 && s.orbit != 7)
		}}},
	} {
		if r.IntN(4) == 0 {
			list = append(list, group...)
		}
	}
	if r.IntN(2) == 0 {
		list = append(list, randomRegion(r)...)
	}
	return list
}

func TestSearchAgreesWithAPlainScan(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 1))
	var samples []sample
	var sets []set
	for _, id := range []string{"D0", "D1", "D2"} {
		sets = append(sets, set{id: id, count: 200, item: func(int) stac.Item {
			s := sample{id: fmt.Sprint("p", len(samples)), dataSet: id, targets: targets[r.IntN(4):][:1], orbit: r.IntN(50), start: epoch.AddDate(0, 0, r.IntN(60))}
			s.stop, s.targets = s.start.AddDate(0, 0, r.IntN(9)), slices.Concat(s.targets, targets[:r.IntN(2)])
			item := product(s.id, s.start.Format(time.RFC3339), s.stop.Format(time.RFC3339), randomShape(r), "target_name", s.targets)
			if s.orbit != 0 {
				item.Properties["pds3:orbit_number"] = s.orbit
			}
			if item.Geometry != nil {
				var err error
				s.shape, err = geom.UnmarshalWKB(wkb.MustMarshal(item.Geometry))
				must(t, err)
			}
			samples = append(samples, s)
			return item
		}})
	}
	dir := t.TempDir()
	writeCatalog(t, dir, sets...)
	c := start(t, Options{Dir: dir})

	matched := 0
	for range 400 {
		constraints, class, page := randomConstraints(r), pick(r, "PRODUCT", "MAP_PROJECTED"), r.IntN(2)
		form := url.Values{"RESOURCE_CLASS": {class}, "PAGE_SIZE": {"15"}, "PAGE_NUMBER": {strconv.Itoa(page + 1)}}
		for _, c := range constraints {
			form.Add(c.name, c.value)
		}
		var want []string
		for _, s := range samples {
			if (class == "PRODUCT" || !s.shape.IsEmpty()) && !slices.ContainsFunc(constraints, func(c constraint) bool { return !c.holds(s) }) {
				want = append(want, s.id)
			}
		}
		got, wantPage := c.search(form.Encode()), strings.Join(want[min(page*15, len(want)):min(page*15+15, len(want))], " ")
		if total := got.named("TOTAL_RECORDS").Value; got.outcome() != wantPage || total != strconv.Itoa(len(want)) {
			t.Fatalf("%v\n got %s: %s\nwant %d: %s", form, total, got.outcome(), len(want), wantPage)
		}
		matched += min(len(want), 1)
	}
	if matched < 200 {
		t.Errorf("only %d queries matched anything", matched)
	}
}
