package config

import (
	"fmt"
	"strings"
	"testing"
)

func TestExtent(t *testing.T) {
	for text, want := range map[string]string{
		"spatial: [170, 0, -170, 5]":               "map[bbox:[[170 0 -170 5]]]",
		"spatial: {bbox: [[1, 2, 3, 4]]}":          "map[bbox:[[1 2 3 4]]]",
		"temporal: [2004-01-14, null]":             "map[interval:[[2004-01-14T00:00:00Z <nil>]]]",
		"temporal: {interval: [[2004, 2005-032]]}": "map[interval:[[2004-01-01T00:00:00Z 2005-02-01T23:59:59.999Z]]]",
		"spatial: [0, 0, 360, 5]":                  "not from -180 to 180",
		"spatial: [0, 5, 1, 0]":                    "southern first",
		"spatial: [0, 0, 1]":                       "four numbers",
		"spatial: []":                              "four numbers",
		"spatial: [[0, 0, 1, 1], [0, 0, 1, 1]]":    "at least two",
		"temporal: [2005, 2004]":                   "starts after it ends",
		"temporal: [soon, null]":                   `"soon" is not a time`,
		"temporal: 2004":                           "not a start and an end",
	} {
		cfg, err := Parse("c.yaml", []byte("datasets: [{extent: {"+text+"}}]"), "", "")
		got := fmt.Sprint(err)
		if err == nil {
			d, _ := cfg.DataSet("X")
			got = fmt.Sprint(d.Extent.Document())
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestLicenceExpressions(t *testing.T) {
	for text, valid := range map[License]bool{
		"MIT OR Apache-2.0": true, "(MIT or GPL-2.0+)AND CC0-1.0": true, "GPL-2.0-only WITH Classpath-exception-2.0": true,
		"MIT OR": false, "OR MIT": false, "(MIT": false, "MIT)": false, "()": false, "all rights reserved": false,
		"MIT OR CC-BY": false, "MIT/BSD": false, "": false,
	} {
		if err := text.Validate(); (err == nil) != valid {
			t.Errorf("%q: %v", text, err)
		}
	}
}
