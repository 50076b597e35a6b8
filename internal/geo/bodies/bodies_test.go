package bodies

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func describe(b Body) string {
	_, code := b.CRS()
	return strings.TrimRight(b.Name+"|"+b.Class+"|"+code+map[bool]string{true: "|no surface"}[b.NoSurface], "|")
}

func TestLookup(t *testing.T) {
	table := New(nil)
	for _, c := range []struct{ name, targetType, want string }{
		{"MARS", "PLANET", "Mars|planet|IAU_2015:49900"},
		{" moon ", "", "Moon|satellite|IAU_2015:30100"},
		{"MOON", "CALIBRATION", "Moon|satellite|IAU_2015:30100"},
		{"SUN", "", "Sun|star|IAU_2015:1000|no surface"},
		{"1 CERES", "ASTEROID", "Ceres|dwarf_planet|IAU_2015:200000100"},
		{"134340 PLUTO", "", "Pluto|dwarf_planet|IAU_2015:99900"},
		{"(433) Eros", "", "Eros|asteroid|IAU_2015:200043300"},
		{"ASTEROID 951", "", "Gaspra|asteroid|IAU_2015:951101000"},
		{"243_IDA", "", "Ida|asteroid|IAU_2015:243101000"},
		{"25143 ITOKAWA (1998 SF36)", "", "Itokawa|asteroid|IAU_2015:202514300"},
		{"EUROPA", "", "Europa|satellite|IAU_2015:50200"},
		{"J2 EUROPA", "", "Europa|satellite|IAU_2015:50200"},
		{"SATURN VI (TITAN)", "", "Titan|satellite|IAU_2015:60600"},
		{"ENCELADU", "", "Enceladus|satellite|IAU_2015:60200"},
		{"52 EUROPA", "", "52 Europa|asteroid|IAU_2015:200005200"},
		{"EUROPA", "ASTEROID", "52 Europa|asteroid|IAU_2015:200005200"},
		{"85 IO", "", "85 Io|asteroid"},
		{"IO", "ASTEROID", "85 Io|asteroid"},
		{"PHOBOS", "ASTEROID", "Phobos|satellite|IAU_2015:40100"},
		{"ATLAS", "STAR", "ATLAS|star||no surface"},
		{"P/ATLAS", "COMET", "P/ATLAS|comet"},
		{"2688 HALLEY", "", "2688 HALLEY|asteroid"},
		{"67P/CHURYUMOV-GERASIMENKO 1 (1969 R1)", "COMET", "67P/Churyumov-Gerasimenko|comet|IAU_2015:100001200"},
		{"1P/HALLEY 1 (1682 Q1)", "", "1P/Halley|comet|IAU_2015:100003600"},
		{"TEMPEL_1", "", "9P/Tempel 1|comet|IAU_2015:100009300"},
		{"C/HALE-BOPP (1995 O1)", "", "C/1995 O1 (Hale-Bopp)|comet"},
		{"10P/TEMPEL 2", "", "10P/TEMPEL 2|comet"},
		{"C/ISON (2012 S1)", "", "C/ISON (2012 S1)|comet"},
		{"101955 BENNU", "", "Bennu|asteroid"},
		{"ASTEROID 486958 (2014 MU69)", "", "Arrokoth|asteroid"},
		{"ASTEROID  88187", "", "ASTEROID 88187|asteroid"},
		{"2009 KW2", "", "2009 KW2|asteroid"},
		{"S/2004 S 12", "", "S/2004 S 12|satellite"},
		{"DARK SKY", "CALIBRATION", "DARK SKY|sky||no surface"},
		{"SPACE", "", "SPACE|sky||no surface"},
		{"CALIMG", "", "CALIMG|calibration||no surface"},
		{"NON_SCIENCE", "", "NON_SCIENCE|calibration||no surface"},
		{"S_RINGS", "PLANET", "S_RINGS|||no surface"},
		{"IO PLASMA TORUS", "", "IO PLASMA TORUS|||no surface"},
		{"SOLAR WIND", "", "SOLAR WIND|interplanetary_medium||no surface"},
		{"ANTARES", "", "ANTARES|star||no surface"},
		{"ALPHA LYR", "", "ALPHA LYR|star||no surface"},
		{"16 CYG B", "", "16 CYG B|star||no surface"},
		{"61 UMA", "ASTEROID", "61 UMA|asteroid"},
		{"Vulcan", "planet", "Vulcan|planet"},
		{"ROCK", "", "ROCK"},
		{"", "", ""},
	} {
		for range 2 { // the second answer is a remembered one
			if got := describe(table.Lookup(c.name, c.targetType)); got != c.want {
				t.Errorf("Lookup(%q, %q) = %s, want %s", c.name, c.targetType, got, c.want)
			}
		}
	}
}

func TestNoSpellingIsShared(t *testing.T) {
	table := New(nil)
	for _, body := range builtin().bodies {
		for _, spelling := range body.spellings() {
			if got := table.Lookup(spelling, ""); got.Name != body.Name {
				t.Errorf("%s means %s, not %s", spelling, got.Name, body.Name)
			}
		}
	}
	for _, rule := range builtin().Kinds {
		if rule.Class != "" && !slices.Contains(Classes, rule.Class) {
			t.Errorf("unknown class %s", rule.Class)
		}
	}
}

func TestExtraBodies(t *testing.T) {
	table := New([]Body{
		{Name: "Bennu", Radius: 245},
		{Name: "Mars", Aliases: []string{"RED PLANET"}},
		{Name: "Vesta", Radius: 262700},
		{Name: "Io", Equatorial: 1829400, Polar: 1815700},
		{Name: "Selam", Class: "satellite", Equatorial: 110, Polar: 100},
		{Name: "67P"},
	})
	for name, want := range map[string]string{
		"101955 BENNU":          "Bennu|asteroid 245 245 245",
		"RED_PLANET":            "Mars|planet|IAU_2015:49900 3396190 3396190 3376200",
		"4 VESTA":               "Vesta|asteroid 262700 262700 262700",
		"J1 IO":                 "Io|satellite|IAU_2015:50100 1821490 1829400 1815700",
		"SELAM":                 "Selam|satellite 110 110 100",
		"CHURYUMOV-GERASIMENKO": "67P|comet|IAU_2015:100001200 1650 1650 1650",
	} {
		b := table.Lookup(name, "")
		got := fmt.Sprintf("%s %.0f %.0f %.0f", describe(b), b.Radius, b.Equatorial, b.Polar)
		if wkt2, _ := b.CRS(); got != want || !strings.Contains(wkt2, fmt.Sprintf(",%.0f,0]", b.Radius)) {
			t.Errorf("%s = %s, want %s\n%s", name, got, want, wkt2)
		}
	}
	if got := New(nil).Lookup("BENNU", ""); got.Radius != 0 || got.PROJJSON() != nil {
		t.Errorf("one table's extra body reached another: %+v", got)
	}
}

func TestValidate(t *testing.T) {
	for want, body := range map[string]Body{
		"needs a name":     {Radius: 1},
		"is not one of":    {Name: "X", Class: "moon"},
		"positive numbers": {Name: "X", Radius: -1},
		"polar radius":     {Name: "X", Radius: 1, Polar: 2},
	} {
		if err := body.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want %q", body, err, want)
		}
	}
}

func TestByCode(t *testing.T) {
	for code, want := range map[string]string{
		"IAU_2015:49900": "Mars", "IAU:30135": "Moon", "urn:ogc:def:crs:IAU:2015:1000": "Sun",
		"http://www.opengis.net/def/crs/IAU/2015/200000102": "Ceres",
		"EPSG:49900": "", "IAU_2015:12300": "", "IAU_2015:": "", "49900": "", "": "",
	} {
		if got, ok := ByCode(code); got.Name != want || ok != (want != "") {
			t.Errorf("ByCode(%q) = %q, %v; want %q", code, got.Name, ok, want)
		}
	}
}

func TestAgainstPROJ(t *testing.T) {
	var cases []map[string]any
	configured := New([]Body{{Name: `A "quoted" rock`, Radius: 12.5}}).Lookup("a quoted rock", "")
	add := func(body Body) {
		wkt2, code := body.CRS()
		cases = append(cases, map[string]any{"wkt2": wkt2, "code": code, "json": body.PROJJSON(), "polar": body.Polar})
	}
	add(configured)
	for _, body := range iauByNAIF() {
		add(body)
	}
	text, err := json.Marshal(cases)
	file := filepath.Join(t.TempDir(), "bodies.json")
	if err != nil || os.WriteFile(file, text, 0o666) != nil {
		t.Fatal("cannot write the cases: ", err)
	}
	if got := testenv.Python(t, "testdata/proj.py", file); strings.TrimSpace(got) != "97 of 97" {
		t.Error(got)
	}
}

func BenchmarkStart(b *testing.B) {
	for b.Loop() {
		if _, err := load(); err != nil {
			b.Fatal(err)
		}
		New(nil).Lookup("MARS", "PLANET")
	}
}

func BenchmarkLookup(b *testing.B) {
	table := New(nil)
	for b.Loop() {
		table.Lookup("MARS", "PLANET").CRS()
	}
}
