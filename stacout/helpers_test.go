package stacout_test

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
	"github.com/pds3stac/pds3stac/stacout"
)

const dataSet = "TST-M-CAM-3-RDR-V1.0"

// An archive is a folder of volumes, with catalogues beside them.
type archive struct {
	*testing.T
	dir     string
	options convert.Options
	output  stacout.Options

	patience int // a run is cancelled at this change; 0 for never
}

func newArchive(t *testing.T) *archive {
	t.Parallel()
	return &archive{T: t, dir: t.TempDir()}
}

func (a *archive) path(name string) string { return filepath.Join(a.dir, filepath.FromSlash(name)) }

func (a *archive) volume(id string) string { return testtree.Volume(a, a.dir, id, dataSet) }

type outcome struct {
	stacout.Result
	convert.Counts
	codes   []string
	changes []string
}

func (a *archive) try(out string, volumes ...string) (o outcome, err error) {
	options, output := a.options, a.output
	options.Report = func(f diag.Finding) {
		if !slices.Contains(o.codes, f.Code) {
			o.codes = append(o.codes, f.Code)
		}
	}
	job, err := convert.New(volumes, options)
	if err != nil {
		return o, err
	}
	output.Root, output.Validator, output.Report = job.Root(), job.Validator(), options.Report
	ctx, cancel := context.WithCancel(a.Context())
	defer cancel()
	output.Changed = func(change stacout.Change, name string) {
		if o.changes = append(o.changes, string(change)+" "+filepath.Base(name)); len(o.changes) == a.patience {
			cancel()
		}
	}
	tree, err := stacout.Open(a.Context(), a.path(out), output)
	if err != nil {
		return o, err
	}
	if o.Counts, err = job.Run(a.Context(), tree, convert.Cache{Dir: tree.CacheDir(), ReadOnly: output.DryRun}); err == nil {
		o.Result, err = tree.Commit(ctx)
	}
	return o, errors.Join(err, tree.Close())
}

func (a *archive) convert(out string, volumes ...string) outcome {
	a.Helper()
	o, err := a.try(out, volumes...)
	if err != nil {
		a.Fatal(err)
	}
	return o
}

func (a *archive) pruning(out string, volumes ...string) outcome {
	a.Helper()
	a.output.Prune = true
	defer func() { a.output.Prune = false }()
	return a.convert(out, volumes...)
}

// sameAsFresh holds a catalogue against a new conversion of the volumes.
func (a *archive) sameAsFresh(out string, volumes ...string) {
	a.Helper()
	fresh := "fresh" + filepath.Base(a.TempDir())
	a.convert(fresh, volumes...)
	testtree.Same(a, a.path(out), a.path(fresh))
}

// items returns a catalogue's items by id.
func (a *archive) items(out string) map[string]*published.Item {
	a.Helper()
	catalog, err := published.Open(a.path(out))
	if err != nil {
		a.Fatal(err)
	}
	items := map[string]*published.Item{}
	for _, collection := range catalog.Collections {
		err := published.Items(a.Context(), catalog, collection,
			func(item *published.Item) (*published.Item, error) { return item, nil },
			func(item *published.Item) error { items[item.ID] = item; return nil })
		if err != nil {
			a.Fatal(err)
		}
	}
	return items
}

func expect[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}
