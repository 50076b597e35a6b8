package plan

import (
	"testing"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

func TestAProductIsNotMissingIfAnyDeliveryCouldNotReadIt(t *testing.T) {
	delivery := func(dataSet string, unread ...string) *Delivery {
		d := new(Delivery)
		d.Finish([]string{dataSet}, true, unread)
		return d
	}
	read, unread, unrelated := delivery("A"), delivery("A", "Data"), delivery("B", "Data")
	r := &ledger.Record{Volume: "V", DataSet: "A", Path: "DATA/X.LBL"}
	for name, test := range map[string]struct {
		deliveries []*Delivery
		want       bool
	}{
		"read":                     {[]*Delivery{read}, true},
		"unread":                   {[]*Delivery{unread}, false},
		"read, then unread":        {[]*Delivery{read, unread}, false},
		"unread, then read":        {[]*Delivery{unread, read}, false},
		"another data set":         {[]*Delivery{unrelated}, false},
		"unread in another volume": {[]*Delivery{unrelated, read}, true},
	} {
		if got := isMissing(r, PastDelivery{}, test.deliveries); got != test.want {
			t.Errorf("%s: missing is %v, want %v", name, got, test.want)
		}
	}
}
