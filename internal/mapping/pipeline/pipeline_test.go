package pipeline

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/mapper"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stac"
)

func writeLabel(t *testing.T, root, name, id, file string) {
	t.Helper()
	const format = "PDS_VERSION_ID = PDS3\nPRODUCT_ID = %s\nSTART_TIME = 2001-01-01\n^IMAGE = %q\nEND\n"
	testtree.Write(t, filepath.Join(root, name), fmt.Sprintf(format, id, file))
}

// read runs the pipeline over a volume, and refuses the item REFUSED.
func read(t *testing.T, root, settings string) (map[string]mapper.Status, *Summary, error) {
	t.Helper()
	quiet := func(diag.Finding) {}
	cfg, err := config.Parse("c.yaml", []byte(settings), "", "")
	if err != nil {
		t.Fatal(err)
	}
	volumes, err := volume.Discover(t.Context(), []string{root}, volume.Options{Workers: 1}, quiet)
	if err != nil {
		t.Fatal(err)
	}
	reading, err := Open(t.Context(), cfg, volumes[0], Options{}, quiet)
	if err != nil {
		t.Fatal(err)
	}
	statuses := map[string]mapper.Status{}
	summary, err := reading.Run(t.Context(), Consumer{
		Accept: func(p *volume.Product, item *stac.Item) ([]diag.Finding, error) {
			if item.ID == "REFUSED" {
				return []diag.Finding{diag.Errorf("schema", p.Path, 0, "refused")}, nil
			}
			return nil, nil
		},
		Tell: func(outcome Outcome) error {
			statuses[outcome.Product.Path] = outcome.Status
			return nil
		},
	})
	return statuses, summary, err
}

func TestEveryProductHasAnOutcome(t *testing.T) {
	root := testtree.Volume(t, t.TempDir(), "V1", "TST-M-CAM-3-RDR-V1.0")
	for _, id := range []string{"GOOD", "REFUSED", "CALIB"} {
		writeLabel(t, root, "DATA/"+id+".LBL", id, id+".IMG")
	}
	testtree.Write(t, filepath.Join(root, "DATA/EMPTY.LBL"), "")
	writeLabel(t, root, "BROWSE_SMALL/GOOD.LBL", "GOOD_SMALL", "GOOD.PNG")
	if err := os.Symlink("nowhere", filepath.Join(root, "DATA/LINK")); err != nil {
		t.Skip(err)
	}

	statuses, summary, err := read(t, root, `datasets: [{exclude: {paths: ["*/CALIB*"]}}]`)
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]mapper.Status{
		"DATA/GOOD.LBL":    mapper.Mapped,
		"DATA/REFUSED.LBL": mapper.Rejected,
		"DATA/EMPTY.LBL":   mapper.Rejected,
		"DATA/CALIB.LBL":   mapper.Excluded,
	}
	if !maps.Equal(statuses, want) {
		t.Errorf("got %v, want %v", statuses, want)
	}
	unread := []string{"DATA/EMPTY.LBL", "DATA/LINK", "DATA/REFUSED.LBL"}
	counts := [3]int{summary.Converted, summary.Rejected, summary.Excluded}
	if counts != [3]int{1, 2, 1} || !summary.Whole || !slices.Equal(summary.Unread, unread) {
		t.Errorf("the summary is %+v", summary)
	}
}

func TestAFaultOfTheConfigurationIsToldFromOneOfTheArchive(t *testing.T) {
	root := testtree.Volume(t, t.TempDir(), "V1", "TST-M-CAM-3-RDR-V1.0")
	testtree.Write(t, filepath.Join(root, "DATA/A.LBL"),
		"PDS_VERSION_ID = PDS3\nPRODUCT_ID = A\nSTART_TIME = 2001-01-01\nTARGET_NAME = PHOBOS\n^IMAGE = 2\nEND\n")
	for settings, want := range map[string]bool{`datasets: [{id: "${ABSENT}"}]`: true, "profile: stacplanet": false} {
		_, _, err := read(t, root, settings)
		if _, ofSetup := errors.AsType[SetupError](err); err == nil || ofSetup != want {
			t.Errorf("%s gives %#v", settings, err)
		}
	}
}
