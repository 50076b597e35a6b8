package check

import (
	"context"
	"iter"
	"slices"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/pds3"
)

// A Checker follows one reading of a volume, and checks the labels that it meets. So a
// conversion can check a volume without reading it twice. It is safe for concurrent use.
type Checker struct {
	v         *volume.Volume
	documents documentCheck
	scheme    scheme
}

type alongsideKey struct{}

// Alongside returns a context under which a conversion has a [Checker] follow each volume.
// Its findings still need [Raise]. The layout and the checksum tables are not verified.
func Alongside(ctx context.Context) context.Context {
	return context.WithValue(ctx, alongsideKey{}, true)
}

// IsAlongside reports whether a context comes from [Alongside].
func IsAlongside(ctx context.Context) bool { return ctx.Value(alongsideKey{}) != nil }

// Begin checks the labels that are no product's. It must come before the browse products
// are loaded, since their labels are checked as they are read.
func Begin(ctx context.Context, v *volume.Volume, workers int, report diag.Reporter) (*Checker, error) {
	c := &Checker{v: v, documents: newDocumentCheck(v)}
	if v.Whole {
		v.FS.CheckBrowse = c.browseProduct
	}
	v.Catalogs(report)
	if err := findAll(ctx, workers, v.DocumentLabels(), v.LabelFindings, report); err != nil {
		return nil, err
	}
	return c, findAll(ctx, workers, slices.Values(labelsOutsideData(v)), c.documents.inFile, report)
}

// Images must be given the browse images of every product, whether or not its label is read.
func (c *Checker) Images(images []browse.Image) { c.scheme.note(images) }

// End reports what shows only once every product has been met.
func (c *Checker) End(report diag.Reporter) { c.scheme.checkOverviews(report) }

// Product reports a product's faults to the product. They depend only on its label, its row
// and the files that the label points to, so they hold for as long as its recipe does.
func (c *Checker) Product(p *volume.Product) {
	if p.Label == nil {
		return
	}
	if p.Row != nil {
		compareRow(p)
	}
	for _, f := range c.documents.inLabel(p.Label, p.Pointers) {
		p.Report(f)
	}
	if p.Row == nil && (p.VolumeIndexed || c.v.Whole) {
		p.Report(diag.Warnf("label-unindexed", p.Path, 0, "no index lists the product").
			WithHint("add a row to INDEX/INDEX.TAB, or remove the product"))
	}
	byFile := map[string][]pds3.Pointer{}
	for _, pointer := range p.Pointers {
		name := filename.Fold(pointer.File)
		byFile[name] = append(byFile[name], pointer)
	}
	for _, file := range p.Files {
		if !file.OnDisk {
			continue
		}
		pointers := byFile[filename.Fold(file.Pointer.File)]
		file.Size = describedSize(c.v.FS, pointers, file)
		if stated := statedSize(p.Label, pointers, file.Path, len(p.Files) == 1); file.Size < stated.bytes {
			p.Report(diag.Errorf("data-short", p.Path, stated.line,
				"%s has %d bytes, but %s %d", file.Path, file.Size, stated.by, stated.bytes).WithHint(shortHint))
		} else if lines, rows, lacks := lacksRows(c.v.FS, p.Label, pointers, file); lacks {
			p.Report(diag.Errorf("data-short", p.Path, file.Pointer.Line,
				"%s has %d lines, but ROWS is %d", file.Path, lines, rows).WithHint(shortHint))
		}
	}
}

// IsOfOneProduct knows the errors of [Checker.Product], none of which can hide another product.
func IsOfOneProduct(f diag.Finding) bool { return f.Code == "data-short" }

const shortHint = "transfer the file again, in binary mode, or correct the label"

// browseProduct implements [volume.FS.CheckBrowse].
func (c *Checker) browseProduct(product volume.BrowseProduct) []diag.Finding {
	findings := c.scheme.checkLabel(product)
	for _, image := range product.Images {
		if image.OnDisk {
			findings = append(findings, checkImage(c.v, product.Label, image)...)
		}
	}
	return findings
}

func checkImage(v *volume.Volume, label *pds3.Label, image volume.File) []diag.Finding {
	alone := true // no other file holds an object that the label describes
	pointers := slices.DeleteFunc(label.Pointers(), func(p pds3.Pointer) bool {
		name, _ := v.Labels.Locate(label, p)
		alone = alone && (name == image.Path || label.Child(p.Name) == nil)
		return name != image.Path
	})
	image.Size = describedSize(v.FS, pointers, image)
	if stated := statedSize(label, pointers, image.Path, alone); image.Size < stated.bytes {
		return []diag.Finding{diag.Errorf("browse-image-short", label.File, stated.line,
			"%s has %d bytes, but %s %d", image.Path, image.Size, stated.by, stated.bytes).WithHint(shortHint)}
	}
	if lacksEnd(v.FS, image) {
		return []diag.Finding{diag.Warnf("browse-image-cut", image.Path, 0,
			"the image lacks the mark that ends its format").WithHint("transfer the file again, in binary mode")}
	}
	return nil
}

// findAll applies a rule to each input in parallel, and reports in their order.
func findAll[T any](
	ctx context.Context, workers int, inputs iter.Seq[T], rule func(T) []diag.Finding, report diag.Reporter,
) error {
	return parallel.Map(ctx, workers, inputs,
		func(in T) ([]diag.Finding, error) { return rule(in), nil },
		func(findings []diag.Finding) error {
			for _, f := range findings {
				report(f)
			}
			return nil
		})
}
