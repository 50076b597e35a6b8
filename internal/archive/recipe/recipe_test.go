package recipe

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/pds3stac/pds3stac/internal/base/codec"
)

func TestANameStandsForItsFilesInAnyFolderAndSpelling(t *testing.T) {
	var names Names
	names.Add("LABEL/T.FMT")
	digest := func(paths ...string) Digest {
		var x Index
		for _, path := range paths {
			x.Add(path, Key("file", path))
		}
		x.Seal()
		return x.Digest(names)
	}
	before := digest("LABEL/T.FMT", "DATA/A.LBL")
	for path, bears := range map[string]bool{
		"DATA/T.FMT": true, "label/t.fmt;1": true, "LABEL/T.FMT.gz": true, "T": true, "LABEL/T2.FMT": false,
	} {
		if changed := digest(path, "DATA/A.LBL", "LABEL/T.FMT") != before; changed != bears {
			t.Errorf("%s changes the digest: %v", path, changed)
		}
	}
}

func TestADamagedBookGivesNoWrongRecipe(t *testing.T) {
	path, title := filepath.Join(t.TempDir(), "book"), Title{Settings: "s", Stamp: "then"}
	var written bytes.Buffer
	book, text := Open(path, &written, title, nil), "the recipe"
	book.Put(Key("label", "A"), func(c *codec.Codec) { c.Text(&text) })
	if err := book.Close(); err != nil {
		t.Fatal(err)
	}
	read := func(data []byte, settings string) (got string) {
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		book := Open(path, nil, Title{Settings: settings}, nil)
		defer book.Close()
		book.Get(Key("label", "A"), func(c *codec.Codec) { c.Text(&got) })
		return book.Earlier + got
	}
	whole := written.Bytes()
	if got := read(whole, "s"); got != "thenthe recipe" {
		t.Errorf("the whole book gives %q", got)
	}
	if got := read(whole, "other"); got != "" {
		t.Errorf("other settings give %q", got)
	}
	for i := range whole {
		flipped := bytes.Clone(whole)
		flipped[i] ^= 4
		for _, damaged := range [][]byte{flipped, whole[:i]} {
			if got := read(damaged, "s"); got != "" && got != "then" {
				t.Errorf("damage at byte %d gives %q", i, got)
			}
		}
	}
}
