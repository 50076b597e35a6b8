package csvcell

import "testing"

func TestInert(t *testing.T) {
	for _, cell := range []string{"=1+1", "+A1", "-1+2", "@SUM(A1)", "-inf", "\u00a0=A1"} {
		if got := Inert(cell); got != "'"+cell {
			t.Errorf("%q became %q", cell, got)
		}
	}
	for _, cell := range []string{"", "-1.5", "+3", "-1.E32", "-.5", "a=b", "2004-01-01"} {
		if got := Inert(cell); got != cell {
			t.Errorf("%q became %q", cell, got)
		}
	}
}
