// Package pipeline is the one way from a volume's products to items. It joins
// each product with its browse images and its footprint, maps it, offers the item
// to the caller, and tells what became of it.
package pipeline

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/check"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/source"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/footprint"
	"github.com/pds3stac/pds3stac/internal/mapping/mapper"
	"github.com/pds3stac/pds3stac/stac"
)

// Options say how a volume is read. All may be zero.
type Options struct {
	Defaults map[string]string // by keyword, for products that lack it
	Workers  int
	Check    bool // also report what a [check.Checker] finds

	// Explain is for a close look at a few products. It records where each field
	// came from, and leaves out the findings about the volume's browse products.
	Explain bool
}

// An Outcome is what became of one product.
type Outcome struct {
	Product *volume.Product
	Status  mapper.Status
	Item    *stac.Item     // nil if the product was excluded or kept, or rejected before it had an item
	Origins mapper.Origins // nil without Options.Explain
	Closure mapper.Closure

	Offered inventory.Product // the item, if the product was mapped
	dataSet string            // of that item
}

// A Consumer takes what a [Reading] makes. Its functions are called from several
// goroutines at once, and an error from either stops the reading.
type Consumer struct {
	// Accept is offered each item. It rejects the product by returning reasons
	// that are not nil.
	Accept func(*volume.Product, *stac.Item) (reasons []diag.Finding, err error)
	// Keep is needed if the volume has recipes. It is called in place of Accept for an
	// item that would be as it was when Accept left that Note on its product. If it
	// reports false, the item is made again.
	Keep func(item inventory.Product, note []byte) (bool, error)
	// Tell is given the outcome of every product, once.
	Tell func(Outcome) error
}

// A Summary is what is left to know of a volume once its items are delivered.
type Summary struct {
	Converted, Rejected, Excluded int
	Proprietary                   int // of the converted, those with a period, whether or not it has ended

	DataSets []string // in upper case
	Unread   []string // the paths of rejected products, and of links that were not followed
	Whole    bool     // a product that gave no item, and is not under Unread, is not on the volume
}

// A SetupError lies in the options, the configuration or the output folder, and
// is no fault of the archive.
type SetupError struct {
	Err        error
	Incomplete bool // the configuration lacks values that the profile asks for
}

func (e SetupError) Error() string { return e.Err.Error() }
func (e SetupError) Unwrap() error { return e.Err }

// A Reading is one pass over the products of a volume.
type Reading struct {
	volume  *volume.Volume
	source  *source.Source
	mapper  *mapper.Mapper
	checker *check.Checker // nil without Options.Check
	explain bool
	report  diag.Reporter

	mu          sync.Mutex
	summary     Summary
	collections map[string]bool
	dataSets    map[string]bool
	unread      map[string]bool
}

// Open reads what a volume's products share: its browse products, its geometry
// indexes and its catalog files.
func Open(
	ctx context.Context, cfg *config.Config, v *volume.Volume, options Options, report diag.Reporter,
) (*Reading, error) {
	var checker *check.Checker
	if options.Check {
		report = check.OnceForEachDocument(report)
		var err error
		checker, err = check.Begin(ctx, v, options.Workers, report)
		if err != nil {
			return nil, err
		}
	}
	browseReport := report
	if options.Explain {
		browseReport = func(diag.Finding) {}
	}
	products, err := source.Open(ctx, v, cfg.Browse(), options.Workers, browseReport)
	if err != nil {
		return nil, err
	}
	footprints, err := footprint.New(ctx, v, report)
	if err != nil {
		return nil, err
	}
	mapping := mapper.Options{Defaults: options.Defaults, Browse: products.Browse, Footprints: footprints}
	return &Reading{
		volume:      v,
		source:      products,
		mapper:      mapper.New(cfg, v, mapping, report),
		checker:     checker,
		explain:     options.Explain,
		report:      report,
		summary:     Summary{Whole: v.Whole},
		collections: map[string]bool{},
		dataSets:    map[string]bool{},
		unread:      map[string]bool{},
	}, nil
}

// Run takes every product through to the consumer. A product that fails is
// reported and counted, and does not stop it.
func (r *Reading) Run(ctx context.Context, consumer Consumer) (*Summary, error) {
	visit := func(p *volume.Product) error {
		outcome, err := r.convert(p, consumer)
		if err != nil {
			return err
		}
		if r.checker != nil {
			r.checker.Product(p)
		}
		r.count(outcome)
		return consumer.Tell(outcome)
	}
	r.volume.Reuse = func(p *volume.Product, note []byte) (bool, error) { return r.reuse(p, note, consumer) }
	defer func() { r.volume.Reuse = nil }()
	if err := r.source.Products(ctx, visit, r.noteFinding); err != nil {
		return nil, err
	}
	if err := r.refusal(); err != nil {
		return nil, err
	}
	if r.checker != nil {
		r.checker.End(r.report)
	}
	if !r.explain {
		for _, f := range r.mapper.UnusedRules() {
			r.report(f)
		}
	}
	for _, id := range r.volume.DataSets {
		r.dataSets[strings.ToUpper(id)] = true
	}
	summary := r.summary
	summary.DataSets = slices.Sorted(maps.Keys(r.dataSets))
	summary.Unread = slices.Sorted(maps.Keys(r.unread))
	return &summary, nil
}

// Collections returns, after [Reading.Run], the drafts of the collections that
// accepted items belong to.
func (r *Reading) Collections() []*stac.Collection {
	var drafts []*stac.Collection
	for _, id := range slices.Sorted(maps.Keys(r.collections)) {
		drafts = append(drafts, r.mapper.Collection(id))
	}
	return drafts
}

// Try is the alternative to [Reading.Run] for a configuration that is not yet
// complete. It gives visit a trial of each readable product, and returns the
// faults that would have stopped a run.
func (r *Reading) Try(ctx context.Context, visit func(*volume.Product, mapper.Trial) error) ([]diag.Finding, error) {
	err := r.source.Products(ctx, func(p *volume.Product) error {
		if p.Unreadable {
			return nil
		}
		return visit(p, r.mapper.Try(p))
	}, r.report)
	refusals, _ := r.mapper.Refusals()
	return refusals, err
}

func (r *Reading) convert(p *volume.Product, consumer Consumer) (Outcome, error) {
	outcome := Outcome{Product: p}
	if r.explain {
		outcome.Origins = mapper.Origins{}
	}
	var trace mapper.Trace
	outcome.Item, outcome.Status = r.mapper.Item(p, outcome.Origins, &trace)
	outcome.Closure = trace.Closure
	if outcome.Status != mapper.Mapped {
		return outcome, nil
	}
	properties := outcome.Item.Properties
	properties[field.SourceVolume] = r.volume.Name
	properties[field.SourcePath] = sourcePath(p.Path)
	properties[field.SourceKind] = "label"
	if p.Label == nil {
		properties[field.SourceKind] = "index"
	}
	reasons, err := consumer.Accept(p, outcome.Item)
	for _, f := range reasons {
		f.Hint = cmp.Or(f.Hint, "'pds3stac inspect --item' shows where each field of the item came from")
		p.Report(f)
	}
	if reasons != nil {
		outcome.Status = mapper.Rejected
	}
	item := outcome.Item
	outcome.Offered = inventory.Product{Path: sourcePath(p.Path), Collection: item.Collection, ID: item.ID}
	outcome.dataSet = strings.ToUpper(properties.String(field.DataSetID))
	remember(outcome, &trace)
	return outcome, err
}

// count is called once for each product, whether it was mapped or kept.
func (r *Reading) count(outcome Outcome) {
	if r.checker != nil {
		r.checkImages(outcome)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	switch outcome.Status {
	case mapper.Mapped:
		r.summary.Converted++
		if outcome.Closure.Files != nil {
			r.summary.Proprietary++
		}
		r.collections[outcome.Offered.Collection] = true
		r.dataSets[outcome.dataSet] = true
	case mapper.Rejected:
		r.summary.Rejected++
		r.unread[strings.Clone(sourcePath(outcome.Product.Path))] = true
	case mapper.Excluded:
		r.summary.Excluded++
	}
}

// noteFinding reports a finding, and notes what it means for the products that
// were not seen. An error that is about no one product, such as an unreadable
// folder or index, may hide some. Then none may be taken to have vanished.
func (r *Reading) noteFinding(f diag.Finding) {
	name := sourcePath(f.File)
	isSkippedLink := r.volume.FS.IsSkippedLink(f.File)
	r.mu.Lock()
	if isSkippedLink {
		r.unread[name] = true
	}
	if f.Severity == diag.Error && !r.unread[name] && !check.IsOfOneProduct(f) {
		r.summary.Whole = false
	}
	r.mu.Unlock()
	r.report(f)
}

// refusal returns the first of the faults that stop the whole run, and reports
// the others.
func (r *Reading) refusal() error {
	refusals, misconfigured := r.mapper.Refusals()
	if len(refusals) == 0 {
		return nil
	}
	for _, f := range refusals[1:] {
		r.report(f)
	}
	if misconfigured {
		return SetupError{Err: refusals[0]}
	}
	return refusals[0]
}

// sourcePath spells a path so that JSON can hold it without loss.
func sourcePath(path string) string {
	if utf8.ValidString(path) {
		return path
	}
	return href.Escape(path)
}
