package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/stacout"
)

// BenchmarkTargetNames converts one label with many targets. Ten times the names
// should cost about ten times as much.
func BenchmarkTargetNames(b *testing.B) {
	for _, n := range []int{5_000, 50_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			names := make([]string, n)
			for i := range names {
				names[i] = fmt.Sprintf(`"%d ROCK"`, 1000+i)
			}
			label := filepath.Join(b.TempDir(), "A.LBL")
			text := "PDS_VERSION_ID = PDS3\nDATA_SET_ID = \"EX-A-CAM-3-RDR-V1.0\"\nSTART_TIME = 2001-01-01\n" +
				"TARGET_NAME = {" + strings.Join(names, ",\n") + "}\n^IMAGE = \"A.IMG\"\nOBJECT = IMAGE\nEND_OBJECT\nEND\n"
			if err := os.WriteFile(label, []byte(text), 0o666); err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				_, result, err := stacout.Convert(b.Context(), []string{label}, b.TempDir(), stacout.ConvertOptions{})
				if err != nil || result.Written != 1 {
					b.Fatal(result, err)
				}
			}
		})
	}
}
