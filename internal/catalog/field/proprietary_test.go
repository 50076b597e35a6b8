package field

import (
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/stac"
)

func TestAProductIsClosedUntilItsDate(t *testing.T) {
	now := time.Date(2030, time.June, 1, 12, 0, 0, 0, time.UTC)
	if IsClosed(stac.Fields{ProprietaryGroups: []string{"team"}}, now) {
		t.Error("a product with no date is closed")
	}
	for until, want := range map[any]bool{
		"2030-06-01T12:00:01Z": true, "2030-06-01T12:00:00Z": false, "2030-06-01T13:00:00+02:00": false,
		"2001-01-01": true, "soon": true, "": true, 2001.0: true, nil: true,
	} {
		if got := IsClosed(stac.Fields{ProprietaryUntil: until}, now); got != want {
			t.Errorf("until %v: closed is %t", until, got)
		}
	}
}
