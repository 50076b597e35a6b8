package site

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/site/chart"
)

// mostBodies bounds the maps on one page.
const mostBodies = 24

// A survey gathers where and when products are, in bounded memory.
type survey struct {
	products, fallbacks int
	bodies              map[string]*chart.Coverage
	timeline            chart.Timeline
}

func newSurvey() *survey { return &survey{bodies: map[string]*chart.Coverage{}} }

func (s *survey) body(name string) *chart.Coverage {
	if s.bodies[name] == nil {
		s.bodies[name] = &chart.Coverage{}
	}
	return s.bodies[name]
}

func (s *survey) add(product *card) {
	s.products++
	if product.dated {
		s.timeline.Add(product.start)
	}
	if product.fallback {
		s.fallbacks++
	}
	if product.footprint != nil {
		s.body(product.body).Add(product.footprint)
		product.footprint = nil // a card may be kept for long
	}
}

func (s *survey) merge(other *survey) {
	s.products += other.products
	s.fallbacks += other.fallbacks
	s.timeline.Merge(&other.timeline)
	for name, coverage := range other.bodies {
		s.body(name).Merge(coverage)
	}
}

func (s *survey) totals(collections int) facts {
	totals := facts{{"Products", words.Grouped(s.products)}, {"Collections", words.Grouped(collections)}}
	if first, last, ok := s.timeline.Range(); ok {
		totals.add("Start dates", span(first.Format(time.DateOnly), last.Format(time.DateOnly)))
	}
	return totals
}

type coverageView struct {
	Bodies                                  []bodyView
	Timeline                                *chart.Figure
	Products, Unplaced, Fallbacks, Unmapped int
}

type bodyView struct {
	Name string
	chart.Atlas
}

// view draws the survey, starting with the body that has the most footprints.
func (s *survey) view(l linker) coverageView {
	v := coverageView{Timeline: s.timeline.Figure(), Products: s.products, Unplaced: s.products, Fallbacks: s.fallbacks}
	names := slices.SortedFunc(maps.Keys(s.bodies), func(a, b string) int {
		return cmp.Or(s.bodies[b].Len()-s.bodies[a].Len(), cmp.Compare(a, b))
	})
	for i, name := range names {
		v.Unplaced -= s.bodies[name].Len()
		if i < mostBodies {
			v.Bodies = append(v.Bodies, bodyView{cmp.Or(name, "Unnamed body"), s.bodies[name].Atlas(l.to)})
		} else {
			v.Unmapped++
		}
	}
	return v
}
