package stacout_test

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

// interruptions returns copies of a catalogue whose update was interrupted, twice
// over, after each number of changes.
func (a *archive) interruptions(before string, volumes ...string) (outs []string) {
	defer func() { a.patience = 0 }()
	for a.patience = 1; ; a.patience++ {
		out := before + filepath.Base(a.TempDir())
		if err := os.CopyFS(a.path(out), os.DirFS(a.path(before))); err != nil {
			a.Fatal(err)
		}
		if o, err := a.try(out, volumes...); len(o.changes) < a.patience {
			return outs
		} else if err != nil && !errors.Is(err, context.Canceled) {
			a.Fatal(err)
		}
		a.try(out, volumes...)
		outs = append(outs, out)
	}
}

func TestAnInterruptedMoveIsFinished(t *testing.T) {
	a := newArchive(t)
	v := a.volume("V1")
	testtree.Product(t, v, "A")
	testtree.Product(t, v, "B_1", "PRODUCT_ID = B", "PRODUCT_VERSION_ID = 1")
	testtree.Product(t, v, "B_2", "PRODUCT_ID = B", "PRODUCT_VERSION_ID = 2")
	a.convert("out", v)
	a.options.Config = a.path("config.yaml")
	for _, id := range []string{"camera", "wide-angle"} { // recovery meets it before the old one, or after
		testtree.Write(t, a.options.Config, "datasets: [{match: '*', id: "+id+"}]")
		outs := a.interruptions("out", v)
		expect(t, "interrupted at several points", len(outs) > 4, true)
		for _, out := range outs {
			expect(t, out, fmt.Sprint(a.convert(out, v).codes), "[product-superseded]")
			a.sameAsFresh(out, v)
		}
	}
}

func TestSupersededVersionsOutliveAnInterruption(t *testing.T) {
	a := newArchive(t)
	v1, v2 := a.volume("V1"), a.volume("V2")
	for _, id := range []string{"A", "B"} {
		testtree.Product(t, v1, id, "PRODUCT_VERSION_ID = 1")
		testtree.Product(t, v2, id, "PRODUCT_VERSION_ID = 2")
	}
	a.convert("out", v1)
	outs := a.interruptions("out", v2)
	expect(t, "interrupted at several points", len(outs) > 1, true)

	// What a kill leaves between replacing state.json and the records.
	state := a.path("out/.pds3stac")
	stale, _ := os.ReadFile(filepath.Join(state, "records"))
	a.convert("out", v2)
	fresh, _ := os.ReadFile(filepath.Join(state, "records"))
	testtree.Write(t, filepath.Join(state, fmt.Sprintf("spare-%08x", crc32.ChecksumIEEE(fresh))), string(fresh))
	testtree.Write(t, filepath.Join(state, "records"), string(stale))
	testtree.Write(t, filepath.Join(state, "journal"), "")
	outs = append(outs, "out")

	for _, out := range outs {
		a.convert(out, v2)
		spares, _ := filepath.Glob(a.path(out + "/.pds3stac/spare-*"))
		expect(t, "spares left", len(spares), 0)
	}
	os.Remove(filepath.Join(v2, "DATA/A.IMG"))
	for _, out := range outs {
		a.pruning(out, v2)
		a.sameAsFresh(out, v1, v2)
	}
}
