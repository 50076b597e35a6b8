package server

import (
	"cmp"
	"encoding/json"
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

	"github.com/pds3stac/pds3stac/internal/testkit/testsearch"
)

// The site's search is held against the same scan in internal/site/search.

func startSamples(t *testing.T, r *rand.Rand) (client, []testsearch.Sample) {
	dir, samples := t.TempDir(), testsearch.Samples(r, 600)
	testsearch.Write(t, dir, samples)
	return start(t, Options{Dir: dir}), samples
}

func setUnlessEmpty(form url.Values, name, value string) {
	if value != "" {
		form.Set(name, value)
	}
}

func instant(t time.Time, open string) string {
	if t.IsZero() {
		return open
	}
	return t.Format(time.RFC3339)
}

// A conjunction gathers the conditions of an expression.
type conjunction []string

func (c *conjunction) word(format, value string) {
	if value != "" {
		*c = append(*c, fmt.Sprintf(format, value))
	}
}

func (c *conjunction) measure(format string, r *testsearch.Range) {
	if r != nil {
		*c = append(*c, fmt.Sprintf(format, r.Low, r.High))
	}
}

func asPDAP(r *rand.Rand, s testsearch.Search) url.Values {
	form := url.Values{"RESOURCE_CLASS": {"PRODUCT"}, "PRODUCT_ID": {"*" + s.Word + "*"}}
	setUnlessEmpty(form, "DATA_SET_ID", s.Collection)
	setUnlessEmpty(form, "TARGET_NAME", s.Target)
	setUnlessEmpty(form, "MISSION_NAME", s.Mission)
	setUnlessEmpty(form, "INSTRUMENT_NAME", s.Instrument)
	setUnlessEmpty(form, "PERIOD_FROM", instant(s.From, ""))
	setUnlessEmpty(form, "PERIOD_TO", instant(s.To, ""))
	if b := s.Box; b != nil {
		spell := testsearch.Pick(r, func(x float64) float64 { return math.Mod(x+360, 360) }, func(x float64) float64 { return x })
		form.Set("LONGITUDE", fmt.Sprintf("%g/%g", spell(b.West), spell(b.East)))
		form.Set("LATITUDE", fmt.Sprintf("%g/%g", b.South, b.North))
	}
	var query conjunction
	query.word("processing:level == '%s'", s.Level)
	query.measure("gsd >= %g and gsd <= %g", s.Resolution)
	query.measure("incidence_angle >= %g and incidence_angle <= %g", s.Incidence)
	setUnlessEmpty(form, "QUERY", strings.Join(query, " and "))
	return form
}

// asSTAC spells the collection, the period and the region as parameters or, with allInFilter, in CQL2.
func asSTAC(s testsearch.Search, allInFilter bool) url.Values {
	form := url.Values{"fields": {"id"}, "limit": {"150"}}
	var filter conjunction
	filter.word("id LIKE '%%%s%%'", s.Word)
	filter.word("A_CONTAINS(ssys:targets, ('%s'))", s.Target)
	filter.word("mission = '%s'", s.Mission)
	filter.word("A_OVERLAPS(instruments, ('%s'))", s.Instrument)
	filter.word("CASEI(processing:level) = CASEI('%s')", strings.ToLower(s.Level))
	filter.measure("gsd BETWEEN %g AND %g", s.Resolution)
	filter.measure("pds3:incidence_angle >= %g AND NOT pds3:incidence_angle > %g", s.Incidence)
	var box, period string
	if b := s.Box; b != nil {
		box = fmt.Sprintf("%g,%g,%g,%g", b.West, b.South, b.East, b.North)
	}
	if !s.From.IsZero() || !s.To.IsZero() {
		period = instant(s.From, "..") + "/" + instant(s.To, "..")
	}
	if allInFilter {
		filter.word("collection = '%s'", s.Collection)
		filter.word("S_INTERSECTS(geometry, BBOX(%s))", box)
		filter.word("(T_INTERSECTS(datetime, INTERVAL('%[1]s')) OR T_INTERSECTS(INTERVAL(start_datetime, end_datetime), INTERVAL('%[1]s')))",
			strings.Replace(period, "/", "','", 1))
	} else {
		setUnlessEmpty(form, "collections", s.Collection)
		setUnlessEmpty(form, "bbox", box)
		setUnlessEmpty(form, "datetime", period)
	}
	setUnlessEmpty(form, "filter", strings.Join(filter, " AND "))
	return form
}

// searchSTAC returns the ids on all pages of a search.
func (c client) searchSTAC(form url.Values) (ids []string) {
	c.Helper()
	for next := "/stac/search?" + form.Encode(); next != ""; {
		var page struct {
			Features []struct{ ID string }
			Links    []struct{ Rel, Href string }
		}
		r := c.get(next)
		if r.StatusCode != 200 || json.Unmarshal([]byte(r.body), &page) != nil {
			c.Fatalf("%v: %s", form, r.body)
		}
		for _, feature := range page.Features {
			ids = append(ids, feature.ID)
		}
		next = ""
		for _, link := range page.Links {
			if link.Rel == "next" {
				next = strings.TrimPrefix(link.Href, c.URL)
			}
		}
	}
	return ids
}

// expectPage holds one page of a PDAP search, and its total, against the ids that it should find.
func (c client) expectPage(form url.Values, page int, want []string) {
	c.Helper()
	const size = 15
	form.Set("PAGE_SIZE", strconv.Itoa(size))
	form.Set("PAGE_NUMBER", strconv.Itoa(page+1))
	got := c.search(form.Encode())
	wantPage := strings.Join(want[min(page*size, len(want)):min(page*size+size, len(want))], " ")
	if total := got.named("TOTAL_RECORDS").Value; got.outcome() != wantPage || total != strconv.Itoa(len(want)) {
		c.Fatalf("%v\n got %s: %s\nwant %d: %s", form, total, got.outcome(), len(want), wantPage)
	}
}

func TestPDAPAndTheAPIAgreeWithAPlainScan(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(19, 1))
	c, samples := startSamples(t, r)
	matched := 0
	for range 200 {
		search := testsearch.RandomSearch(r)
		want := testsearch.Scan(samples, search)
		c.expectPage(asPDAP(r, search), r.IntN(2), want)
		for _, allInFilter := range []bool{false, true} {
			form := asSTAC(search, allInFilter)
			got := c.searchSTAC(form)
			slices.Sort(got)
			if !slices.Equal(got, want) {
				t.Fatalf("%v\n got %v\nwant %v", form, got, want)
			}
		}
		matched += min(len(want), 1)
	}
	if matched < 100 {
		t.Errorf("only %d searches matched anything", matched)
	}
}

// A constraint is a parameter that only PDAP has, and its meaning.
type constraint struct {
	name, value string
	holds       func(testsearch.Sample) bool
}

func randomWords(r *rand.Rand, name string, words func(testsearch.Sample) []string, choices ...string) constraint {
	patterns := []string{testsearch.Pick(r, choices...), testsearch.Pick(r, choices...)}
	return constraint{name, strings.Join(patterns, ","), func(s testsearch.Sample) bool {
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

func randomTimes(r *rand.Rand, name string, from time.Time, of func(testsearch.Sample) time.Time) constraint {
	to := from.AddDate(0, 0, r.IntN(30))
	a, b := from.Format(time.RFC3339), to.Format(time.RFC3339)
	return testsearch.Pick(r,
		constraint{name, a + "/" + b, func(s testsearch.Sample) bool { return !of(s).Before(from) && !of(s).After(to) }},
		constraint{name, "/" + a + "," + b + "/", func(s testsearch.Sample) bool { return !of(s).After(from) || !of(s).Before(to) }})
}

func randomConstraints(r *rand.Rand, like testsearch.Sample) []constraint {
	type sample = testsearch.Sample
	n, target := like.Orbit, like.Targets[0]
	all := []constraint{
		randomWords(r, "TARGET_NAME", func(s sample) []string { return s.Targets }, "mars", "M*", "*O?", "MOON", "venus"),
		randomWords(r, "DATA_SET_ID", func(s sample) []string { return []string{s.Collection} }, "d0", "D1", "D?", "D"),
		randomWords(r, "PRODUCT_ID", func(s sample) []string { return []string{s.ID} }, "p0007", "P01*", "*3", "p00??", "p0599"),
		randomTimes(r, "START_TIME", like.Start, func(s sample) time.Time { return s.Start }),
		randomTimes(r, "STOP_TIME", like.Stop, func(s sample) time.Time { return s.Stop }),
		{"RESOURCE_CLASS", "MAP_PROJECTED", func(s sample) bool { return s.Footprint != nil }},
		{"QUERY", fmt.Sprintf("orbit_number < %d xor not target_name == '%s' and orbit_number != 7", n, target), func(s sample) bool {
			return (s.Orbit != 0 && s.Orbit < n) != (!slices.Contains(s.Targets, target) && s.Orbit != 0 && s.Orbit != 7)
		}},
	}
	return slices.DeleteFunc(all, func(constraint) bool { return r.IntN(4) > 0 })
}

func TestWildcardsListsAndExpressionsAgreeWithAPlainScan(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(8, 1))
	c, samples := startSamples(t, r)
	matched := 0
	for range 300 {
		constraints, form := randomConstraints(r, testsearch.Pick(r, samples...)), url.Values{}
		for _, c := range constraints {
			form.Set(c.name, c.value)
		}
		form.Set("RESOURCE_CLASS", cmp.Or(form.Get("RESOURCE_CLASS"), "PRODUCT"))
		var want []string
		for _, s := range samples {
			if !slices.ContainsFunc(constraints, func(c constraint) bool { return !c.holds(s) }) {
				want = append(want, s.ID)
			}
		}
		c.expectPage(form, r.IntN(2), want)
		matched += min(len(want), 1)
	}
	if matched < 150 {
		t.Errorf("only %d queries matched anything", matched)
	}
}
