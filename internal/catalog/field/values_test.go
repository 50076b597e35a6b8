package field

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/stac"
)

func TestValues(t *testing.T) {
	for _, c := range []struct{ key, properties, want string }{
		{"pds3:filter_name", `"pds3:filter_name": "CL1, RED"`, "CL1|RED"},
		{"pds3:filter_name", `"pds3:filter_name": ["A, B", 2, null]`, "A, B|2"},
		{"title", `"title": "A, B"`, "A, B"},
		{"platform", `"platform": "SURFACE, SPACE", "pds3:instrument_host_id": "MESS"`, "SURFACE, SPACE"},
		{"platform", `"platform": "ONE, TWO", "pds3:instrument_host_id": "VO1, VO2"`, "ONE|TWO"},
		{"pds3:instrument_name", `"pds3:instrument_name": "CAMERA, WIDE"`, "CAMERA, WIDE"},
		{"pds3:target_name", `"pds3:target_name": "CERES, 1 CERES", "ssys:targets": ["Ceres"]`, "CERES|1 CERES"},
		{"pds3:target_name", `"pds3:target_name": "ROCK, BIG", "ssys:targets": ["ROCK, BIG"]`, "ROCK, BIG"},
		{"absent", "", ""},
	} {
		var fields stac.Fields
		if err := json.Unmarshal([]byte("{"+c.properties+"}"), &fields); err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(Values(fields, c.key), "|"); got != c.want {
			t.Errorf("%s: got %q, want %q", c.properties, got, c.want)
		}
	}
}
