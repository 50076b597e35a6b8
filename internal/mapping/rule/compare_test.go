package rule

import (
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/pds3"
)

// A labelSource is a product that has a label and nothing else.
type labelSource struct {
	label    *pds3.Label
	findings []diag.Finding
}

func (s *labelSource) Variable(string) string { return "7" }
func (s *labelSource) Property(string) any    { return nil }
func (s *labelSource) Report(f diag.Finding)  { s.findings = append(s.findings, f) }

func (s *labelSource) Find(in Scope, keyword string) (pds3.Value, Origin) {
	if value, ok := s.label.Get(keyword); ok {
		return value, Origin{In: in}
	}
	return pds3.Value{}, Origin{}
}

func TestTextIsReadAsWhatItIsComparedWith(t *testing.T) {
	label, err := pds3.ReadLabel(strings.NewReader(`PDS_VERSION_ID = PDS3; RELEASE_ID = 0010; ORBIT_NUMBER = 0012
		FILTER_NAME = RED; BAND_ID = (01, 02); FLAG = TRUE; START_TIME = 2010-002; END`), "A.LBL")
	if err != nil {
		t.Fatal(err)
	}
	for source, want := range map[string]bool{
		`RELEASE_ID == 0010`: true, `10.0 == RELEASE_ID`: true, `RELEASE_ID != 10`: false, `RELEASE_ID == 8`: false,
		`RELEASE_ID > 9`: true, `RELEASE_ID == "0010"`: true, `RELEASE_ID == "10"`: false,
		`RELEASE_ID in [1, 10]`: true, `RELEASE_ID not in 1..20`: false, `1 < RELEASE_ID <= 10`: true,
		`ORBIT_NUMBER == "0012"`: true, `ORBIT_NUMBER in ["0012"]`: true, `2 in list("BAND_ID")`: true,
		`any(list("BAND_ID"), # == 2)`: true, `FLAG == true`: true,
		`time("START_TIME") == "2010-01-02"`: true, `START_TIME < date("2010-01-03")`: true,
		`FILTER_NAME == 1`: false, `FILTER_NAME in {RED: 1}`: true,
		`ABSENT == nil`: true, `ABSENT == 0`: false, `ABSENT > 0`: false, `1 in list("ABSENT")`: false,
	} {
		var c Condition
		if err := c.UnmarshalText([]byte(source)); err != nil {
			t.Fatal(err)
		}
		s := &labelSource{label: label}
		if got := c.Holds(s); got != want || len(s.findings) > 0 {
			t.Errorf("%s: got %v, %v", source, got, s.findings)
		}
	}

	var c Condition
	s := &labelSource{label: label}
	if err := c.UnmarshalText([]byte("FILTER_NAME > 1")); err != nil || c.Holds(s) || len(s.findings) != 1 {
		t.Errorf("a word is ordered among numbers: %v, %v", err, s.findings)
	}
	if err := c.UnmarshalText([]byte(`"a" == 1`)); err == nil {
		t.Error("two constants of different types are compared")
	}
}
