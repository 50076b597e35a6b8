package delivery

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stacout"
)

// A fixture is an area with a sound volume of one product in storage/V1.
type fixture struct {
	*testing.T
	dir, volume, out string
	options          Options
}

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	root := t.TempDir()
	f := &fixture{T: t, dir: filepath.Join(root, "area"), out: filepath.Join(root, "out")}
	f.volume = f.addVolume("V1")
	f.options.Convert.Output = f.out
	f.options.Report.Ignore = []string{"label-unindexed"}
	f.options.Summary = func(_ convert.Counts, result stacout.Result) []report.Count {
		return []report.Count{{Name: "added", N: result.Added}}
	}
	f.write("storage/V1/abc.txt", "abc")
	return f
}

func (f *fixture) addVolume(id string) string {
	volume := testtree.Volume(f, f.path(storageDir), id, "TST-M-CAM-3-RDR-V1.0")
	testtree.Product(f, volume, "P"+id)
	return volume
}

func (f *fixture) path(name string) string { return filepath.Join(f.dir, name) }

func (f *fixture) write(name, text string) { f.writeAged(name, text, time.Minute) }

func (f *fixture) writeAged(name, text string, age time.Duration) {
	testtree.Write(f, f.path(name), text)
	f.must(os.Chtimes(f.path(name), time.Time{}, time.Now().Add(-age)))
}

func (f *fixture) request(name, folder, items string) {
	f.write("requests/"+name+".xml", fmt.Sprintf(`<request id=%q path_root=%q>%s</request>`, name, folder, items))
}

func (f *fixture) link(target, name string) {
	if err := os.Symlink(target, f.path(name)); err != nil {
		f.Skip("skipped:", err)
	}
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

// try returns each outcome as its name, its status and the codes before it.
func (f *fixture) try() (string, error) {
	area, err := Open(f.Context(), f.dir, f.options)
	if err != nil {
		return "", err
	}
	defer area.Close()
	var outcomes, codes []string
	err = area.Pass(f.Context(), func(found diag.Finding) {
		if found.Code != "label-unindexed" {
			codes = append(codes, found.Code)
		}
	}, nil, func(o Outcome) {
		outcomes, codes = append(outcomes, strings.Join(append([]string{o.Name, string(o.Status)}, codes...), " ")), nil
	})
	return strings.Join(outcomes, "; "), err
}

func (f *fixture) expect(want string) {
	f.Helper()
	if got, err := f.try(); got != want || err != nil {
		f.Fatalf("got %q, %v\nwant %q", got, err, want)
	}
}

func (f *fixture) holds(folder string, want ...string) {
	f.Helper()
	if got := slices.Sorted(maps.Keys(testtree.Times(f, f.path(folder)))); !slices.Equal(got, want) {
		f.Fatalf("%s holds %v, want %v", folder, got, want)
	}
}

func TestVerdicts(t *testing.T) {
	listing := func(items string) func(*fixture) { return func(f *fixture) { f.request("r", "V1", items) } }
	for name, c := range map[string]struct {
		arrange func(*fixture)
		want    string
	}{
		"listed": {listing(`<item path="abc.txt" size="3" hash="` + abcMD5 + `" sha256="` + abcSHA256 + `"/>`),
			"processed"},
		"other case": {listing(`<item path="ABC.TXT" size="3"/>`), "processed"},
		"stored":     {listing(`<item path="old.txt" size="3" stored="true"/>`), "processed"},
		"bare item":  {listing(`<item path="abc.txt"/>`), "processed listed-file-unverified"},
		"wrong size": {listing(`<item path="abc.txt" size="4"/>`), "failed listed-size-mismatch"},
		"wrong hash": {listing(`<item path="VOLDESC.CAT" hash="` + abcMD5 + `"/>`), "failed listed-hash-mismatch"},
		"absent items": {listing(`<item path="a" size="1"/><item path="DATA" size="1"/>`),
			"failed listed-file-missing listed-file-missing"},
		"no id": {func(f *fixture) { f.write("requests/r.XML", `<request id="" path_root="V1"/>`) },
			"processed"},
		"other id": {func(f *fixture) { f.write("requests/r.xml", `<request id="s" path_root="V1"/>`) },
			"failed request-id-mismatch"},
		"cleaned up": {func(f *fixture) { f.write("cleanedup/r.xml", "") }, "failed request-duplicate"},
		"malformed": {func(f *fixture) { f.write("requests/r.xml", `<request></reqest>`) },
			"failed request-invalid"},
		"abandoned": {func(f *fixture) { f.writeAged("requests/r.xml", `<request`, folder.Patience+time.Minute) },
			"failed request-invalid"},
		"absolute": {func(f *fixture) { f.request("r", filepath.ToSlash(f.volume), "") }, "failed request-outside"},
		"absent":   {func(f *fixture) { f.request("r", "V9", "") }, "failed delivery-missing"},
		"a file":   {func(f *fixture) { f.request("r", "V1/abc.txt", "") }, "failed delivery-missing"},
		"empty":    {func(f *fixture) { f.must(os.RemoveAll(f.path("storage/V1/DATA"))) }, "failed delivery-empty"},
		"data missing": {func(f *fixture) { testtree.Product(f, f.volume, "Q", `^IMAGE = "Q.DAT"`) },
			"failed data-missing"},
		"no date": {func(f *fixture) {
			testtree.Product(f, f.volume, "Q", "START_TIME = UNK", "PRODUCT_CREATION_TIME = UNK")
		}, "failed time-missing"},
		"linked inside": {func(f *fixture) {
			f.link("V1", "storage/latest")
			f.request("r", "latest", "")
		}, "processed"},
		"linked outside": {func(f *fixture) {
			f.must(os.Rename(f.volume, f.path("V1")))
			f.link("../V1", "storage/V1")
			f.options.Convert.FollowSymlinks = true
			f.options.Report.Ignore = append(f.options.Report.Ignore, "request-outside")
		}, "failed request-outside"},
		"item linked outside": {func(f *fixture) {
			f.write("abc.txt", "abc")
			f.link("../../abc.txt", "storage/V1/link.txt")
			f.request("r", "V1", `<item path="link.txt" size="3"/>`)
		}, "failed symlink-outside request-outside"},
		"volume above": {func(f *fixture) {
			f.must(os.Rename(f.path("storage/V1/VOLDESC.CAT"),
				f.path("VOLDESC.CAT")))
		}, "failed request-outside"},
		"warned of once": {func(f *fixture) { f.link("nothing", "storage/V1/DATA/link") }, "processed symlink-broken"},
		"strict, against the catalogue": {func(f *fixture) {
			f.options.Report.Strict = true
			testtree.Product(f, f.volume, "Q", "PRODUCT_ID = PV0")
		}, "failed id-clash"},
		"faulty, under an incomplete configuration": {func(f *fixture) {
			f.options.Convert.Profile = "pdssp"
			testtree.Product(f, f.volume, "Q", `^IMAGE = "Q.DAT"`)
		}, "failed data-missing"},
		"all excluded": {func(f *fixture) {
			f.options.Convert.Config = f.path("config.yaml")
			f.write("config.yaml", `datasets: [{match: "*", exclude: ["**"]}]`)
		}, "failed delivery-refused"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.addVolume("V0")
			f.request("first", "V0", "")
			f.expect("first processed")
			before := testtree.Times(t, f.out)
			c.arrange(f)
			if len(testtree.Times(t, f.path("requests"))) == 0 {
				f.request("r", "V1", "")
			}

			area := testtree.Times(t, f.dir)
			f.options.Tree.DryRun = true
			f.expect("r " + c.want)
			if !maps.Equal(area, testtree.Times(t, f.dir)) || !maps.Equal(before, testtree.Times(t, f.out)) {
				t.Fatal("the dry run changed a file")
			}

			f.options.Tree.DryRun = false
			f.expect("r " + c.want)
			f.holds("requests")
			f.holds("processing")
			fails := strings.HasPrefix(c.want, "failed")
			if fails {
				f.holds("failed", "r.report.json", "r.result.xml", "r.xml")
			} else {
				f.holds("processed", "first.report.json", "first.result.xml", "first.xml", "r.report.json",
					"r.result.xml", "r.xml")
			}
			if unchanged := maps.Equal(before, testtree.Times(t, f.out)); unchanged != fails {
				t.Errorf("the catalogue is unchanged: %v", unchanged)
			}
		})
	}
}

func TestAnIDIsIngestedOnce(t *testing.T) {
	f := newFixture(t)
	f.request("r", "V9", "")
	f.expect("r failed delivery-missing")
	f.request("r", "V1", "")
	f.expect("r processed")
	f.holds("failed")

	first := testtree.Times(t, f.path("processed"))
	f.request("r", "V1", "")
	f.write("requests/s.xml", `<request id="r" path_root="V1"/>`)
	f.expect("r failed request-duplicate; s failed request-duplicate request-id-mismatch")
	if !maps.Equal(first, testtree.Times(t, f.path("processed"))) {
		t.Error("the first request's files changed")
	}
}

func TestWhatIsLeftInRequests(t *testing.T) {
	f := newFixture(t)
	left := []string{".r.xml", "half.xml", "r.result.xml", "r.xml.part", "r.xml~", "sub.xml/r.xml", "~$r.xml"}
	for _, name := range left {
		f.write("requests/"+name, `<request id="half" path_`)
	}
	f.request("r10", "V1", "")
	f.writeAged("requests/r9.xml", `<request path_root="V1"/>`, 0)
	f.expect("half waiting; r9 processed; r10 processed")
	f.holds("requests", left...)
	f.request("half", "V1", "")
	f.expect("half processed")
}

func TestALongNameFails(t *testing.T) {
	f := newFixture(t)
	name := strings.Repeat("n", 250)
	f.request(name, "V1", "")
	f.expect(name + " failed request-invalid")
	f.holds("failed", name[:200]+"~.report.json", name[:200]+"~.result.xml", name[:200]+"~.xml")
}

func TestTheResultKeepsTextAsText(t *testing.T) {
	f := newFixture(t)
	f.write("requests/a&b.xml", `<request id="a&amp;b" path_root="x&amp;]]&gt;" urn="&quot;&lt;u&gt;"/>`)
	f.expect("a&b failed delivery-missing")
	var result struct {
		ID      string `xml:"id,attr"`
		Status  string `xml:"status,attr"`
		URN     string `xml:"urn,attr"`
		Message string `xml:"message"`
	}
	files := testtree.Files(t, f.path("failed"))
	f.must(xml.Unmarshal([]byte(files["a&b.result.xml"]), &result))
	if result.ID != "a&b" || result.Status != "failed" || result.URN != `"<u>` ||
		!strings.Contains(result.Message, "storage/x&]]>") {
		t.Errorf("the result is %+v", result)
	}
	var filed struct{ Diagnostics []diag.Finding }
	f.must(json.Unmarshal([]byte(files["a&b.report.json"]), &filed))
	if len(filed.Diagnostics) != 1 || filed.Diagnostics[0].File != "a&b.xml" {
		t.Errorf("the report is %+v", filed)
	}
}

// interrupt leaves request r in processing/, accepted and in the catalogue.
func (f *fixture) interrupt() {
	f.request("r", "V1", "")
	f.options.Published = func() error { return os.ErrPermission }
	if got, err := f.try(); got != "" || !errors.Is(err, os.ErrPermission) {
		f.Fatalf("got %q, %v", got, err)
	}
	f.holds("processing", "r.xml")
	f.options.Published = nil
}

func TestFilingMayStopAtAnyStep(t *testing.T) {
	moves := [][2]string{{folder.PendingDir + "/report.json", "processed/r.report.json"},
		{folder.PendingDir + "/result.xml", "processed/r.result.xml"}, {"processing/r.xml", "processed/r.xml"}}
	for steps := range len(moves) + 1 {
		t.Run(fmt.Sprint(steps), func(t *testing.T) {
			f := newFixture(t)
			f.interrupt()
			for _, move := range moves[:steps] {
				f.must(os.Rename(f.path(move[0]), f.path(move[1])))
				f.must(os.RemoveAll(f.volume)) // a provider who sees an answer may clean up
			}
			if steps < len(moves) {
				f.expect("r processed")
			}
			f.request("r", "V1", "")
			f.expect("r failed request-duplicate")
			if text := testtree.Files(t, f.path("processed"))["r.report.json"]; !strings.Contains(text, `"added": 1`) {
				t.Errorf("the report is %s", text)
			}
		})
	}
}

func TestAVolumeThatChangedDuringABreakIsJudgedAgain(t *testing.T) {
	f := newFixture(t)
	f.interrupt()
	testtree.Product(f, f.volume, "Q", `^IMAGE = "Q.DAT"`)
	f.expect("r failed data-missing")
}

func TestAVolumeThatChangesWhileJudgedFails(t *testing.T) {
	f := newFixture(t)
	f.request("r", "V1", "")
	f.options.Convert.Progress = func(string, int, int) { f.write("storage/V1/late.txt", "") }
	f.expect("r failed delivery-changed")
	if _, err := os.Lstat(filepath.Join(f.out, "catalog.json")); err == nil {
		t.Error("a catalogue was written")
	}
}

func TestTheOperatorsFaultsFailNoDelivery(t *testing.T) {
	for name, c := range map[string]struct {
		arrange func(*fixture)
		want    string
	}{
		"configuration": {func(f *fixture) { f.options.Convert.Config = f.path("absent.yaml") }, "absent.yaml"},
		"incomplete":    {func(f *fixture) { f.options.Convert.Profile = "pdssp" }, "only the provider knows"},
		"asset base":    {func(f *fixture) { f.options.Convert.AssetBase = "www" }, "asset base"},
		"base URL":      {func(f *fixture) { f.options.Tree.BaseURL = "www" }, "base URL"},
		"output":        {func(f *fixture) { f.options.Convert.Output = f.dir }, "is not empty"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.request("r1", "V1", "")
			f.request("r2", "V1", "")
			sound := f.options
			c.arrange(f)
			if got, err := f.try(); got != "" || err == nil || !strings.Contains(err.Error(), c.want) {
				t.Fatalf("got %q, %v", got, err)
			}
			f.options = sound
			f.expect("r1 processed; r2 processed")
		})
	}
}

func TestOneRunAnArea(t *testing.T) {
	f := newFixture(t)
	area, err := Open(t.Context(), f.dir, f.options)
	f.must(err)
	if _, err := f.try(); err == nil || !strings.Contains(err.Error(), "another run") {
		t.Errorf("the second run gave %v", err)
	}
	f.must(area.Close())
	f.expect("")
}
