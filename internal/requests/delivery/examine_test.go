package delivery

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/check"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stacout"
)

// A findingSet holds findings with their files from the volume's root.
type findingSet map[diag.Finding]bool

func (s findingSet) add(f diag.Finding) {
	f.File = strings.TrimPrefix(f.File, "storage/S/")
	s[f] = true
}

func (s findingSet) codes() (codes []string) {
	for f := range s {
		codes = append(codes, f.Code)
	}
	slices.Sort(codes)
	return slices.Compact(codes)
}

// deliver ingests storage/S under a new id.
func (f *fixture) deliver(id string) findingSet {
	f.request(id, "S", "")
	area, err := Open(f.Context(), f.dir, f.options)
	f.must(err)
	defer area.Close()
	found := findingSet{}
	f.must(area.Pass(f.Context(), found.add, nil, func(o Outcome) {
		if o.Status != "processed" {
			f.Fatalf("%s has failed with %v", id, found.codes())
		}
	}))
	return found
}

func (f *fixture) checkAlone() findingSet {
	found := findingSet{}
	volumes, err := volume.Discover(f.Context(), []string{f.path("storage/S")}, volume.Options{}, found.add)
	f.must(err)
	_, err = check.Volume(f.Context(), volumes[0], check.Options{}, found.add)
	f.must(err)
	return found
}

// Each delivery is accepted, so the next one is read by the recipes that it leaves.
func TestAGrowingDeliveryIsCheckedAsAWhole(t *testing.T) {
	f := newFixture(t)
	f.must(os.CopyFS(f.path("storage/S"), os.DirFS(testenv.Repo("testdata/sample"))))
	sample := testtree.Files(t, f.path("storage/S"))
	steps := []struct{ file, old, new, code string }{
		{"DATA/IMAGES/01XX/SFC_0112_R.IMG", "", "x", "data-short"},
		{"DATA/IMAGES/01XX/SFC_0119_R.LBL", "START_TIME                   = 20", "START_TIME = 19", "index-contradicts-label"},
		{"DATA/IMAGES/01XX/SFC_0126_G.LBL", "TARGET_NAME", "^DESCRIPTION = \"A.TXT\"\r\nTARGET_NAME", "document-missing"},
		{"BROWSE/IMAGES/01XX/SFC_0112_R_ELEV.PNG", "IEND", "IENX", "browse-image-cut"},
		{"BROWSE/OVERVIEWS/SFC_OVERVIEW_HIGHLANDS.LBL", "= SECONDARY", "= PRIMARY", "browse-overview-usage"},
	}
	f.options.Report.Ignore = []string{"data-short", "browse-index-mismatch"}
	deliveries := 0
	deliver := func(file, text string) findingSet {
		deliveries++
		f.writeAged("storage/S/"+file, text, time.Hour-time.Duration(deliveries)*time.Minute)
		got := f.deliver(fmt.Sprint("r", deliveries))
		if again := f.deliver(fmt.Sprint("again", deliveries)); !maps.Equal(again, got) {
			t.Errorf("unchanged, it gives %v, and before %v", again.codes(), got.codes())
		}
		maps.DeleteFunc(got, func(found diag.Finding, _ bool) bool { return found.Code == "checksum-stale" })
		if want := f.checkAlone(); !maps.Equal(got, want) {
			t.Errorf("after a change of %s:\n got %v\nwant %v", file, got, want)
		}
		return got
	}
	for _, step := range steps {
		damaged := step.new
		if step.old != "" {
			damaged = strings.Replace(sample[step.file], step.old, step.new, 1)
		}
		if got := deliver(step.file, damaged).codes(); !slices.Contains(got, step.code) {
			t.Errorf("%s is not among %v", step.code, got)
		}
	}
	if got := deliver("DOCUMENT/A.TXT", "text").codes(); slices.Contains(got, "document-missing") {
		t.Error("a document that has come is still missed")
	}
	for _, step := range steps {
		deliver(step.file, sample[step.file])
	}
}

func TestTheCheckAndAPlainConversionShareNoFindings(t *testing.T) {
	f := newFixture(t)
	f.must(os.CopyFS(f.path("storage/S"), os.DirFS(testenv.Repo("testdata/sample"))))
	f.write("storage/S/DATA/IMAGES/01XX/SFC_0112_R.IMG", "x")
	f.options.Report.Ignore = []string{"data-short"}
	convert := func() {
		found := findingSet{}
		options := stacout.ConvertOptions{Write: stacout.Options{Report: found.add}}
		_, _, err := stacout.Convert(t.Context(), []string{f.path("storage/S")}, f.out, options)
		if err != nil || slices.Contains(found.codes(), "data-short") {
			t.Errorf("the conversion gave %v, %v", found.codes(), err)
		}
	}
	convert()
	if got := f.deliver("r").codes(); !slices.Contains(got, "data-short") {
		t.Errorf("the delivery gave %v", got)
	}
	convert()
}

func TestAnIgnoredFaultOfTheCheckKeepsNoVanishedProduct(t *testing.T) {
	f := newFixture(t)
	f.options.Report.Ignore = append(f.options.Report.Ignore, "data-short")
	f.options.Tree.Prune = true
	testtree.Product(f, f.volume, "GONE")
	f.request("r1", "V1", "")
	f.expect("r1 processed")
	testtree.Product(f, f.volume, "SHORT", `^IMAGE = "SHORT.DAT"`, "RECORD_BYTES = 8", "FILE_RECORDS = 8")
	f.write("storage/V1/DATA/SHORT.DAT", "x")
	for name := range testtree.Files(t, f.volume) {
		if strings.Contains(name, "GONE") {
			f.must(os.Remove(f.volume + "/" + name))
		}
	}
	f.request("r2", "V1", "")
	_, err := f.try()
	result := testtree.Files(t, f.path("processed"))["r2.result.xml"]
	if !strings.Contains(result, "1 added, 0 changed, 1 removed") {
		t.Error(cmp.Or(result, "it has failed"), err)
	}
}

func TestFindingsNameFilesFromTheArea(t *testing.T) {
	f := newFixture(t)
	testtree.Product(f, f.volume, "Q", `^IMAGE = "Q.DAT"`)
	f.options.Convert.Config = f.path("config.yaml")
	f.write("config.yaml", `datasets: [{match: "*", properties: {"x:y": {from: NO_SUCH_KEYWORD}}}]`)
	for _, pathRoot := range []string{"V1", "V1/DATA"} {
		f.request("r", pathRoot, "")
		area, err := Open(t.Context(), f.dir, f.options)
		f.must(err)
		files := map[string]string{}
		f.must(area.Pass(t.Context(), func(found diag.Finding) { files[found.Code] = found.File }, nil, func(Outcome) {}))
		f.must(area.Close())
		if !strings.HasPrefix(files["data-missing"], "storage/V1/DATA/Q.") || files["rule-unused"] != f.path("config.yaml") {
			t.Errorf("%s: %v", pathRoot, files)
		}
	}
}
