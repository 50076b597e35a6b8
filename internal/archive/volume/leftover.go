package volume

import (
	"iter"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/pds3"
)

// A leftover is a row that no label took, or the error of an unreadable one.
type leftover struct {
	index   *index
	row     pds3.Row
	path    string
	foreign bool   // of another volume, so not to be looked for here
	fault   string // the code of the finding by which it gives no product, if any
	err     error
	summary []diag.Finding // in place of a row: of the table's rows that give no product
}

func (s *scan) leftoverRows() iter.Seq[leftover] {
	return func(yield func(leftover) bool) {
		for _, ref := range s.rows.refs {
			if !s.rows.settled.Has(ref.seq) {
				s.rows.indexOf(ref).pending = true
			}
		}
		s.rows.refs = nil // the bits are enough from here on
		for _, x := range s.rows.indexes {
			// The rows that a cumulative index only joins are still counted, for a warning.
			worthReading := !x.joinsOnly || x.rank == cumulativeIndex && x.hasPaths
			wanted := x.named || len(s.v.folders) > 0 && worthReading
			if x.pending && wanted && !s.leftoversOf(x, yield) {
				return
			}
		}
	}
}

// leftoversOf yields the unsettled rows of one index, and reports whether to go on.
func (s *scan) leftoversOf(x *index, yield func(leftover) bool) bool {
	table, err := s.v.Labels.Table(x.label)
	if err != nil {
		return yield(leftover{index: x, err: err})
	}
	defer table.Close()
	at := locator{v: s.v}
	var doubtful tally
	for row, err := range rowsOf(table) {
		l := leftover{index: x, row: row, err: err}
		if err == nil {
			if s.rows.settled.Has(x.firstSeq + uint32(row.Line)) {
				continue
			}
			l.path, l.foreign = s.v.pathOf(row), s.v.isForeign(x, row)
			if l.path != "" && !l.foreign && !escapes(l.path) {
				l.path = at.locate(l.path)
			}
		}
		unwanted := err == nil && !x.named && (l.foreign || !s.v.Selects(l.path)) // a bad row may be in any part
		switch {
		case unwanted:
			continue
		case x.joinsOnly && !x.named:
			doubtful.add(l)
			l.fault = "index-foreign"
		case err == nil && s.rows.merged.Has(x.firstSeq+uint32(row.Line)):
			l.fault = "row-repeated"
		}
		if !yield(l) {
			return false
		}
	}
	if doubtful.rows == 0 {
		return true
	}
	summary := diag.Warnf("index-foreign", table.File, doubtful.first.row.Line,
		"rows with no label on disk are left out, "+
			"as the cumulative index does not say which volume they are on: %d", doubtful.rows).
		WithHint("name its label as PATH to convert all its rows")
	return yield(leftover{summary: []diag.Finding{summary}})
}

// A tally counts rows, and keeps the first.
type tally struct {
	rows  int
	first leftover
}

func (t *tally) add(l leftover) {
	if t.rows == 0 {
		t.first = l
	}
	t.rows++
}

// examineRow visits a row as a product, if it lists one.
func (s *scan) examineRow(l leftover) (o outcome, err error) {
	if l.summary != nil {
		return outcome{findings: l.summary}, nil
	}
	file := l.index.table.File
	p := &Product{Path: file, Index: l.index.table, about: l.index.about}
	if l.err == nil {
		p.Row = &l.row
	}
	switch {
	case l.fault == "row-repeated":
		o.useRow(p, inventory.Use{Outcome: inventory.Repeated, Code: l.fault})
		o.findings = []diag.Finding{repeatedRow(l)}
		return o, nil
	case l.fault != "":
		o.useRow(p, inventory.Use{Outcome: inventory.Unused, Code: l.fault})
		return o, nil
	case l.err != nil:
		p.Unreadable = true
		p.Report(diag.From(l.err, "read-failed", file))
	case escapes(l.path):
		p.Unreadable = true
		p.Report(diag.Errorf("row-outside", file, l.row.Line, "the path %s leads outside the volume", l.path).
			WithHint("give the path from the volume's root"))
	case l.path != "":
		if !s.listsProduct(l) {
			o.useRow(p, ancillary)
			return o, nil
		}
		s.addRowFiles(p, l)
	case side.Text(l.row, "PRODUCT_ID") != "":
		p.Path = side.Text(l.row, "PRODUCT_ID")
		p.Report(diag.Warnf("label-missing", file, l.row.Line, "no label on disk has the PRODUCT_ID %s", p.Path).
			WithHint(fetchIt))
	default:
		p.Unreadable = true
		p.Report(diag.Errorf("row-nameless", file, l.row.Line, "the row has neither a path nor a PRODUCT_ID").
			WithHint("an index needs FILE_SPECIFICATION_NAME, PATH_NAME and FILE_NAME, or PRODUCT_ID"))
	}
	return s.deliverRow(p)
}

func repeatedRow(l leftover) diag.Finding {
	what := l.path
	if id := side.Text(l.row, "PRODUCT_ID"); id != "" {
		what = strings.TrimSpace(what + " (PRODUCT_ID " + id + ")")
	}
	return diag.Warnf("row-repeated", l.index.table.File, l.row.Line,
		"the row gives no item of its own, as another row names the same file: %s", what).
		WithHint("give each product one row and a file of its own")
}

// listsProduct reports whether a row that no label took still stands for a product.
func (s *scan) listsProduct(l leftover) bool {
	z := zoneOf(filename.Dir(l.path))
	switch {
	case z == closedZone, z == includeZone && !isDetached(l.path):
		return false
	case filename.HasExt(l.path, "FMT"), z != dataZone && filename.HasExt(l.path, "CAT"):
		return false
	case namedAsNote(l.path) && filename.HasExt(l.path, "TXT", "HTM", "HTML"):
		return false
	case namedAsNote(l.path) && isDetached(l.path) && (z != dataZone || side.Text(l.row, "PRODUCT_ID") == ""):
		return false
	}
	volume := volumeOf(l.row)
	isRowsVolume := func(root string) bool { return volume != "" && filename.EndsIn(root, volume) }
	if s.v.inNested(l.path) || slices.ContainsFunc(s.v.nested, isRowsVolume) {
		return false // that volume speaks for itself
	}
	if l.foreign {
		return true
	}
	// A label that has been read accounts for every row that names its files.
	actual, e, err := s.v.FS.Find(l.path)
	walked := err == nil && e.IsFile() && !filename.Hidden(actual)
	accountedFor := walked && (isDetached(actual) || s.isClaimed(actual))
	return !accountedFor
}

// addRowFiles gives a product the files that its row names.
func (s *scan) addRowFiles(p *Product, l leftover) {
	describe := s.v.fileNamed
	if l.foreign {
		describe = func(name string) File { return File{Path: name} }
	}
	named := describe(l.path)
	p.Path = named.Path
	what := "neither " + l.path + " nor a label for it is on disk"
	switch {
	case isDetached(l.path):
		p.Detached, p.LabelFile = true, named
		what = "the label " + l.path + " is not on disk"
		_, data := filename.Split(side.Text(l.row, "FILE_NAME"))
		isPlainName := strings.Contains(data, ".") && !strings.ContainsAny(data, `\:`) && !filename.Hidden(data)
		if isPlainName && !isDetached(data) {
			p.Files = []File{describe(filename.Join(filename.Dir(l.path), data))}
		} else if !l.foreign {
			p.Files = s.v.namesakes(l.path, s.isClaimed)
		}
		if len(p.Files) == 0 {
			p.Files = s.likelyDataFiles(p, l.path, describe)
		}
	case named.OnDisk:
		what = named.Path + " has no label, attached or beside it"
		p.Files = []File{named}
	default:
		p.Files = []File{named}
	}
	if !l.foreign && s.v.FS.requestFailed(l.path) { // It is not known to be missing.
		return
	}
	p.Report(diag.Warnf("label-missing", l.index.table.File, l.row.Line, "%s", what).
		WithHint(s.v.remedy(l.path, fetchIt)))
}

// namesakes returns the unclaimed files that differ from a missing label only in
// their extension.
func (v *Volume) namesakes(label string, isClaimed func(string) bool) (files []File) {
	stem := filename.Stem(label)
	prefix := stem + "."
	for _, l := range v.FS.Spellings(filename.Dir(label)) {
		for _, e := range l.From(prefix) {
			if len(e.Name) < len(prefix) || !filename.Equal(e.Name[:len(prefix)], prefix) {
				break
			}
			name := filename.Join(l.Dir, e.Name)
			sameStem := len(filename.Stem(name)) == len(stem)
			if sameStem && e.IsFile() && !filename.HasExt(name, "LBL", "XML") && !isClaimed(name) {
				files = append(files, v.file(name))
			}
		}
	}
	return files
}
