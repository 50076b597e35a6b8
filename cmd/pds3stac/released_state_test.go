package main

import (
	"os"
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// These tests open testdata/released/catalogue2, whose state is of format 2.

// secondSeasons is the range of the seasons in it, most of which were computed.
const secondSeasons = `"pds3:solar_longitude": {"minimum": 32.08, "maximum": 250}`

func copySecondRelease(t *testing.T) release {
	t.Parallel()
	r := copyRelease(t)
	r.remove("catalogue")
	must(t, os.Rename(r.path("catalogue2"), r.path("catalogue")))
	// A browse copy that is younger than the state would count as altered.
	state, err := os.ReadFile(r.path("catalogue/" + published.StateFile))
	must(t, err)
	testtree.Write(t, r.path("catalogue/"+published.StateFile), string(state))
	return r
}

func TestAStateOfFormat2IsTakenOver(t *testing.T) {
	r := copySecondRelease(t)
	r.remove("archive")
	before, _ := published.Revision(r.path("catalogue"))
	r.expectOutput(r.convert("later"), "holds 5 items: 1 added, 0 changed, 0 removed")
	r.expectCatalogue("catalogue", append([]string{"LATE"}, releasedIDs...), `{`+secondSeasons+`,
		"pds3:filter_name": ["BLUE", "GREEN", "RED"], "pds3:orbit_number": {"minimum": 102, "maximum": 104}}`)
	if _, isListed := published.ChangesSince(r.path("catalogue"), before); !isListed {
		t.Error("the state was rebuilt from the items")
	}
}

func TestAStateOfFormat2IsUpdated(t *testing.T) {
	r := copySecondRelease(t)
	for _, filters := range [][2]string{{"BLUE", "VIOLET"}, {"VIOLET", "TEAL"}} {
		r.edit("archive/PRB_0002/DATA/FRAME.LBL", filters[0], filters[1])
		r.expectOutput(r.convert("archive"), "holds 4 items: 0 added, 1 changed, 0 removed")
	}
	r.convert("archive", "-o", "fresh")
	testtree.Same(t, r.path("catalogue"), r.path("fresh"))
}

func TestAStateOfFormat2KeepsItsSupersededVersion(t *testing.T) {
	r := copySecondRelease(t)
	r.remove("archive/PRB_0001", "archive/PRB_0002/DATA/FRAME.LBL", "archive/PRB_0002/DATA/FRAME.IMG")
	r.convert("archive/PRB_0002", "--prune")
	r.run("validate", "catalogue")
	expectFields(t, r.item("FRAME").Properties, `{
		"version": "1", "datetime": "2010-01-01T00:00:00Z", "pds3:source_volume": "PRB_0001"}`)
}
