package glob

import (
	"strings"
	"testing"
)

func TestMatch(t *testing.T) {
	for _, c := range []struct {
		pattern, text string
		want          bool
	}{
		{"", "", true},
		{"", "a", false},
		{"**", "", true},
		{"?", "", false},
		{"MRO-M-CTX-*", "mro-m-ctx-2-edr-l0-v1.0", true},
		{"MRO-M-CTX", "MRO-M-CTX-2", false},
		{"CO-*-ISS*", "CO-E/V/J-ISSNA/ISSWA-2-EDR-V1.0", true},
		{"VO1/VO2-*", "VO1_VO2-M", false},
		{"C?-MIDR", "C1-MIDR", true},
		{"a?c", "aéc", true},
		{"*??", "€", false},
		{"*ab", "aab", true},
		{"a*a", "a", false},
		{"[a]", "a", false},
		{`[a]\`, `[A]\`, true},
		{strings.Repeat("*a", 50) + "b", strings.Repeat("a", 200), false},
	} {
		if got := Match(c.pattern, c.text); got != c.want {
			t.Errorf("Match(%q, %q) = %v", c.pattern, c.text, got)
		}
	}
}

func TestMatchAny(t *testing.T) {
	if patterns := []string{"a*", "b*"}; !MatchAny(patterns, "BC") || MatchAny(patterns, "c") || MatchAny(nil, "") {
		t.Error("one fitting pattern is needed, and is enough")
	}
}
