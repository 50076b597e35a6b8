// Package delivery publishes the volumes that providers leave in a shared folder,
// by the protocol of package folder.
package delivery

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/stacout"
)

// The folders of an area, beside those of the protocol.
const (
	storageDir = "storage"
	cleanedUp  = "cleanedup" // the provider's, for processed requests
)

// Options say how deliveries are judged and published.
type Options struct {
	Convert   convert.Options // its Output is the catalogue
	Tree      stacout.Options // its DryRun keeps the area unchanged too
	Report    report.Options
	Checksums bool // verify the volume's own checksum tables

	// Summary gives the figures of a delivery's report.
	Summary func(convert.Counts, stacout.Result) []report.Count
	// Published, unless nil, is the last step of publishing a delivery. It may
	// be repeated after a kill.
	Published func() error
}

// An Outcome is what became of one delivery.
type Outcome struct {
	folder.Outcome
	inventory.Totals
}

// An Area is a delivery folder. One run holds it, unless that is a dry run.
type Area struct {
	*folder.Area
	options Options

	inventory io.Writer // of the pass in hand, or nil
}

// Open takes hold of an area and creates the folders that it lacks. It fails at
// once if the options are unusable or another run holds the area.
func Open(ctx context.Context, dir string, options Options) (*Area, error) {
	shared, err := folder.Open(dir)
	if err != nil {
		return nil, err
	}
	// The user's --ignore cannot name the findings about a request or a delivery as
	// a whole, because nothing could be published past them.
	options.Report.Ignore = slices.DeleteFunc(slices.Clone(options.Report.Ignore), func(code string) bool {
		return strings.HasPrefix(code, "request-") || strings.HasPrefix(code, "delivery-")
	})
	a := &Area{Area: shared, options: options}
	if !a.dry() {
		a.options.Tree.TempDir = a.Path(folder.ScratchDir)
		if err := a.Hold(storageDir); err != nil {
			return nil, errors.Join(err, a.Close())
		}
	}
	if err := a.tryOptions(ctx); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

// Pass decides on the requests that are waiting, as [folder.Area.Pass] takes them. Findings
// name files from the area's root. inventory, unless nil, is given a table for each delivery.
func (a *Area) Pass(ctx context.Context, findings diag.Reporter, inventory io.Writer, tell func(Outcome)) error {
	a.inventory = inventory
	decide := a.finish
	if a.dry() {
		decide = a.foresee
	}
	return a.Area.Pass(ctx, folder.Clerk{
		Format: format,
		Finish: func(ctx context.Context, file string) error {
			outcome, err := decide(storage.SharingDigests(ctx), file, findings)
			if err == nil {
				tell(outcome)
			}
			return err
		},
		Leave: func(waiting folder.Outcome) { tell(Outcome{Outcome: waiting}) },
	})
}

// foresee judges a request in a dry run.
func (a *Area) foresee(ctx context.Context, file string, findings diag.Reporter) (Outcome, error) {
	h := a.hear(file, findings)
	defer h.close()
	v, err := h.judge(ctx)
	if err == nil {
		err = h.foreseeInventory(ctx, v)
	}
	return v.Outcome, err
}

func (a *Area) dry() bool { return a.options.Tree.DryRun }
