package filename

import (
	"strings"
	"testing"
)

func TestFold(t *testing.T) {
	for name, want := range map[string]string{
		"data/a.lbl;1": "DATA/A.LBL", "readme.;1": "README", ";1": ";1", "a;12": "A;12", "caf\xe9": "CAF\xe9",
	} {
		if got := Fold(name); got != want {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}

func TestComparisonsAgreeWithTheFoldedForms(t *testing.T) {
	names := []string{"", "a", "A", "a_", "aB", "Ab.x", "AB.X;1", "a[", "a1", "b"}
	for _, a := range names {
		for _, b := range names {
			if got, want := Compare(a, b), strings.Compare(Fold(a), Fold(b)); got != want {
				t.Errorf("Compare(%q, %q) is %d, want %d", a, b, got, want)
			}
			if got, want := CompareLower(a, b), strings.Compare(strings.ToLower(a), strings.ToLower(b)); got != want {
				t.Errorf("CompareLower(%q, %q) is %d, want %d", a, b, got, want)
			}
			if (Hash(a) == Hash(b)) != Equal(a, b) {
				t.Errorf("the hashes of %q and %q contradict Equal", a, b)
			}
		}
	}
}

func TestPaths(t *testing.T) {
	for claim, holds := range map[string]bool{
		"an extension in any spelling":  HasExt("d/a.lbl;1", "TAB", "LBL"),
		"a folder's extension":          !HasExt("d.lbl/a", "LBL"),
		"a leading dot is no extension": Stem("d/.lbl") == ".lbl",
		"the root holds everything":     Within("a", ""),
		"a folder holds itself":         Within("a/b", "a/b"),
		"a prefix is no folder":         !Within("ab/c", "a"),
		"inside a hidden folder":        Hidden("a/.git/b") && !Hidden("a/b.git"),
	} {
		if !holds {
			t.Error(claim)
		}
	}
}
