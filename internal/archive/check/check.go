// Package check verifies a PDS3 delivery. It reads a volume just as a conversion
// does, but what a conversion forgives a partial copy is an error here.
package check

import (
	"context"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/source"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
)

// Options say what to verify.
type Options struct {
	Layout    bool // look for the files and folders that every volume should have
	Checksums bool // hash every file that the volume's checksum tables list
	Workers   int  // as for parallel.Map
	Browse    browse.Rules
}

// Volume verifies a volume, or the part of it that was asked for. It fails only
// if ctx ends.
func Volume(ctx context.Context, v *volume.Volume, o Options, report diag.Reporter) (Result, error) {
	report = OnceForEachDocument(Raise(report))
	if o.Layout && v.Whole {
		checkLayout(v, report)
	}
	c, err := Begin(ctx, v, o.Workers, report)
	if err != nil {
		return Result{}, err
	}
	src, err := source.Open(ctx, v, o.Browse, o.Workers, report)
	if err != nil {
		return Result{}, err
	}
	var products atomic.Int64
	err = src.Products(ctx, func(p *volume.Product) error {
		products.Add(1)
		c.Product(p)
		c.Images(source.Images(src.Browse, p, p.DataSetID(), p.Report))
		return nil
	}, report)
	if err != nil {
		return Result{}, err
	}
	c.End(report)
	result := Result{Products: int(products.Load()), BrowseCase: caseWith(int(c.scheme.kinds.Load()))}
	if o.Layout {
		c.scheme.checkIndex(v, src.Browse, report)
	}
	if o.Checksums {
		result.Verified, err = VerifyChecksums(ctx, v, o.Workers, report)
	}
	return result, err
}

// raised are the warnings of the readers that fail a delivery.
var raised = map[string]bool{
	"data-missing":       true,
	"pointer-outside":    true,
	"label-missing":      true,
	"index-missing":      true,
	"index-unreadable":   true,
	"index-unlabelled":   true,
	"catalog-unreadable": true,

	"browse-two-primaries":    true,
	"browse-usage-unknown":    true,
	"browse-source-unknown":   true,
	"browse-index-mismatch":   true,
	"browse-image-missing":    true,
	"browse-label-missing":    true,
	"browse-label-unreadable": true,
	"browse-index-unreadable": true,
	"browse-image-unreadable": true,
}

// Raise returns a reporter that gives findings their severity in a delivery.
// [Volume] does so itself; this is for those of [volume.Discover].
func Raise(report diag.Reporter) diag.Reporter {
	return func(f diag.Finding) {
		if raised[f.Code] {
			f.Severity = diag.Error
		}
		report(f)
	}
}
