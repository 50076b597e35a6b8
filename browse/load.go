package browse

import (
	"cmp"
	"context"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
)

// An addition is what one step of the walk adds to the set.
type addition struct {
	claims   []claim
	findings []diag.Finding
	rows     []numbered // the rows of the index that it accounts for

	endsFolder bool
	pictures   []string // all those of the folder that it ends, with a label or not
}

// load joins the labels with the index, and stores what they claim.
func (s *Set) load(ctx context.Context, report diag.Reporter) error {
	x, err := s.readIndexes(ctx, report)
	if err != nil {
		return err
	}
	s.indexed = x.found
	joined := make([]bool, x.rows.count)
	labelled := map[string]bool{} // of the current folder
	collect := func(added addition) error {
		for _, f := range added.findings {
			report(f)
		}
		for _, c := range added.claims {
			s.store(c)
			labelled[c.image] = true
		}
		for _, picture := range added.pictures {
			if !labelled[picture] {
				s.store(claim{grounds: byName, image: picture, size: unmeasured})
			}
		}
		if added.endsFolder {
			clear(labelled)
		}
		return nil
	}
	err = parallel.Map(ctx, s.workers, s.walk(), func(f find) (addition, error) {
		if f.label == "" {
			return addition{endsFolder: true, pictures: f.pictures, findings: f.skipped}, nil
		}
		return s.join(s.recall(f), x.about(f.label), x.whole, f.extra), nil
	}, func(added addition) error {
		for _, r := range added.rows {
			joined[r.number] = true
		}
		return collect(added)
	})
	if err != nil {
		return err
	}

	// What is left of the index names labels that lie elsewhere, or nowhere.
	left := func(yield func([]numbered) bool) {
		for n := range joined {
			if joined[n] {
				continue
			}
			rows := x.about(x.rows.get(n).label)
			for _, r := range rows {
				joined[r.number] = true
			}
			if !yield(rows) {
				return
			}
		}
	}
	return parallel.Map(ctx, s.workers, left, func(rows []numbered) (addition, error) {
		added := s.join(s.readListed(rows[0]), rows, true, false)
		added.endsFolder = true
		return added, nil
	}, collect)
}

// readListed describes a label that the walk did not come upon.
func (s *Set) readListed(first numbered) *record {
	if name, ok := s.fsys.Resolve(first.label); ok {
		return s.recall(find{label: name})
	}
	r := &record{path: first.label, declared: notApplicable}
	r.report(diag.Warnf("browse-label-missing", s.origin(&first.claim), first.line,
		"the browse label %s is not on the volume", first.label).
		WithHint("deliver the label, or remove the row"))
	return r
}

// join returns the claims of a label and of its rows, which prevail.
func (s *Set) join(r *record, rows []numbered, indexed, extra bool) addition {
	if extra && len(rows) == 0 && r.declared == notApplicable {
		// There, SOURCE_PRODUCT_ID tells a picture's history, not whose postcard it is.
		r.sources, r.findings, r.imageMissing = nil, nil, false
		r.images = slices.DeleteFunc(r.images, func(c claim) bool { return c.size == absent })
	}
	if len(rows) > 0 {
		if r.label == nil {
			r.id = rows[0].title
		}
		if len(r.images) == 0 {
			byRow := &record{path: r.path, label: r.label, id: rows[0].title}
			s.guessImages(byRow)
			r.images, r.findings = byRow.images, append(r.findings, byRow.findings...)
			r.imageMissing = r.imageMissing || byRow.imageMissing
		}
		s.compare(r, rows)
	} else if indexed && !extra && r.label != nil && len(r.images) > 0 {
		r.report(diag.Warnf("browse-unindexed", r.path, 0, "the browse index does not list this label").
			WithHint("'pds3stac index' writes a new browse index"))
	}
	if len(r.images) == 0 && r.promisesImage(rows) {
		r.reportMissing(0, "of this label")
	}

	added := addition{findings: r.findings, rows: rows}
	for i, tie := range r.ties(rows) {
		for _, c := range r.images {
			c.grounds, c.name, c.dataSets, c.declared = tie.grounds, tie.name, tie.dataSets, tie.declared
			c.shared, c.index, c.line, c.first = tie.shared, tie.index, tie.line, i == 0
			added.claims = append(added.claims, c)
		}
	}
	if s.fsys.CheckBrowse != nil && r.label != nil && len(r.images) > 0 {
		added.findings = append(added.findings, s.fsys.CheckBrowse(s.productOf(r, added.claims))...)
	}
	return added
}

func (s *Set) productOf(r *record, claims []claim) volume.BrowseProduct {
	product := volume.BrowseProduct{Label: r.label, InFolder: s.InFolder(r.path)}
	product.Shared = slices.ContainsFunc(claims, func(c claim) bool { return c.shared })
	for _, c := range r.images {
		product.Images = append(product.Images, volume.File{Path: c.image, OnDisk: c.size != absent, Size: c.size})
	}
	return product
}

// promisesImage reports whether a label without images ought to have one. It is
// false if a finding says so already.
func (r *record) promisesImage(rows []numbered) bool {
	if r.label == nil || r.imageMissing {
		return false
	}
	sourced := len(r.sources) > 0 || len(rows) > 0 && rows[0].name != ""
	return r.declared != notApplicable || sourced && len(r.label.Pointers()) == 0
}

// ties returns the grounds on which each of the label's images may belong to a product:
// the sources in its rows or else in the label, then its PRODUCT_ID, then its name.
func (r *record) ties(rows []numbered) (ties []claim) {
	names := map[string]bool{}
	for _, row := range rows {
		if row.name != "" {
			row.declared = cmp.Or(row.declared, r.declared)
			// A cell can hold only one data set, so a label that has several prevails.
			if row.dataSets == "" || strings.Contains(r.dataSets, "\n") {
				row.dataSets = r.dataSets
			}
			ties = append(ties, row.claim)
			names[filename.Lower(row.name)] = true
		}
	}
	if len(ties) == 0 {
		for _, source := range r.sources {
			ties = append(ties, claim{name: source, dataSets: r.dataSets, declared: r.declared, line: r.line})
			names[filename.Lower(source)] = true
		}
	}
	for i := range ties {
		ties[i].shared = len(names) > 1
	}

	other := claim{grounds: byID, name: r.id, dataSets: r.dataSets, declared: r.declared}
	if len(rows) > 0 {
		other.declared, other.dataSets = cmp.Or(rows[0].declared, r.declared), cmp.Or(r.dataSets, rows[0].dataSets)
	}
	// Outside the scheme, a browse label may repeat its product's keywords, sources and all.
	sourced := len(ties) > 0
	if r.id != "" && !names[filename.Lower(r.id)] && (!sourced || other.declared == notApplicable) {
		ties = append(ties, other)
	}
	if !sourced {
		other.grounds, other.name = byName, ""
		ties = append(ties, other)
	}
	return ties
}

// compare reports a usage that only the rows get wrong, and where they and the label first disagree.
func (s *Set) compare(r *record, rows []numbered) {
	i := slices.IndexFunc(rows, func(row numbered) bool { return row.declared == unknownUsage })
	if i >= 0 && r.declared != unknownUsage {
		r.report(badUsage(s.origin(&rows[i].claim), rows[i].line, rows[i].image))
	}
	if r.label == nil {
		return
	}
	disagree := func(at numbered, keyword, inLabel, inIndex string) {
		r.report(diag.Warnf("browse-index-mismatch", r.path, 0,
			"%s is %s here but %s in %s, line %d; the index is followed",
			keyword, inLabel, inIndex, s.origin(&at.claim), at.line).
			WithHint("correct the label, or write a new index with 'pds3stac index'"))
	}
	var listed []string
	for _, row := range rows {
		if row.name != "" {
			listed = append(listed, row.name)
		}
	}
	if len(listed) > 0 && len(r.sources) > 0 && !sameProducts(listed, r.sources) {
		disagree(rows[0], "SOURCE_PRODUCT_ID", abridged(r.sources), abridged(listed))
	}
	differs := func(row numbered) bool { return row.declared != noColumn && row.declared != r.declared }
	if i := slices.IndexFunc(rows, differs); i >= 0 {
		disagree(rows[i], "BROWSE_USAGE_ID", r.declared.String(), rows[i].declared.String())
	}
}

// sameProducts compares two lists of names, whatever their order, case and extensions.
func sameProducts(a, b []string) bool {
	if slices.Equal(a, b) {
		return true
	}
	stems := func(names []string) map[string]bool {
		set := map[string]bool{}
		for _, name := range names {
			set[stem(filename.Lower(name))] = true
		}
		return set
	}
	return maps.Equal(stems(a), stems(b))
}

func abridged(names []string) string {
	const most = 4
	switch {
	case len(names) == 1:
		return names[0]
	case len(names) > most:
		names = append(names[:most:most], "...")
	}
	return "(" + strings.Join(names, ", ") + ")"
}

func ofDataSets(dataSets string) string {
	if dataSets == "" {
		return ""
	}
	return " of " + strings.ReplaceAll(dataSets, "\n", " or ")
}

// store keeps a claim under the keys by which [Set.For] will ask for it.
func (s *Set) store(c claim) {
	name := filename.Lower(c.name)
	switch {
	case c.grounds == byName:
		var keys []string
		for _, name := range s.rules.namesakes(c.image) {
			keys = append(keys, nameKey("", name), nameKey(c.image, name))
		}
		s.claims.add(c, keys...)
	case c.grounds == bySource && stem(name) != name:
		s.claims.add(c, name, stem(name))
	default:
		s.claims.add(c, name)
	}
	s.sourcePaths = s.sourcePaths || c.grounds == bySource && strings.Contains(name, "/")
}

// nameKey is the key for a name in folders called like that of file, or in any if file is "".
func nameKey(file, name string) string {
	if file != "" {
		file = path.Base(strings.TrimSuffix(filename.Lower(path.Dir(file)), "/browse"))
	}
	return file + "\x00" + name
}
