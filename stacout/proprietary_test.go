package stacout_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

func (a *archive) closing(periods string) {
	a.options.ConfigText = []byte("datasets: [{proprietary: " + periods + "}]")
}

func (a *archive) inYear(year int) {
	a.options.AsOf = time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC)
	a.output.AsOf = a.options.AsOf
}

// holdsBytes reports whether any file of a catalogue, or of its state, has some bytes in it.
func (a *archive) holdsBytes(out string, wanted []byte) (found bool) {
	filepath.WalkDir(a.path(out), func(name string, _ fs.DirEntry, _ error) error {
		data, _ := os.ReadFile(name)
		found = found || bytes.Contains(data, wanted)
		return nil
	})
	return found
}

func TestWhichPeriodAProductGets(t *testing.T) {
	a := newArchive(t)
	volume := a.volume("V")
	label := func(name, times string) {
		testtree.Write(t, filepath.Join(volume, "DATA", name+".LBL"), "PDS_VERSION_ID = PDS3\nPRODUCT_ID = "+name+
			"\nORBIT_NUMBER = 7\n"+times+"\n^TABLE = \""+name+".TAB\"\nOBJECT = TABLE\nEND_OBJECT\nEND\n")
		testtree.Write(t, filepath.Join(volume, "DATA", name+".TAB"), "1\n")
	}
	label("A", "START_TIME = 2020-01-31T23:00:00\nSTOP_TIME = 2020-02-01T01:00:00")
	label("UNDATED", "PRODUCT_CREATION_TIME = 2001-01-01")
	const never = "9999-12-31T23:59:59Z"
	for _, c := range []struct{ periods, dated, undated, warning string }{
		{"{months: 6, groups: [b, a]}", "2020-08-01T01:00:00Z [a b]", never + " [a b]", "proprietary-undated"},
		{"{until: 2031-01-01, paths: 'data/a.*'}", "2031-01-01T00:00:00Z []", " []", ""},
		{"{until: 2031-01-01, when: ORBIT_NUMBER > 7}", " []", " []", "proprietary-unused"},
		{"{until: 2031-01-01, when: PRODUCT_ID}",
			"2031-01-01T00:00:00Z []", "2031-01-01T00:00:00Z []", "expression-failed"},
		{"[{until: 2031-01-01, groups: [a, b]}, {until: 2021-01-01, groups: [b, c], when: PRODUCT_ID == 'A'}]",
			"2031-01-01T00:00:00Z [b]", "2031-01-01T00:00:00Z [a b]", ""},
		{"{until: 2031-01-01, groups: a}}, {proprietary: {until: 2001-01-01, groups: b}",
			"2031-01-01T00:00:00Z []", "2031-01-01T00:00:00Z []", ""},
		{"null, properties: {'pds3:proprietary_until': {value: 2031-01-01}}",
			"2031-01-01T00:00:00Z []", "2031-01-01T00:00:00Z []", ""},
	} {
		a.closing(c.periods)
		codes := a.convert("out", volume).codes
		items := a.items("out")
		for id, want := range map[string]string{"A": c.dated, "UNDATED": c.undated} {
			p := items[id].Properties
			got := fmt.Sprint(p.String(field.ProprietaryUntil), " ", p.Strings(field.ProprietaryGroups))
			expect(t, c.periods+" for "+id, got, want)
		}
		for _, code := range []string{"proprietary-undated", "proprietary-unused", "expression-failed"} {
			expect(t, c.periods+" gives "+code, slices.Contains(codes, code), code == c.warning)
		}
	}
}

func TestNoPictureOfAClosedProductIsKept(t *testing.T) {
	sample := testenv.Repo("testdata/sample")
	server := httptest.NewServer(http.FileServer(http.Dir(sample)))
	t.Cleanup(server.Close)
	for name, volume := range map[string]string{"disk": sample, "server": server.URL + "/"} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			a.options.Thumbnails, a.output.CopyBrowse = true, true
			a.convert("out", volume)
			pictures := map[string]string{}
			for name, data := range testtree.Files(t, a.path("out")) {
				if strings.Contains(name, "/browse/") {
					pictures[name] = data
				}
			}

			a.closing("{until: 2031-01-01, paths: '*/SFC_0119_R.*'}")
			a.inYear(2030)
			a.convert("out", volume)
			a.sameAsFresh("out", volume)
			for name, data := range pictures {
				if !strings.Contains(name, "/thumbnails/") {
					isClosed := strings.Contains(name, "0119") || strings.Contains(name, "OVERVIEW_HIGHLANDS")
					expect(t, name+" is kept", a.holdsBytes("out", []byte(data[700:1200])), !isClosed)
				}
			}

			a.closing("{until: 2031-01-01}")
			a.convert("out", volume)
			testtree.Sound(t, a.path("out"))
			for name, data := range pictures {
				expect(t, name+" is kept", a.holdsBytes("out", []byte(data[len(data)/2:][:64])), false)
			}

			a.inYear(2031)
			a.convert("out", volume)
			a.sameAsFresh("out", volume)
			opened := testtree.Files(t, a.path("out"))
			for name, data := range pictures {
				expect(t, name+" is back", opened[name] == data, true)
			}
		})
	}
}

func TestADateRemakesOnlyWhatOpens(t *testing.T) {
	v := newChangingVolume(t, 1)
	v.options.Thumbnails = true
	v.writeFormat("LABEL/T.FMT")
	for _, name := range []string{"A/P0", "A/P1", "B/P2"} {
		v.writeLabel(name)
	}
	v.closing("[{until: 2031-01-01, paths: '*P0*'}, {until: 2033-01-01, paths: '*P1*'}]")
	for _, step := range []struct {
		year int
		want string
	}{{2029, "P0 P1 P2"}, {2030, ""}, {2031, "P0"}, {2032, ""}, {2040, "P1"}, {2030, "P0 P1"}} {
		v.inYear(step.year)
		expect(t, fmt.Sprint(step.year), v.remade(), step.want)
		v.sameAsFresh("out", v.root)
	}
}

// The products are read twice where there are periods, which must not show.
func TestPeriodsThatCloseNothingChangeNothing(t *testing.T) {
	for seed := range uint64(4) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			v := newChangingVolume(t, seed)
			v.writeLabel("A/P0")
			v.write("CATALOG/BROKEN.CAT", "PDS_VERSION_ID = PDS3\nOBJECT = MISSION\nA = \"unclosed\n")
			for range 25 {
				v.edit(true)
			}
			want := v.account("plain")
			v.closing("{until: 2001-01-01, paths: NOWHERE}")
			told := v.account("out")
			warning := regexp.MustCompile(`(?m)^.*"proprietary-unused".*\n`)
			expect(t, "warnings of the unused period", len(warning.FindAllString(told, -1)), 1)
			expect(t, "what else is told", warning.ReplaceAllString(told, ""), want)
			root := v.path("out/catalog.json")
			text, _ := os.ReadFile(root)
			period := regexp.MustCompile(`,\s*"pds3:unlisted_files": ?\{[^}]*2001-01-01T00:00:00Z[^}]*\}`)
			expect(t, "the root has the period", period.Match(text), true)
			testtree.Write(t, root, period.ReplaceAllString(string(text), ""))
			testtree.Same(t, v.path("out"), v.path("plain"))
		})
	}
}

func TestARunThatDropsALastingPeriodSaysSo(t *testing.T) {
	for _, c := range []struct {
		name, config string
		year         int
		isTold       bool
	}{
		{"no configuration", "", 2030, true},
		{"after the date", "", 2031, false},
		{"an earlier date", "datasets: [{proprietary: {until: 2029-01-01}}]", 2030, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			a := newArchive(t)
			volume := a.volume("V")
			testtree.Product(t, volume, "A")
			a.inYear(c.year)
			a.closing("{until: 2031-01-01}")
			a.convert("out", volume)
			a.options.ConfigText = []byte(c.config)
			isTold := func() bool { return slices.Contains(a.convert("out", volume).codes, "proprietary-lifted") }
			expect(t, "the run that drops the period warns", isTold(), c.isTold)
			expect(t, "the next run warns", isTold(), false)
		})
	}
}

func TestAnOverviewStaysClosedWhileItsProductCannotBeRead(t *testing.T) {
	a := newArchive(t)
	volume := a.path("sample")
	if err := os.CopyFS(volume, os.DirFS(testenv.Repo("testdata/sample"))); err != nil {
		t.Fatal(err)
	}
	a.output.CopyBrowse = true
	a.closing("{until: 2031-01-01, paths: '*/SFC_0119_R.*'}")
	a.inYear(2030)
	a.convert("out", volume)
	testtree.Write(t, filepath.Join(volume, "DATA/IMAGES/01XX/SFC_0119_R.LBL"), "PDS_VERSION_ID = PDS3\nA = \"cut")
	expect(t, "rejected", a.convert("out", volume).Rejected, 1)
	for name := range testtree.Files(t, a.path("out")) {
		if strings.Contains(name, "OVERVIEW_HIGHLANDS") {
			t.Errorf("%s is published", name)
		}
	}
}

func TestAnOverviewOfAProductThatHasNoItemStaysClosed(t *testing.T) {
	const period = "proprietary: {until: 2031-01-01, when: PRODUCT_ID == 'B'}"
	for _, c := range []struct{ name, settings, volumeOfB, path string }{
		{"on another volume", period, "V2", ""},
		{"outside the path", period, "V1", "V1/DATA/A.IMG"},
		{"excluded", period + ", exclude: {when: PRODUCT_ID == 'B'}", "V1", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			a := newArchive(t)
			volume := testtree.Volume(t, a.path("archive"), "V1", dataSet)
			testtree.Product(t, volume, "A")
			testtree.Product(t, testtree.Volume(t, a.path("archive"), c.volumeOfB, dataSet), "B")
			for name, sources := range map[string]string{"BOTH": "{A, B}", "OWN": "A"} {
				testtree.Write(t, filepath.Join(volume, "BROWSE", name+".JPG"), "the picture "+name)
				testtree.Write(t, filepath.Join(volume, "BROWSE", name+".LBL"), "PDS_VERSION_ID = PDS3\n"+
					"SOURCE_PRODUCT_ID = "+sources+"\n^BROWSE_IMAGE = \""+name+".JPG\"\nEND\n")
			}
			a.options.ConfigText, a.output.CopyBrowse = []byte("datasets: [{"+c.settings+"}]"), true
			for _, year := range []int{2030, 2031, 2030} {
				a.inYear(year)
				a.convert("out", a.path("archive/"+c.path))
				expect(t, "the product's own picture is copied", a.holdsBytes("out", []byte("the picture OWN")), true)
				isCopied := a.holdsBytes("out", []byte("the picture BOTH"))
				expect(t, fmt.Sprint("the overview is copied in ", year), isCopied, year == 2031)
			}
		})
	}
}

func TestNoPictureIsMadeOfADataFileThatAClosedProductShares(t *testing.T) {
	a := newArchive(t)
	volume := a.volume("V")
	testtree.Write(t, filepath.Join(volume, "DATA/X.IMG"), strings.Repeat("\x10\x40\x80\xf0", 16))
	for _, id := range []string{"A", "B"} {
		testtree.Write(t, filepath.Join(volume, "DATA", id+".LBL"), "PDS_VERSION_ID = PDS3\nPRODUCT_ID = "+id+
			"\nSTART_TIME = 2020-01-01\n^IMAGE = \"X.IMG\"\nOBJECT = IMAGE\nLINES = 8\nLINE_SAMPLES = 8\n"+
			"SAMPLE_TYPE = UNSIGNED_INTEGER\nSAMPLE_BITS = 8\nEND_OBJECT\nEND\n")
	}
	a.options.Thumbnails = true
	a.closing("{until: 2031-01-01, when: PRODUCT_ID == 'B'}")
	for _, year := range []int{2031, 2030} {
		a.inYear(year)
		a.convert("out", volume)
		_, hasPicture := a.items("out")["A"].Assets["thumbnail"]
		expect(t, fmt.Sprint("a picture in ", year), hasPicture, year == 2031)
	}
}
