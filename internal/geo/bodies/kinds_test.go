package bodies

import (
	"strings"
	"testing"
)

func TestStarsClustersAndRings(t *testing.T) {
	table := New(nil)
	for want, names := range map[string]string{
		"star": "109 VIR|55 CNC|16 CYG B|51 PEGASI|61 Cygni A|26 TAU|R CAS|CW LEO|V838 MON|ALPSCO|OMICET|PSI CEN|" +
			"ALPHA2 LIB|CHI CYG|HD 12345|HYADES 64|2 CEN",
		"sky":      "47 TUC|30 DOR|OMEGA CEN|M7|M 45|NGC 3532|HYADES|PRAESEPE|RING NEBULA",
		"asteroid": "849 ARA|94 AURORA|109 FELICITAS|55 PANDORA|5660 1974 MA",
		"ring":     "S_RINGS|J RINGS|Saturn-Fring|SATURN-RINGS|F RING|FRING|RINGS OF URANUS|RING PLANE|ENCKE GAP|PHOEBE RING",
		"comet":    "SIDING SPRING|ENCKE",
		"unknown":  "MARZ|STRING|SPRING|ENGINEERING",
	} {
		for name := range strings.SplitSeq(names, "|") {
			body := table.Lookup(name, "")
			got := body.Class
			if body.IsRing() {
				got = "ring"
			} else if body.IsUnknown() {
				got = "unknown"
			}
			if hasNone := want == "star" || want == "sky" || want == "ring"; got != want || body.NoSurface != hasNone {
				t.Errorf("%s is %q with NoSurface %v, want %s", name, got, body.NoSurface, want)
			}
		}
	}
}
