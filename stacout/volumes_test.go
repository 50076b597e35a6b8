package stacout_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stacout"
)

func TestVolumesThatAreReadAtOnceTellAllInOrder(t *testing.T) {
	a := newArchive(t)
	for n := range 12 {
		v := testtree.Volume(t, a.path("all"), fmt.Sprintf("V%02d", n), dataSet)
		for p := range (12 - n) % 5 * 3 { // A later volume is often done sooner.
			testtree.Product(t, v, fmt.Sprint("P", p), "EXPOSURE_DURATION = 1", fmt.Sprint("PRODUCT_VERSION_ID = ", n))
		}
		testtree.Write(t, filepath.Join(v, "DATA/BAD.LBL"), "")
	}
	account := func(out string, workers int) string {
		var told bytes.Buffer
		options := stacout.ConvertOptions{Inventory: &told}
		options.Read.Workers = workers
		options.Read.Report = func(f diag.Finding) { fmt.Fprintln(&told, f) }
		counts, result, err := stacout.Convert(t.Context(), []string{a.path("all")}, a.path(out), options)
		expect(t, "error", err, nil)
		return fmt.Sprintln(told.String(), counts, result)
	}
	expect(t, "what is told", account("wide", 6), account("narrow", 1))
	testtree.Same(t, a.path("wide"), a.path("narrow"))
}

func TestAVolumeThatHasMovedIsNotHashedAgain(t *testing.T) {
	for name, test := range map[string]struct {
		hasID, stays, isHashed bool
	}{
		"moved":                {hasID: true},
		"moved, without an id": {},
		"another release":      {hasID: true, stays: true, isHashed: true},
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t)
			a.options.Checksum = "sha256"
			// Only a run that hashes the file again could tell its two endings apart.
			write := func(folder, ending string) string {
				description := "PDS_VERSION_ID = PDS3\nOBJECT = VOLUME\nDATA_SET_ID = X\nEND_OBJECT\nEND\n"
				if test.hasID {
					description = strings.Replace(description, "END_OBJECT", "VOLUME_ID = V1\nEND_OBJECT", 1)
				}
				label := "PDS_VERSION_ID = PDS3\nPRODUCT_ID = A\nSTART_TIME = 2005-01-01\n^IMAGE = 1 <BYTES>\nEND\n"
				for name, text := range map[string]string{"VOLDESC.CAT": description, "DATA/A.IMG": label + ending} {
					testtree.Write(t, a.path(folder+"/"+name), text)
					os.Chtimes(a.path(folder+"/"+name), time.Time{}, time.Unix(1e9, 0))
				}
				return a.path(folder)
			}
			checksum := func() string { return a.items("out")["A"].Assets["data"].Extra.String(field.FileChecksum) }
			a.convert("out", write("here/V1", "a"))
			first := checksum()
			if !test.stays {
				os.RemoveAll(a.path("here"))
			}
			a.convert("out", write("there/V1", "b"))
			expect(t, "hashed", checksum() != first, test.isHashed)
			expect(t, "moved", strings.Contains(a.items("out")["A"].Assets["data"].Href, "/there/"), true)
		})
	}
}
