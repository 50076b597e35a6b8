package strictyaml

import (
	"fmt"
	"io/fs"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/mappings"
)

func TestPiecesReadAsTheWhole(t *testing.T) {
	texts := []string{
		"a: 1\nb:\nc: |\n  d: 1\n  e\n# note\nf: &x\n  g: 1\n  h: 2\n\"i\": *x\nj:\n- k: 1\n  l: 2\n  m: 3\n- n\no: {p: 1,\n  q: 2}\n",
		"---\na: &x {b: 1, z: 2}\nc: >- # note\n  text\n\nd: one\n  two\n<<: *x\nb: 2\n? e\n: 3\nf: !!str 4\n&y g: 5\nh:\n...\n",
		"a: 1\nb: 2\nc: 3\na: 4\n", "a: 1\nb: 2\nc: [\nd: 3\n", "a: 1\nb: 2\nc: *none\n", "a: 1\nb: 2\nc: 3\n d: 4\n",
	}
	for _, pattern := range []string{"*.yaml", "*/*.yaml"} {
		names, _ := fs.Glob(mappings.FS, pattern)
		for _, name := range names {
			text, _ := mappings.FS.ReadFile(name)
			texts = append(texts, string(text))
		}
	}
	for _, text := range texts {
		whole, wholeErr := parse("a.yaml", []byte(text), 1<<30)
		for most := 1; most <= 3; most++ {
			pieced, err := parse("a.yaml", []byte(text), most)
			if fmt.Sprint(err) != fmt.Sprint(wholeErr) || err == nil && !reflect.DeepEqual(pieced, whole) {
				t.Errorf("%.60q differs in pieces of %d: %v, want %v", text, most, err, wholeErr)
			}
		}
	}
}

func TestCostFollowsTheNumberOfKeys(t *testing.T) {
	allocated := func(keys int) float64 {
		var text strings.Builder
		text.WriteString("table:\n")
		for i := range keys {
			fmt.Fprintf(&text, "  key%d: value\n", i)
		}
		var target map[string]map[string]string
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if err := Decode("a.yaml", []byte(text.String()), &target); err != nil || len(target["table"]) != keys {
			t.Fatal(err, len(target["table"]))
		}
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	if ratio := allocated(20_000) / allocated(2000); ratio > 13 {
		t.Errorf("ten times the keys allocate %.0f times as much", ratio)
	}
}
