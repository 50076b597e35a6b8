package volume

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/pds3"
)

// examine reads a candidate, and visits it if it is a product.
func (s *scan) examine(c candidate) (outcome, error) {
	if c.path == "" {
		return outcome{findings: c.faults}, nil
	}
	if o, ok, err := s.recallLabel(c); ok || err != nil {
		return o, err
	}
	label, fault, err := s.v.readLabel(c.path)
	isJustData := errors.Is(err, pds3.ErrNotLabel) && !isDetached(c.path) && !s.named[c.path]
	if isJustData || err != nil && len(c.claims) > 0 {
		return outcome{}, nil
	}
	if err != nil {
		return s.reject(c, fault)
	}
	content := contentsOf(label)
	k := kindOf(label, content)
	id := ""
	if value, ok := label.Get("PRODUCT_ID"); ok && !value.Null() {
		id = value.ID()
	}
	covered := func(made claim) bool { return k != dataLabel || made.covers(id) }
	if slices.ContainsFunc(c.claims, covered) {
		return outcome{}, nil
	}
	if k == voidLabel {
		return s.reject(c, diag.Errorf("label-void", c.path, 1, "the label has no pointer, object or identifier").
			WithHint("it may have been cut short; restore it from the archive"))
	}

	p := &Product{Path: c.path, Label: label}
	facts := s.v.factsOf(label, content, id)
	s.join(p, id, facts.paths)
	var o outcome
	switch {
	case s.inBrowseFolder(c.path) && !s.named[c.path] && (k == browseLabel || content.onlyPictures()):
		o.useAll(ancillary, c.path)
		o.useAll(harmless, facts.paths...)
		o.useRow(p, ancillary)
	case s.isProduct(c, k, p, id):
		p.findings = append(p.findings, label.Findings...)
		s.v.addFiles(p, content)
		o, err = s.deliverLabel(c, p, facts)
	default:
		o = s.passOver(c, k, p, id, facts.paths)
	}
	o.claims = s.claimsOf(facts)
	return o, err
}

// passOver accounts for a label that is no product's, and for its files.
func (s *scan) passOver(c candidate, k kind, p *Product, id string, paths []string) (o outcome) {
	isDeepIndex := k == indexLabel && strings.Contains(c.path, "/") && !c.listedOnly
	isOpen := func(x *index) bool { return x.label.File == c.path }
	switch {
	case s.named[c.path]:
		o.findings = append(o.findings, diag.Warnf("not-a-product", c.path, 0, "the label describes no data product").
			WithHint("name a data label, an index label or the volume's folder"))
	case isDeepIndex && s.v.Whole && len(s.rows.indexes) == 0:
		o.findings = append(o.findings, diag.Warnf("index-unused", c.path, 0,
			"the index is not read, as it lies neither in INDEX nor in a volume's root").
			WithHint("name it, or its folder, to convert its rows"))
	case k == browseLabel && !c.listedOnly && !s.hasBrowseIndex():
		o.findings = append(o.findings, diag.Warnf("browse-misplaced", c.path, 0,
			"the browse label is not used, as it lies in no browse folder").
			WithHint("move it below BROWSE, or add its folder to browse.folders in the configuration"))
	case s.v.inventory == nil:
	case isDeepIndex && !slices.ContainsFunc(s.rows.indexes, isOpen):
		o.findings = append(o.findings, unusedFile(c.path, "it is an index outside INDEX and the volume's root").
			WithHint("name it as PATH to convert its rows"))
	case k == textLabel && id != "" && c.zone == dataZone && !c.listedOnly && !namedAsNote(c.path):
		o.findings = append(o.findings, unusedFile(c.path, "it describes only text, and has no START_TIME and no row").
			WithHint("if it is data, list it in the index"))
	}
	use := ancillary
	if len(o.findings) > 0 {
		use = inventory.Use{Outcome: inventory.Unused, Code: o.findings[0].Code}
	}
	o.useAll(use, c.path)
	o.useAll(use, paths...)
	o.useRow(p, use)
	return o
}

func (s *scan) isProduct(c candidate, k kind, p *Product, id string) bool {
	named, listed := s.named[c.path], p.Row != nil
	if c.listedOnly && !listed {
		return false
	}
	switch k {
	case dataLabel:
		return named || listed || id != "" || !namedAsNote(c.path)
	case pictureLabel:
		return named || listed || id != ""
	case textLabel: // some data are plain text
		likelyData := named || listed && c.zone == dataZone || has(&p.Label.Object, "START_TIME")
		return likelyData && id != "" && !namedAsNote(c.path)
	case browseLabel:
		return named
	case indexLabel, auxiliaryList: // a table of files may itself be data
		return listed && id != "" && c.zone == dataZone
	case includeFile:
		wholeLabel := !filename.HasExt(c.path, "FMT") && has(&p.Label.Object, "PDS_VERSION_ID")
		return named && wholeLabel || listed && isDetached(c.path)
	}
	return false
}

// reject visits a label that cannot be read, unless nothing suggests a product.
func (s *scan) reject(c candidate, fault diag.Finding) (outcome, error) {
	p := &Product{Path: c.path, Unreadable: true, Detached: isDetached(c.path)}
	s.join(p, "", nil)
	if p.Row == nil && !s.named[c.path] {
		isText := filename.HasExt(c.path, "TXT", "CAT", "ASC")
		switch {
		case c.listedOnly || c.zone == includeZone || namedAsNote(c.path) || isText && c.zone != dataZone:
			return outcome{usages: []usage{{c.path, 0, ancillary}}}, nil
		case isText: // it may be a note, or a product that was cut short
			fault.Severity = diag.Warning
			use := inventory.Use{Outcome: inventory.Unused, Code: fault.Code}
			return outcome{findings: []diag.Finding{fault}, usages: []usage{{c.path, 0, use}}}, nil
		}
	}
	p.Report(fault.WithHint(cmp.Or(fault.Hint, "correct the label, or restore it from the archive")))
	return s.deliver(p)
}

func (s *scan) join(p *Product, id string, files []string) {
	ref, ok := s.rows.take(p, id, files)
	if !ok {
		return
	}
	x := s.rows.indexOf(ref)
	row, err := s.rows.read(ref)
	if err != nil {
		p.Report(diag.From(err, "read-failed", x.table.File))
		return
	}
	p.Row, p.Index, p.about = &row, x.table, x.about
}

func (s *scan) deliver(p *Product) (outcome, error) {
	s.complete(p)
	err := s.visit(p)
	return s.account(p), err
}

// complete gives a product all that it lacks before its visit.
func (s *scan) complete(p *Product) {
	p.dataSet = s.v.soleDataSet()
	p.VolumeIndexed = len(s.rows.indexes) > 0
	s.joinSideRows(p)
}

// account is called once for each product, after its visit.
func (s *scan) account(p *Product) outcome {
	for _, join := range s.joins {
		join.Count(p.sideRows)
	}
	o := outcome{findings: p.findings}
	if s.v.inventory != nil {
		o.usages = s.usages(p)
	}
	return o
}
