package recipe

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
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

func TestEveryPageOfALongBookIsFound(t *testing.T) {
	path, title := filepath.Join(t.TempDir(), "book"), Title{Settings: "s", Stamp: "then"}
	textOf := func(n int) string { return strings.Repeat(strconv.Itoa(n), n*n%7000) }
	var written bytes.Buffer
	book := Open(path, &written, title, nil)
	for n := range 300 {
		book.Put(Key("label", strconv.Itoa(n)), func(c *codec.Codec) { c.Text(new(textOf(n))) })
	}
	if err := errors.Join(book.Close(), os.WriteFile(path, written.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
	book = Open(path, nil, title, nil)
	defer book.Close()
	for _, n := range rand.New(rand.NewPCG(1, 2)).Perm(300) {
		var got string
		page := book.Get(Key("label", strconv.Itoa(n)), func(c *codec.Codec) { c.Text(&got) })
		if page == nil || got != textOf(n) {
			t.Fatalf("page %d gives %.20q", n, got)
		}
	}
}

func FuzzBook(f *testing.F) {
	path, title, text := filepath.Join(f.TempDir(), "book"), Title{Settings: "s"}, "the recipe"
	var written bytes.Buffer
	book := Open(path, &written, title, nil)
	book.Put(Key("label", "A"), func(c *codec.Codec) { c.Text(&text) })
	book.Close()
	f.Add(written.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		book := Open(path, nil, title, nil)
		defer book.Close()
		var got string
		if book.Get(Key("label", "A"), func(c *codec.Codec) { c.Text(&got) }) != nil && got != text {
			t.Errorf("the recipe has become %q", got)
		}
	})
}
