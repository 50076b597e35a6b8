package hyphen

import "testing"

func TestMend(t *testing.T) {
	for _, c := range [][2]string{
		{"a hyphen-\n   ated word", "a hyphenated\n   word"},
		{"the sur-  \r\n  face.\r\n  Next", "the surface.\r\n  Next"},
		{"(tele-\ncommuni-\ncations)", "(telecommunications)"},
		{"SPECTRO-\n METER", "SPECTROMETER"},
		{"Fres-\nnel", "Fresnel"},
		{"Bézi-\ner", "Bézier"},
		{"high-\nlight the highlight", "highlight\nthe highlight"},
		// These hyphens are part of the word.
		{"MEX-MRS-\n IGM", "MEX-MRS-IGM"},
		{"67P/CHURYUMOV-\n GERASIMENKO", "67P/CHURYUMOV-GERASIMENKO"},
		{"pp. 363-\n 370", "pp. 363-370"},
		{"X-\nRAY", "X-RAY"},
		{"Reed-\nSolomon", "Reed-Solomon"},
		{"side-\nto-side", "side-to-side"},
		{"low-\ngain", "low-gain"},
		{"camera-\ndependent", "camera-dependent"},
		{"lobate-scarp or lobate-\nscarp", "lobate-scarp or lobate-scarp"},
	} {
		if got := Mend(c[0]); got != c[1] {
			t.Errorf("%q: got %q, want %q", c[0], got, c[1])
		}
	}
}

func TestMendLeavesWhatIsNoBrokenWord(t *testing.T) {
	for _, text := range []string{
		"S-\nand X-band", "+/-\n0.1", "Title\n-----\ntext", "a -\nb", "end-\n\nNext", "cali-\n| bration", "a-",
		"MHz   8400-\n      8500   8500",
	} {
		if got := Mend(text); got != text {
			t.Errorf("%q: got %q", text, got)
		}
	}
}
