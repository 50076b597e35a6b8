package volume

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
)

// Link notes a further file that the product's item links to.
func (p *Product) Link(name string) {
	isIt := func(f File) bool { return f.Path == name }
	if name != p.LabelFile.Path && !slices.ContainsFunc(p.Files, isIt) && !slices.Contains(p.linked, name) {
		p.linked = append(p.linked, name)
	}
}

// Settle tells the inventory what became of the product. Without it, a product
// counts as rejected if an error was reported of it, and else as written.
func (p *Product) Settle(outcome inventory.Outcome, item inventory.Product) {
	p.use = &inventory.Use{Outcome: outcome, Product: item}
}

// ownUse returns the use of the product's label and row.
func (p *Product) ownUse(raised map[string]bool) inventory.Use {
	isError := func(f diag.Finding) bool { return f.Severity == diag.Error || raised[f.Code] }
	firstError := slices.IndexFunc(p.findings, isError)
	use := inventory.Use{Outcome: inventory.Written}
	switch {
	case p.use != nil:
		use = *p.use
	case firstError >= 0:
		use.Outcome = inventory.Rejected
	}
	switch {
	case use.Outcome == inventory.Rejected && firstError >= 0:
		use.Code = p.findings[firstError].Code
	case use.Outcome == inventory.Written && p.Label == nil:
		use.Code = "label-missing"
	}
	return use
}

// usages returns what a product that has been visited makes of its files and its row.
func (s *scan) usages(p *Product) (usages []usage) {
	own := p.ownUse(s.v.inventory.Raised)
	ofFile := own
	if own.Outcome == inventory.Written {
		ofFile.Outcome, ofFile.Code = inventory.Asset, ""
	}
	if p.Row != nil {
		usages = append(usages, usage{p.Index.File, p.Row.Line, own})
	}
	files := p.Files
	switch {
	case p.Label != nil:
		usages = append(usages, usage{p.Path, 0, own})
	case p.Unreadable && p.Index != nil && p.Path == p.Index.File: // It is a row, and the fault has its line.
		return append(usages, usage{p.Path, cmp.Or(p.findings[0].Line, -1), own})
	case p.Unreadable:
		usages = append(usages, usage{p.Path, 0, own})
		files = s.v.namesakes(p.Path, func(string) bool { return false })
	case p.Detached && s.v.inventory.emit != nil: // Repeated rows find their product by this path.
		usages = append(usages, usage{p.Path, 0, ofFile})
	}
	for _, file := range files {
		if file.OnDisk || s.v.inventory.emit != nil {
			usages = append(usages, usage{file.Path, 0, ofFile})
		}
	}
	for _, name := range p.linked {
		usages = append(usages, usage{name, 0, ofFile})
	}
	return usages
}

// useAll gives files the same use.
func (o *outcome) useAll(use inventory.Use, names ...string) {
	for _, name := range names {
		o.usages = append(o.usages, usage{name, 0, use})
	}
}

// useRow gives a use to the row of a label that is no product's, if it has a row.
func (o *outcome) useRow(p *Product, use inventory.Use) {
	if p.Row != nil {
		o.usages = append(o.usages, usage{p.Index.File, p.Row.Line, use})
	}
}

// useRest accounts for the files that a product's label names beside its data.
func (s *scan) useRest(o *outcome, label labelFacts) {
	in := s.v.inventory
	if in == nil {
		return
	}
	for _, name := range label.references {
		if _, known := in.referenced.Load(name); !known {
			in.referenced.Store(strings.Clone(name), true)
		}
	}
	o.useAll(ancillary, label.documents...)
	o.useAll(harmless, label.twins...) // Of a file and its compressed twin, the item links to one.
}
