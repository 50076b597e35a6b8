package export

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
)

func TestOpenData(t *testing.T) {
	const described = `"title": "+T, \"x\"", "license": "CC-BY-4.0", "keywords": ["Cratère", "CRATERE", "a;b"], "ssys:targets": ["Mars", "Phobos"],
		"pds3:release_date": "2002-03-04T00:00:00Z", "extent": {"temporal": {"interval": [["2000-01-01T23:00:00-02:00", null]]}},
		"providers": [{"name": "P", "roles": ["producer"]}, {"name": "L", "roles": ["processor"]}, {"name": "H", "roles": ["host"]}],`
	all := map[string]string{"coll_siret": "012 345 678 00012", "PRODUCTEUR_SIRET": "98765432100019", "THEME": "Planétologie", "FREQ_MAJ": "Irrégulière"}
	const missing, invalid = "opendata-constant-missing ", "opendata-constant-invalid "
	for _, c := range []struct {
		fields, base   string
		constants      map[string]string
		want, warnings string
	}{
		{described, "https://h/s", all, `COLL_NOM=H|COLL_SIRET=01234567800012|ID=c|TITRE='+T, "x"|DESCRIPTION='=A1|THEME=Planétologie|PRODUCTEUR_NOM=L`, ""},
		{described, "https://h/s", all, "COUV_SPAT_MAILLE=Autre|COUV_SPAT_NOM=Mars, Phobos|COUV_TEMP_DEBUT=2000-01-02|COUV_TEMP_FIN=|DATE_PUBL=2002-03-04|DATE_MAJ=2009-08-07", ""},
		{described, "https://h/s", all, "MOTS_CLES=cratere;a,b|LICENCE=Creative Commons-CC|NOMBRE_RESSOURCES=2|FORMAT_RESSOURCES=stac|URL=https://h/s/c/collection.json", ""},
		{described, "", nil, "COLL_SIRET=|THEME=|PRODUCTEUR_SIRET=|FREQ_MAJ=|URL=", missing + "opendata-url-missing"},
		{described, "https://h", map[string]string{"COLL_SIRET": "12", "FREQ_MAJ": "Weekly", "DATE_PUBL": "2020-02-03", "THEME": " "},
			"COLL_SIRET=12|DATE_PUBL=2020-02-03", invalid + invalid + missing},
		{`"license": "other", "providers": [{"name": "` + strings.Repeat("é", 141) + `", "roles": ["producer", "host"]}],`, "https://h", all,
			"TITRE=c|LICENCE=Spécifique ou autre|PRODUCTEUR_NOM=" + strings.Repeat("é", 139) + "…", missing},
	} {
		name := filepath.Join(t.TempDir(), "o.csv")
		r := open(t, catalogue(t, c.fields, item("a", `"updated": "2009-08-07T00:00:00Z"`, ""), item("b", "", "")), c.base)
		must(t, r.OpenData(t.Context(), name, c.constants, "c.yaml"))
		expectCells(t, "opendata", readCSV(t, name)[0], c.want)
		if got := strings.Join(r.codes, " "); got != strings.TrimSpace(c.warnings) {
			t.Errorf("%s: warns %q, want %q", c.want, got, c.warnings)
		}
	}
}

func TestOneWarningNamesAllTheMissingConstants(t *testing.T) {
	r := open(t, catalogue(t, `"ssys:targets": ["Mars"],`, item("a", "", "")), "https://h")
	var messages []string
	r.options.Report = func(f diag.Finding) { messages = append(messages, f.Message) }
	must(t, r.OpenData(t.Context(), Stdout, map[string]string{"THEME": "Planétologie"}, "c.yaml"))
	const want = "left empty for want of a value: " +
		"COLL_NOM, COLL_SIRET, PRODUCTEUR_NOM, PRODUCTEUR_SIRET, DATE_PUBL, FREQ_MAJ"
	if got := strings.Join(messages, "\n"); got != want {
		t.Errorf("warns %q, want %q", got, want)
	}
}
