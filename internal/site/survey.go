package site

import (
	"cmp"
	"html/template"
	"maps"
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/site/chart"
	"github.com/pds3stac/pds3stac/internal/site/search"
)

// mostBodies bounds the maps on one page.
const mostBodies = 24

// A survey gathers where and when products are, and who made them, in bounded memory.
type survey struct {
	products, standIns             int
	bodies                         map[string]*chart.Coverage
	timeline                       chart.Timeline
	targets, missions, instruments tally
}

// A tally counts the products that have each name.
type tally map[string]int

func (t tally) add(names ...string) {
	for _, name := range names {
		if name != "" {
			t[name]++
		}
	}
}

func (t tally) merge(other tally) {
	for name, n := range other {
		t[name] += n
	}
}

// isScattered reports whether no name has a quarter of the count.
func (t tally) isScattered() bool {
	sum, most := 0, 0
	for _, n := range t {
		sum, most = sum+n, max(most, n)
	}
	return 4*most < sum
}

func (t tally) commonestFirst() []string {
	return slices.SortedFunc(maps.Keys(t), func(a, b string) int { return cmp.Or(t[b]-t[a], cmp.Compare(a, b)) })
}

func newSurvey() *survey {
	return &survey{bodies: map[string]*chart.Coverage{}, targets: tally{}, missions: tally{}, instruments: tally{}}
}

func (s *survey) body(name string) *chart.Coverage {
	if s.bodies[name] == nil {
		s.bodies[name] = &chart.Coverage{}
	}
	return s.bodies[name]
}

func (s *survey) add(product record) {
	s.products++
	s.targets.add(product.Target)
	s.missions.add(product.Missions...)
	s.instruments.add(product.Instruments...)
	switch {
	case product.IsStandIn:
		s.standIns++
		s.timeline.AddStandIn(product.Start)
	case product.IsDated:
		s.timeline.Add(product.Start)
	}
	if product.Footprint != nil {
		s.body(product.Target).Add(product.Footprint)
	}
}

func (s *survey) merge(other *survey) {
	s.products += other.products
	s.standIns += other.standIns
	s.timeline.Merge(&other.timeline)
	s.targets.merge(other.targets)
	s.missions.merge(other.missions)
	s.instruments.merge(other.instruments)
	for name, coverage := range other.bodies {
		s.body(name).Merge(coverage)
	}
}

// mapped names the bodies that have footprints, the one with most first.
func (s *survey) mapped() []string {
	footprints := tally{}
	for name, coverage := range s.bodies {
		footprints[name] = coverage.Len()
	}
	return footprints.commonestFirst()
}

func (s *survey) totals(collections int) facts {
	totals := facts{{"Products", words.Grouped(s.products)}, {"Collections", words.Grouped(collections)}}
	if first, last, ok := s.timeline.Range(); ok {
		totals.add("Start dates"+s.standInMark(), span(first.Format(time.DateOnly), last.Format(time.DateOnly)))
	}
	return totals
}

// standInMark follows a period, if not all of its dates are those of observations.
func (s *survey) standInMark() string {
	switch s.standIns {
	case 0:
		return ""
	case s.products:
		return " (stand-in dates only)"
	}
	return " (includes stand-in dates)"
}

type coverageView struct {
	Bodies                                 []bodyView
	Timeline                               *chart.Figure
	Products, Unplaced, StandIns, Unmapped int
}

type bodyView struct {
	Name, Bounds         string
	Footprints, Unshaded int
	Maps                 []mapView
	Legend               []chart.Shade
}

// coverage draws a survey. Its maps and its timeline lead to searches within scope.
func (b *builder) coverage(f *frame, l linker, seen *survey, scope search.Query) coverageView {
	v := coverageView{Products: seen.products, Unplaced: seen.products, StandIns: seen.standIns}
	v.Timeline = seen.timeline.Figure(func(from, to string) template.URL {
		query := scope
		query.From, query.To = from, to
		return l.search(query)
	})
	for i, name := range seen.mapped() {
		coverage := seen.bodies[name]
		v.Unplaced -= coverage.Len()
		if i >= mostBodies {
			v.Unmapped++
			continue
		}
		query, atlas := scope, coverage.Atlas(l.to)
		query.Body = name
		v.Bodies = append(v.Bodies, bodyView{
			Name: bodyName(name), Bounds: chart.Bounds(coverage.BBox()), Footprints: atlas.Footprints,
			Maps: b.maps(f, l, atlas.Figures, query), Legend: atlas.Legend, Unshaded: atlas.Unshaded,
		})
	}
	return v
}

func bodyName(target string) string { return cmp.Or(target, "Unnamed body") }
