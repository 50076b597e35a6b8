package check

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/pds3"
)

func removeFolder(dir string) spoil {
	return func(files fstest.MapFS) {
		for name := range files {
			if strings.HasPrefix(name, dir+"/") {
				delete(files, name)
			}
		}
	}
}

// replaceAll edits every file whose name has a prefix.
func replaceAll(prefix, old, replacement string) spoil {
	return func(files fstest.MapFS) {
		for name, file := range files {
			if strings.HasPrefix(name, prefix) {
				file.Data = []byte(strings.ReplaceAll(string(file.Data), old, replacement))
			}
		}
	}
}

func TestQuietSlips(t *testing.T) {
	const data, picture = "DATA/IMAGES/01XX/SFC_0112_R.LBL", "BROWSE/IMAGES/01XX/SFC_0112_R_ELEV.LBL"
	noBrowseIndex := remove("INDEX/BROWSE_INDEX.LBL", "INDEX/BROWSE_INDEX.TAB")
	pointer := func(statement string) spoil { return edit(data, `\nPRODUCT_ID`, "\n"+statement+"\r$0") }
	for _, c := range []struct {
		name  string
		spoil spoil
		want  string
	}{
		{"time", edit(data, `(START_TIME += )\d{4}`, "${1}1999"), "warning index-contradicts-label"},
		{"target", replaceAll("INDEX/INDEX.LBL", "RELEASE_ID", "TARGET_NAME"), "warning index-contradicts-label"},
		{"id", edit(data, `(\nPRODUCT_ID += ).*`, "${1}OTHER\r"), "warning index-contradicts-label"},
		{"document", pointer(`^INSTRUMENT_DESC = "GONE.TXT"`), "warning document-missing"},
		{"document in a subfolder", both(pointer(`^DESCRIPTION = "A.TXT"`), write("DOCUMENT/SIS/a.txt", "text")), ""},
		{"document of a document label", write("DOCUMENT/A.LBL", "PDS_VERSION_ID = PDS3\n^TEXT = A.TXT\nEND\n"), "warning document-missing"},
		{"catalog file", remove("CATALOG/INST.CAT"), "warning document-missing"},
		{"description", remove("VOLDESC.CAT"), "warning volume-part-missing"},
		{"catalog folder", removeFolder("CATALOG"), "warning document-missing, warning volume-part-missing"},
		{"index folder", removeFolder("INDEX"), "warning browse-index-missing, warning label-unindexed, warning volume-part-missing"},
		{"browse index", noBrowseIndex, "warning browse-index-missing"},
		{"no browse products", both(noBrowseIndex, removeFolder("BROWSE")), ""},
		{"no source", edit(picture, `SOURCE_PRODUCT_ID`, "NOTE"), "warning browse-source-absent"},
		{"overview", both(replaceAll("BROWSE/", "SECONDARY", `"N/A"`), replaceAll("INDEX/BROWSE_INDEX.TAB", "SECONDARY", "N/A      ")), "warning browse-overview-usage"},
	} {
		files := sample(t)
		c.spoil(files)
		if _, got := run(t, files, Options{Layout: true}); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestRowsMayPutThingsOtherwise(t *testing.T) {
	for _, c := range []struct {
		agree          func(a, b pds3.Value) bool
		inLabel, inRow string
		want           bool
	}{
		{sameTime, "2010-01-02T03:04:05.678", "2010-002T03:04:06Z", true},
		{sameTime, "2010-01-02T03:04:05", "2010-01-02T03:04:15", false},
		{sameTime, "2010-01-02T23:04:05", "2010-01-02", true},
		{sameTime, "2010-01-03", "2010-01-02", false},
		{sameTime, "2010-01-02T03:04:45", "2010-01-02T03:04", true},
		{sameID, "a_1.img", "A_1", true},
		{sameID, "A_1.IMG", "A_1.JP2", false},
		{sameID, "X-V1.0", "X-V1.1", false},
		{sameID, "A_10", "A_1", false},
		{sameTarget, "4 VESTA", "Vesta", true},
		{sameTarget, "ENCELADUS", "ENCELADU", true},
		{sameTarget, "S RINGS", "S_RINGS", true},
		{sameTarget, "PHOBOS", "MARS", false},
	} {
		if c.agree(pds3.Scalar(c.inLabel), pds3.Scalar(c.inRow)) != c.want {
			t.Errorf("%s and %s: want %v", c.inLabel, c.inRow, c.want)
		}
	}
}

func TestAMissingDocumentIsNamedOnce(t *testing.T) {
	files, dir := sample(t), t.TempDir()
	replaceAll("DATA/IMAGES/01XX/", "\nPRODUCT_ID", "\n^DESCRIPTION = GONE.TXT\r\nPRODUCT_ID")(files)
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	found := 0
	report := func(f diag.Finding) { found += strings.Count(f.Message, "GONE.TXT") }
	volumes, err := volume.Discover(t.Context(), []string{dir}, volume.Options{}, report)
	if err == nil {
		_, err = Volume(t.Context(), volumes[0], Options{}, report)
	}
	if err != nil || found != 1 {
		t.Errorf("named %d times, %v", found, err)
	}
}

func TestCompleteVolumesHaveNoQuietSlips(t *testing.T) {
	for _, name := range []string{"sbn_reddy", "gp_0001"} {
		_, found := run(t, os.DirFS(testenv.Shared(t, "corpus/volumes/"+name)), Options{Layout: true})
		for _, code := range []string{"index-contradicts-label", "volume-part-missing", "document-missing", "browse-"} {
			if strings.Contains(found, code) {
				t.Errorf("%s: %s", name, found)
			}
		}
	}
}
