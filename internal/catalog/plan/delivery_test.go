package plan

import (
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

func TestAProductIsNotMissingIfAnyDeliveryCouldNotReadIt(t *testing.T) {
	delivery := func(unread ...string) *Delivery {
		d := new(Delivery)
		d.Finish(Reading{Whole: true, Unread: unread})
		return d
	}
	read, unread := delivery(), delivery("Data")
	r := &ledger.Record{Volume: "V", DataSet: "A", Path: "DATA/X.LBL"}
	for name, test := range map[string]struct {
		deliveries []*Delivery
		want       bool
	}{
		"read":              {[]*Delivery{read}, true},
		"unread":            {[]*Delivery{unread}, false},
		"read, then unread": {[]*Delivery{read, unread}, false},
		"unread, then read": {[]*Delivery{unread, read}, false},
	} {
		if got := isMissing(r, test.deliveries); got != test.want {
			t.Errorf("%s: missing is %v, want %v", name, got, test.want)
		}
	}
}
