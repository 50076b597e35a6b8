package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func TestExpectedFootprints(t *testing.T) {
	t.Parallel()
	corpus := testenv.Shared(t, "corpus")
	table, err := os.ReadFile(filepath.Join(corpus, "EXPECTED-footprints.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		var name, match string
		var want [4]float64
		var tolerance float64
		if n, _ := fmt.Sscan(line, &name, &match, &want[0], &want[1], &want[2], &want[3], &tolerance); n != 7 &&
			match != "null" {
			t.Fatalf("cannot read %q", line)
		}
		out := t.TempDir()
		succeed(t, "convert", filepath.Join(corpus, name), "-o", out, "--default", "START_TIME=2000-01-01")
		items := itemsIn(t, out)
		if len(items) != 1 {
			t.Fatalf("%s gives %d items", name, len(items))
		}
		box := items[0].BBox
		ok := match == "null" && box == nil || match != "null" && len(box) == 4 && box[0] <= box[2]
		for i := 0; ok && i < len(box); i++ {
			outward := (box[i] - want[i]) * float64(i/2*2-1)
			ok = outward <= tolerance && (match == "within" || -outward <= tolerance)
		}
		if !ok {
			t.Errorf("%s: got %v, want %s %v", name, box, match, want)
		}
	}
}
