package volume

import (
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/pds3"
)

func TestCatalogs(t *testing.T) {
	instrument := func(host string) string {
		return label(object("INSTRUMENT", "INSTRUMENT_HOST_ID = "+host, "INSTRUMENT_ID = CAM"))
	}
	v := wholeVolume(tree{
		"voldesc.cat": label(object("VOLUME", "VOLUME_ID = V", "DATA_SET_ID = {A, B}",
			object("CATALOG", `^DATA_SET_CATALOG = "NEW.CAT"`, object("MISSION", `MISSION_NAME = "MARS  EXPRESS"`)))),
		"catalog/a_old.cat":     label(object("DATA_SET", "DATA_SET_ID = A")),
		"catalog/new.cat":       label(object("DATA_SET", "DATA_SET_ID = A")),
		"catalog/i1.cat":        instrument("H1"),
		"catalog/i2.cat":        instrument("H2"),
		"catalog/targets/t.cat": label(object("TARGET", `TARGET_NAME = "1 CERES"`)),
		"catalog/empty.cat":     "",
		"catalog/catinfo.txt":   "prose",
		"aareadme.txt":          "prose",
		"document/d.pdf":        "x",
		"document/d.lbl":        "x",
	}.fs(), "folder", noFindings(t))
	var codes []string
	c := v.Catalogs(func(f diag.Finding) { codes = append(codes, f.Code+" "+f.File) })
	if v.Name != "V" || !slices.Equal(v.DataSets, []string{"A", "B"}) || !slices.Equal(codes, []string{"catalog-unreadable catalog/empty.cat"}) {
		t.Errorf("got %s, %v, %v", v.Name, v.DataSets, codes)
	}
	for i, want := range []struct {
		object *pds3.Object
		file   string
	}{
		{c.DataSet("a"), "catalog/new.cat"},
		{c.DataSet("B"), ""},
		{c.Mission("Mars_Express"), "voldesc.cat"},
		{c.Instrument("H2", "CAM"), "catalog/i2.cat"},
		{c.Instrument("", "CAM"), "catalog/i1.cat"},
		{c.Target("1 Ceres"), "catalog/targets/t.cat"},
	} {
		if got := c.File(want.object); got != want.file {
			t.Errorf("lookup %d: got %q, want %q", i, got, want.file)
		}
	}
	var documents []string
	for _, f := range c.Documents {
		documents = append(documents, f.Path)
	}
	if got := strings.Join(documents, " "); got != "aareadme.txt voldesc.cat document/d.pdf" {
		t.Errorf("documents: %s", got)
	}
}
