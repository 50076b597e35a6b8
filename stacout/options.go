package stacout

import (
	"cmp"
	"time"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/catalog/store"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/schemas"
	"github.com/pds3stac/pds3stac/stac"
)

// Options say what a [Tree] writes. Only Root is needed.
type Options struct {
	Root      *stac.Catalog      // from [convert.Job.Root]
	Validator *schemas.Validator // nil for the embedded schemas with no profile

	BaseURL    string // where the tree is published, for self links
	CopyBrowse bool   // copy the browse images that have relative hrefs
	Prune      bool   // remove the products that have vanished from whole volumes
	DryRun     bool   // work out the changes, and make none
	Partial    bool   // let a merge go on without some of the parts
	TempDir    string // for a dry run's temporary files; "" for the system's
	Workers    int    // 0 for one a core, and at least 8

	// KeepVersions publishes superseded versions as deprecated items. The catalogue then
	// does so in every later run, until one sets HideVersions, which overrules it.
	KeepVersions, HideVersions bool

	// AsOf is [convert.Options.AsOf]. It decides whether a period that the run drops had ended.
	AsOf time.Time

	Report  diag.Reporter
	Changed func(change Change, name string) // called for each file, in a stable order

	settled func(plan.Exception) // for the inventory
}

// A Change is what happens to a file.
type Change string

// The changes.
const (
	Added   = Change(store.Added)
	Changed = Change(store.Changed)
	Removed = Change(store.Removed)
)

// A Result counts what a commit did, or in a dry run would do.
type Result struct {
	// Of the products given to this run.
	Written, Superseded int

	// Of the items in the whole catalogue.
	Items, Added, Changed, Removed int
	Vanished                       int // kept, for want of Prune

	// Unlicensed counts the collections that state no licence, which STAC takes to mean private.
	Unlicensed int
}

func (o Options) forStore() (store.Options, error) {
	plain, err := schemas.New(schemas.Options{})
	options := store.Options{AsOf: o.AsOf, DryRun: o.DryRun, Scratch: o.TempDir, Options: plan.Options{
		Settings:     plan.Settings{Root: o.Root, BaseURL: o.BaseURL},
		Check:        checkWith(cmp.Or(o.Validator, plain)),
		PlainCheck:   checkWith(plain),
		KeepVersions: o.KeepVersions && !o.HideVersions,
		HideVersions: o.HideVersions,
		CopyBrowse:   o.CopyBrowse,
		Prune:        o.Prune,
		Workers:      o.Workers,
		Report:       o.Report,
		Settled:      o.settled,
	}}
	if o.Changed != nil {
		options.Changed = func(change store.Change, name string) { o.Changed(Change(change), name) }
	}
	return options, err
}

// checkWith rejects the documents in which a validator finds an error.
func checkWith(validator *schemas.Validator) plan.Check {
	return func(name string, doc map[string]any) error {
		if faults := pipeline.Faults(name, doc, validator); faults != nil {
			return convert.Rejection(faults)
		}
		return nil
	}
}
