package config

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/stac"
)

func TestPeriods(t *testing.T) {
	observed := time.Date(2023, time.August, 31, 10, 0, 0, 0, time.UTC)
	for text, want := range map[string]string{
		"{until: 2031-01-01}":                "2031-01-01T00:00:00Z",
		"{until: 2031-01-01T02:00:00+02:00}": "2031-01-01T00:00:00Z",
		"{until: 2031-01-01 02:00:00}":       "2031-01-01T02:00:00Z",
		"{months: 6}":                        "2024-02-29T10:00:00Z",
		"[{months: 12, groups: team}]":       "2024-08-31T10:00:00Z",

		"{}":                               "c.yaml:2:18: proprietary: give either until or months",
		"true":                             "c.yaml:2:18: proprietary: give either until or months",
		"{until: 2031-01-01, months: 6}":   "c.yaml:2:19: proprietary: give either until or months",
		"{until: 2031-02-30}":              `c.yaml:2:26: until: "2031-02-30" is not a day or a time`,
		"{until: 2031}":                    `c.yaml:2:26: until: "2031" is not a day or a time`,
		"{months: 0}":                      "c.yaml:2:19: proprietary: months is from 1 to 1200, not 0",
		"{months: 1.5}":                    "c.yaml:2:27: months takes a whole number",
		"{months: 6, paths: []}":           "c.yaml:2:19: proprietary: an empty path",
		`{months: 6, groups: "a, b"}`:      `c.yaml:2:38: groups: "a, b" is not the name of one group`,
		"{months: 6, when: ORBIT_NUMBER>}": "c.yaml:2:36: when: bad expression",
	} {
		cfg, err := Parse("c.yaml", []byte("datasets:\n  - proprietary: "+text), "", "")
		got := fmt.Sprint(err)
		if err == nil {
			got = cfg.Periods("X")[0].End(observed).Format(time.RFC3339)
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestWidestPeriod(t *testing.T) {
	for text, want := range map[string]string{
		"{}": "0001-01-01 []",
		"{proprietary: [{until: 2031-01-01, groups: [a, b]}, {until: 2029-01-01, groups: b}]}":  "2031-01-01 [b]",
		"[{match: X, proprietary: {months: 6, groups: a}}, {proprietary: {until: 2031-01-01}}]": "9999-12-31 []",
		"{properties: {'pds3:proprietary_until': {from: RELEASE_DATE}}}":                        "9999-12-31 []",
	} {
		cfg, err := Parse("c.yaml", []byte("datasets: "+text), "", "")
		if err != nil {
			t.Fatal(err)
		}
		opens, groups := cfg.WidestPeriod()
		if got := fmt.Sprint(opens.Format(time.DateOnly), " ", groups); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

// A period that loads ends at a time that an item can state, and no later than the widest one.
func FuzzPeriods(f *testing.F) {
	f.Add("{until: 2031-01-01T02:00:00+02:00, groups: [a, b], paths: 'DATA/*', when: A > 1}", uint32(0))
	f.Add("[{months: 6, groups: a}, {until: 2031-01-01 02:00:00}]", uint32(1693476000))
	f.Fuzz(func(t *testing.T, text string, seconds uint32) {
		cfg, err := Parse("c.yaml", []byte("datasets:\n  - proprietary: "+text), "", "")
		if err != nil {
			return
		}
		widest, _ := cfg.WidestPeriod()
		observed := time.Unix(int64(seconds), 0).UTC()
		for _, period := range cfg.Periods("") {
			end := period.End(observed)
			read, _ := field.OpensAt(stac.Fields{field.ProprietaryUntil: end.Format(time.RFC3339Nano)})
			if !read.Equal(end) || end.IsZero() || end.After(widest) {
				t.Fatalf("%q ends at %v, read as %v; the widest period ends at %v", text, end, read, widest)
			}
			months := 12*(end.Year()-observed.Year()) + int(end.Month()-observed.Month())
			if period.Months != nil && months != *period.Months {
				t.Fatalf("%q from %v ends at %v", text, observed, end)
			}
		}
	})
}

func TestTheDigestFollowsThePlacesOfRules(t *testing.T) {
	const rules = "datasets: {properties: {a: {from: A}}}"
	if mustLoad(t, rules).Digest() == mustLoad(t, "# A note.\n"+rules).Digest() {
		t.Error("a replayed finding would cite the rule's old line")
	}
}
