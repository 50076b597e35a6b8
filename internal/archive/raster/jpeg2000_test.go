package raster

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// compress has OpenJPEG encode a binary PGM or PPM without loss.
func compress(t *testing.T, from, to, data string, resolutions string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, from), []byte(data), 0o666); err != nil {
		t.Fatal(err)
	}
	command := exec.Command(testenv.Program(t, "opj_compress"), "-i", from, "-o", to, "-n", resolutions)
	command.Dir = dir
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	compressed, _ := os.ReadFile(filepath.Join(dir, to))
	return string(compressed)
}

func TestJPEG2000(t *testing.T) {
	label := labelOf("", "IMAGE", bytes2x2+"MISSING_CONSTANT=3")
	colour := compress(t, "a.ppm", "a.jp2", "P6\n2 1\n255\n\x01\x02\x03\x04\x05\x06", "1")
	deep := compress(t, "a.pgm", "a.j2k", "P5\n2 1\n1023\n\x01\x02\x03\xff", "1")
	for data, want := range map[string]string{
		colour: "1 4 | 2 5 | NaN 6", deep: "258 1023",
		colour[:len(colour)-8]: "picture-damaged", colour[:60]: "picture-damaged",
	} {
		if got := decoded(label, data); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}

	large := compress(t, "a.pgm", "a.jp2", "P5\n1001 300\n255\n"+strings.Repeat("x", 1001*300), "5")
	r, err := OpenFile(t.Context(), Files{FS: product("", large)}, "D", 200)
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	if r.Samples != 251 || r.Lines != 75 {
		t.Errorf("the reduced image is %d by %d, want 251 by 75", r.Samples, r.Lines)
	}

	t.Setenv("PATH", "")
	if got := decoded(label, colour); got != "picture-needs-openjpeg" {
		t.Errorf("without the program: %s", got)
	}
}
