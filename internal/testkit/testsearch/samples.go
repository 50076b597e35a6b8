// Package testsearch makes random products and searches, and answers a search by
// a plain scan. Every way to search a catalogue is held against that scan, which
// shares no code with any of them.
package testsearch

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/geo"
	"github.com/pds3stac/pds3stac/stac"
)

// A Sample is a random product. A measure of 0 is one that it lacks.
type Sample struct {
	ID, Collection             string
	Mission, Instrument, Level string
	Targets                    []string
	Start, Stop                time.Time
	Resolution, Incidence      float64
	Orbit                      int
	Footprint                  orb.Geometry // nil for none

	shape geom.Geometry
}

var (
	epoch       = time.Date(1969, 12, 1, 0, 0, 0, 0, time.UTC) // so that Unix times change sign
	collections = []string{"d0", "d1", "d2"}
	targets     = []string{"Mars", "Moon", "Mimas", "Phobos"}
	missions    = []string{"VIKING", "VOYAGER"}
	instruments = []string{"CTX", "ISS", "VIS"}
	levels      = []string{"Raw", "Calibrated", "Derived"}
)

// Pick returns one of a list.
func Pick[T any](r *rand.Rand, list ...T) T { return list[r.IntN(len(list))] }

// Samples returns count products, collection after collection, with ascending ids.
func Samples(r *rand.Rand, count int) []Sample {
	samples := make([]Sample, count)
	for i := range samples {
		s := Sample{
			ID: fmt.Sprintf("P%04d", i), Collection: collections[i*len(collections)/count],
			Mission: Pick(r, missions...), Instrument: Pick(r, instruments...), Level: Pick(r, levels...),
			Targets:    slices.Compact([]string{Pick(r, targets...), targets[0]}[:1+r.IntN(2)]),
			Start:      epoch.Add(time.Duration(r.IntN(240)) * 6 * time.Hour),
			Resolution: float64(r.IntN(20)) * 2.5, Incidence: float64(r.IntN(19) * 5), Orbit: r.IntN(50),
			Footprint: RandomShape(r),
		}
		s.Stop = s.Start.Add(time.Duration(r.IntN(3)*r.IntN(16)) * 6 * time.Hour)
		s.shape = Shape(s.Footprint)
		samples[i] = s
	}
	return samples
}

// RandomShape returns a footprint, or nil. It keeps to a coarse grid, so that
// edges and corners often coincide.
func RandomShape(r *rand.Rand) orb.Geometry {
	x, y := float64(r.IntN(65)*5-180), float64(r.IntN(29)*5-90)
	w, h := float64(r.IntN(8)*5+5), float64(r.IntN(8)*5+5)
	return Pick[orb.Geometry](r, nil, orb.Point{x, y}, rectangle(x, y, x+w, y+h),
		orb.LineString{{x, y + h}, {x + w, y}},
		orb.Polygon{{{x, y}, {x + w, y}, {x, y + h}, {x, y}}},
		orb.Polygon{rectangle(x, y, x+40, y+40)[0], rectangle(x+5, y+5, x+35, y+35)[0]},
		orb.MultiPolygon{rectangle(180-w, y, 180, y+h), rectangle(-180, y, h-180, y+h)},
		orb.MultiPoint{{x, y}, {x + w, y}, {-x, y}, {x, -y}, {-x, -y}, {x, y + h}},
		rectangle(-180, 90-h, 180, 90))
}

func rectangle(west, south, east, north float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToPolygon()
}

// Shape returns a footprint in the types of the library that the scan uses.
func Shape(g orb.Geometry) geom.Geometry {
	if g == nil {
		return geom.Geometry{}
	}
	shape, err := geom.UnmarshalWKB(wkb.MustMarshal(g))
	if err != nil {
		panic(err)
	}
	return shape
}

// Item returns the sample as an item.
func (s Sample) Item() stac.Item {
	fields := stac.Fields{
		field.Datetime: s.Start, field.ProductID: s.ID, field.Targets: s.Targets, field.Mission: s.Mission,
		field.Instruments: []string{s.Instrument}, field.ProcessingLevel: s.Level,
	}
	if s.Stop.After(s.Start) {
		fields[field.StartDatetime], fields[field.EndDatetime] = s.Start, s.Stop
	}
	measures := map[string]float64{
		field.GSD: s.Resolution, field.IncidenceAngle: s.Incidence, field.OrbitNumber: float64(s.Orbit),
	}
	for name, value := range measures {
		if value != 0 {
			fields[name] = value
		}
	}
	item := stac.Item{ID: s.ID, Collection: s.Collection, Geometry: s.Footprint, Properties: fields}
	item.Assets = map[string]stac.Asset{"data": {Href: "./" + s.ID + ".IMG", Roles: []string{"data"}}}
	if s.Footprint != nil {
		item.BBox = geo.BBox(s.Footprint)
	}
	return item
}

// Write writes the samples as a catalogue in dir, each at COLLECTION/ID.json.
func Write(t testing.TB, dir string, samples []Sample) {
	t.Helper()
	root := stac.Catalog{ID: "samples", Title: "Samples", Description: "Random products."}
	for _, id := range collections {
		c := stac.Collection{Catalog: stac.Catalog{ID: id, Description: "Random products."}, License: "other"}
		c.Extent.BBoxes = [][]float64{{-180, -90, 180, 90}}
		c.Extent.Intervals = [][2]string{{epoch.Format(time.RFC3339), epoch.AddDate(0, 3, 0).Format(time.RFC3339)}}
		for _, s := range samples {
			if s.Collection == id {
				write(t, filepath.Join(dir, id, s.ID+".json"), s.Item())
				c.Links = append(c.Links, stac.Link{Rel: "item", Href: "./" + s.ID + ".json"})
			}
		}
		write(t, filepath.Join(dir, id, "collection.json"), c)
		root.Links = append(root.Links, stac.Link{Rel: "child", Href: "./" + id + "/collection.json"})
	}
	write(t, filepath.Join(dir, "catalog.json"), root)
}

func write(t testing.TB, name string, document json.Marshaler) {
	t.Helper()
	text, err := document.MarshalJSON()
	if err == nil {
		err = os.MkdirAll(filepath.Dir(name), 0o777)
	}
	if err == nil {
		err = os.WriteFile(name, text, 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
}
