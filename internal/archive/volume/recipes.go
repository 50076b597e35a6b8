package volume

import (
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/pds3"
)

// A productRecipe is what a product was made from, and what came of visiting it.
type productRecipe struct {
	names recipe.Names
	files recipe.Digest // of the files with those names
	rows  rowsDigest

	listed     bool // it has an index row
	citesLines bool // the visit gave findings, which may name the lines of its rows

	findings []diag.Finding // of a label, all; of a row, those of the visit
	linked   []string
	note     []byte
}

func (r *productRecipe) carry(c *codec.Codec) {
	r.names.Carry(c)
	codec.Number(c, &r.files)
	codec.Number(c, &r.rows.content)
	codec.Number(c, &r.rows.lines)
	c.Bool(&r.listed)
	c.Bool(&r.citesLines)
	codec.Each(c, &r.findings, func(f *diag.Finding) {
		c.Texts(&f.Code, (*string)(&f.Severity), &f.File, &f.Pointer, &f.Message, &f.Hint, &f.Rule)
		codec.Number(c, &f.Line)
		codec.Number(c, &f.Column)
	})
	codec.Each(c, &r.linked, c.Text)
	c.Bytes(&r.note)
}

// A labelRecipe adds all that is needed to join a label to its rows and its images, and
// to account for its files, without reading it.
type labelRecipe struct {
	productRecipe
	facts     labelFacts
	detached  bool
	dataFiles []File // without their pointers
	keywords  [len(sketchedKeywords)]pds3.Value
}

// sketchedKeywords are all that a product is asked for while it is joined.
var sketchedKeywords = [...]string{"PRODUCT_ID", "DATA_SET_ID", "VOLUME_ID", "START_TIME", "IMAGE_TIME", "STOP_TIME"}

func (r *labelRecipe) carry(c *codec.Codec) {
	r.productRecipe.carry(c)
	r.facts.carry(c)
	c.Bool(&r.detached)
	codec.Each(c, &r.dataFiles, func(f *File) {
		c.Text(&f.Path)
		c.Bool(&f.OnDisk)
	})
	for i := range r.keywords {
		carryValue(c, &r.keywords[i])
	}
}

func carryValue(c *codec.Codec, v *pds3.Value) {
	c.Texts(&v.Raw, &v.Unit)
	c.Bool(&v.Quoted)
	codec.Each(c, &v.Items, func(member *pds3.Value) { carryValue(c, member) })
}

// sketch returns the product as far as the recipe knows it.
func (r *labelRecipe) sketch(path string) *Product {
	p := &Product{Path: path, Label: &pds3.Label{File: path}, Detached: r.detached, Files: r.dataFiles}
	p.keywords = make(map[string]*pds3.Value, len(sketchedKeywords))
	for i, keyword := range sketchedKeywords {
		if !r.keywords[i].Null() {
			p.keywords[keyword] = &r.keywords[i]
		}
	}
	return p
}

// labelKey also holds what the search knows of a label before it reads it.
func (s *scan) labelKey(c candidate) recipe.Digest {
	key := recipe.Key("label", c.path)
	key.Flags(c.listedOnly, s.named[c.path], s.inBrowseFolder(c.path))
	return key
}

// recallLabel accounts for a product without reading its label, if nothing that it was
// made from has changed, and the visitor still has what it made of it.
func (s *scan) recallLabel(c candidate) (o outcome, ok bool, err error) {
	var r labelRecipe
	page := s.v.FS.Recipes.Get(s.labelKey(c), r.carry)
	if page == nil || len(c.claims) > 0 || r.files != s.v.filesDigest(r.names) {
		return o, false, nil
	}
	// Reading the label would give the same facts, so it would take the same rows.
	p := r.sketch(c.path)
	s.join(p, r.facts.id, r.facts.paths)
	if len(p.findings) > 0 || r.listed != (p.Row != nil) {
		return o, false, nil
	}
	s.complete(p)
	if len(p.findings) > 0 {
		return o, false, nil
	}
	ok, err = s.reuse(p, &r.productRecipe, page)
	if !ok {
		return o, false, err
	}
	o = s.account(p)
	s.useRest(&o, r.facts)
	o.claims = s.claimsOf(r.facts)
	return o, true, nil
}

// deliverLabel visits a product whose label has been read.
func (s *scan) deliverLabel(c candidate, p *Product, facts labelFacts) (outcome, error) {
	s.complete(p)
	visited, err := s.visitRecording(p, s.rowsDigestOf(p))
	if err == nil && p.Note != nil && len(c.claims) == 0 {
		s.rememberLabel(c, p, facts, visited)
	}
	o := s.account(p)
	s.useRest(&o, facts)
	return o, err
}

func (s *scan) rememberLabel(c candidate, p *Product, facts labelFacts, visited productRecipe) {
	p.DependOnLabel(p.Label)
	p.DependOn(facts.paths...)
	r := labelRecipe{productRecipe: visited, facts: facts, detached: p.Detached, dataFiles: p.Files}
	r.findings = p.findings
	for i, keyword := range sketchedKeywords {
		found, _ := p.FromLabel(keyword)
		r.keywords[i] = found.Value
	}
	if s.finishRecipe(&r.productRecipe, p) {
		s.v.FS.Recipes.Put(s.labelKey(c), r.carry)
	}
}

// deliverRow visits a product that has no label, unless the last visit still holds.
func (s *scan) deliverRow(p *Product) (outcome, error) {
	if s.v.FS.Recipes == nil || p.Unreadable {
		return s.deliver(p)
	}
	s.complete(p)
	rows := s.rowsDigestOf(p)
	key := recipe.Key("row", p.Path)
	key.Add(rows.content)
	key.Flags(p.Detached, p.LabelFile.OnDisk)
	for _, file := range p.Files {
		key.Texts(file.Path)
	}

	var r productRecipe
	if page := s.v.FS.Recipes.Get(key, r.carry); page != nil && r.files == s.v.filesDigest(r.names) {
		if ok, err := s.reuse(p, &r, page); ok || err != nil {
			return s.account(p), err
		}
	}
	r, err := s.visitRecording(p, rows)
	if err == nil && p.Note != nil && s.finishRecipe(&r, p) {
		s.v.FS.Recipes.Put(key, r.carry)
	}
	return s.account(p), err
}

// reuse offers the visitor its note on a product, if the rows are as they were.
func (s *scan) reuse(p *Product, r *productRecipe, page recipe.Page) (bool, error) {
	rows := s.rowsDigestOf(p)
	if rows.content != r.rows.content || r.citesLines && rows.lines != r.rows.lines {
		return false, nil
	}
	ok, err := s.v.Reuse(p, r.note)
	if !ok || err != nil {
		return false, err
	}
	p.findings, p.linked = append(p.findings, r.findings...), r.linked
	s.v.FS.Recipes.Keep(page)
	return true, nil
}

// visitRecording visits a product, and starts its recipe.
func (s *scan) visitRecording(p *Product, rows rowsDigest) (productRecipe, error) {
	before := len(p.findings)
	err := s.visit(p)
	r := productRecipe{rows: rows, listed: p.Row != nil, findings: p.findings[before:], linked: p.linked, note: p.Note}
	r.citesLines = len(r.findings) > 0
	return r, err
}

// finishRecipe gives a recipe its files, and reports whether a change to any of them would be seen.
func (s *scan) finishRecipe(r *productRecipe, p *Product) bool {
	p.DependOn(p.Path)
	p.DependOn(p.linked...)
	for _, file := range p.Files {
		p.DependOn(file.Path)
	}
	r.names = p.pointedTo
	r.names.Add(p.dependencies...)
	r.names.Compact()
	r.files = s.v.filesDigest(r.names)
	return s.v.FS.AreStamped(p.dependencies...)
}

// filesDigest stands for the files with some names, and for the checksums stated for them.
func (v *Volume) filesDigest(names recipe.Names) recipe.Digest {
	d := v.FS.Recipes.Files(names)
	if v.checksums != nil {
		d.Add(v.checksums.byName.Digest(names))
	}
	return d
}

// A rowsDigest stands for a product's rows in all tables.
type rowsDigest struct{ content, lines recipe.Digest }

func (s *scan) rowsDigestOf(p *Product) (d rowsDigest) {
	if s.v.FS.Recipes == nil {
		return d
	}
	d.content.Flags(p.VolumeIndexed, p.Row != nil)
	add := func(row side.Row) {
		d.content.Add(row.Digest())
		d.lines.Number(int64(row.Line))
	}
	for row := range p.Rows() {
		add(row)
	}
	for _, row := range p.bodyRows {
		add(row)
	}
	return d
}
