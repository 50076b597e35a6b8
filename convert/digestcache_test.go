package convert

import (
	"strings"
	"testing"
)

func TestADamagedDigestIsForgotten(t *testing.T) {
	key, raw := fileKey{1, 2, 3}, "sixteen bytes..."
	line := strings.TrimPrefix(digestLine(key, raw), "\n")
	released, _, _ := strings.Cut(line, ":")
	for _, sound := range []string{line, released + "."} {
		if gotKey, got, ok := parseDigestLine(sound); !ok || gotKey != key || got != raw {
			t.Errorf("%s gives %x, %q, %v", sound, gotKey, got, ok)
		}
	}
	for at := range len(line) {
		if _, _, ok := parseDigestLine(line[:at]); ok {
			t.Errorf("%s is taken for whole", line[:at])
		}
		for _, sign := range "0a:" {
			damaged := line[:at] + string(sign) + line[at+1:]
			if _, _, ok := parseDigestLine(damaged); ok && damaged != line {
				t.Errorf("%s is taken for sound", damaged)
			}
		}
	}
}
