// Package check verifies a PDS3 delivery. It reads a volume just as a conversion
// does, but what a conversion forgives a partial copy is an error here.
package check

import (
	"context"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/source"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/pds3"
)

// Options say what to verify.
type Options struct {
	Layout    bool // look for the files and folders that every volume should have
	Checksums bool // hash every file that the volume's checksum tables list
	Workers   int  // as for parallel.Map
	Browse    browse.Rules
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

// Volume verifies a volume, or the part of it that was asked for. It fails only
// if ctx ends.
func Volume(ctx context.Context, v *volume.Volume, o Options, report diag.Reporter) (Result, error) {
	var result Result
	report = onceForEachDocument(Raise(report))
	if o.Layout && v.Whole {
		checkLayout(v, report)
	}
	v.Catalogs(report)
	if err := findAll(ctx, o.Workers, v.DocumentLabels(), v.LabelFindings, report); err != nil {
		return result, err
	}
	documents := newDocumentCheck(v)
	if err := findAll(ctx, o.Workers, slices.Values(labelsOutsideData(v)), documents.inFile, report); err != nil {
		return result, err
	}
	src, err := source.Open(ctx, v, o.Browse, o.Workers, report)
	if err != nil {
		return result, err
	}
	var products atomic.Int64
	scheme := &scheme{images: src.Browse}
	err = src.Products(ctx, func(p *volume.Product) error {
		products.Add(1)
		checkProduct(v, p, documents)
		scheme.note(source.Images(src.Browse, p, p.DataSetID(), p.Report))
		return nil
	}, report)
	if err != nil {
		return result, err
	}
	result.Products, result.BrowseCase = int(products.Load()), caseWith(int(scheme.kinds.Load()))
	if v.Whole {
		rule := func(images []browse.Image) []diag.Finding { return checkBrowseProduct(v, images, scheme) }
		err = findAll(ctx, o.Workers, byLabel(src.Browse.Labelled()), rule, report)
	}
	if o.Layout {
		scheme.checkIndex(v, report)
	}
	if err == nil && o.Checksums {
		result.Verified, err = verifyChecksums(ctx, v, o.Workers, report)
	}
	return result, err
}

func checkProduct(v *volume.Volume, p *volume.Product, documents documentCheck) {
	if p.Label == nil {
		return
	}
	if p.Row != nil {
		compareRow(p)
	}
	for _, f := range documents.inLabel(p.Label, p.Pointers) {
		p.Report(f)
	}
	if p.Row == nil && (p.VolumeIndexed || v.Whole) {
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
		if stated := statedSize(p.Label, pointers, file.Path, len(p.Files) == 1); file.Size < stated.bytes {
			p.Report(diag.Errorf("data-short", p.Path, stated.line,
				"%s has %d bytes, but %s %d", file.Path, file.Size, stated.by, stated.bytes).WithHint(shortHint))
		} else if lines, rows, lacks := lacksRows(v.FS, p.Label, pointers, file); lacks {
			p.Report(diag.Errorf("data-short", p.Path, file.Pointer.Line,
				"%s has %d lines, but ROWS is %d", file.Path, lines, rows).WithHint(shortHint))
		}
	}
}

const shortHint = "transfer the file again, in binary mode, or correct the label"

// byLabel gathers the images of each label, which come in a row.
func byLabel(images iter.Seq[browse.Image]) iter.Seq[[]browse.Image] {
	return func(yield func([]browse.Image) bool) {
		var group []browse.Image
		for image := range images {
			if group != nil && group[0].Label != image.Label {
				if !yield(group) {
					return
				}
				group = nil
			}
			group = append(group, image)
		}
		if group != nil {
			yield(group)
		}
	}
}

func checkBrowseProduct(v *volume.Volume, images []browse.Image, scheme *scheme) []diag.Finding {
	if images[0].Label == "" {
		return nil
	}
	label, err := v.Labels.Label(images[0].Label)
	if err != nil {
		return nil // browse.Load has said so
	}
	findings := scheme.checkLabel(label)
	for _, image := range images {
		if image.OnDisk {
			findings = append(findings, checkImage(v, label, image)...)
		}
	}
	return findings
}

func checkImage(v *volume.Volume, label *pds3.Label, image browse.Image) []diag.Finding {
	alone := true // no other file holds an object that the label describes
	pointers := slices.DeleteFunc(label.Pointers(), func(p pds3.Pointer) bool {
		name, _ := v.Labels.Locate(label, p)
		alone = alone && (name == image.Path || label.Child(p.Name) == nil)
		return name != image.Path
	})
	if stated := statedSize(label, pointers, image.Path, alone); image.Size < stated.bytes {
		return []diag.Finding{diag.Errorf("browse-image-short", image.Label, stated.line,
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
