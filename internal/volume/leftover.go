package volume

import (
	"iter"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/pds3"
)

// A leftover is a row that no label took, or the error of an unreadable one.
type leftover struct {
	index   *index
	row     pds3.Row
	path    string
	foreign bool // of another volume, so not to be looked for here
	err     error
}

func (s *scan) leftoverRows() iter.Seq[leftover] {
	return func(yield func(leftover) bool) {
		for _, ref := range s.rows.refs {
			if !s.rows.isSettled(ref.seq) {
				s.rows.indexOf(ref).pending = true
			}
		}
		s.rows.refs = nil // the bits are enough from here on
		for _, x := range s.rows.indexes {
			if x.pending && (x.named || len(s.v.folders) > 0 && !x.joinsOnly) && !s.leftoversOf(x, yield) {
				return
			}
		}
	}
}

func (s *scan) leftoversOf(x *index, yield func(leftover) bool) bool {
	table, err := s.v.Labels.Table(x.label)
	if err != nil {
		return yield(leftover{index: x, err: err})
	}
	defer table.Close()
	at := locator{v: s.v}
	for row, err := range rowsOf(table) {
		l := leftover{index: x, row: row, err: err}
		if err == nil {
			if s.rows.isSettled(x.firstSeq + uint32(row.Line)) {
				continue
			}
			l.path, l.foreign = row.Path(), s.v.isForeign(x, row)
			if l.path != "" && !l.foreign && !escapes(l.path) {
				l.path = at.locate(l.path)
			}
		}
		// A row that cannot be placed may be in any part, so it counts in all.
		if (x.named || err != nil || !l.foreign && s.v.Selects(l.path)) && !yield(l) {
			return false
		}
	}
	return true
}

// examineRow visits a row as a product, if it lists one.
func (s *scan) examineRow(l leftover) (o outcome, err error) {
	file := l.index.table.File
	p := &Product{Path: file, Index: l.index.table, indexLabel: l.index.label}
	if l.err == nil {
		p.Row = &l.row
	}
	switch {
	case l.err != nil:
		p.Unreadable = true
		p.Report(diag.From(l.err, "read-failed", file))
	case escapes(l.path):
		p.Unreadable = true
		p.Report(diag.Errorf("row-outside", file, l.row.Line, "the path %s leads outside the volume", l.path).
			WithHint("give the path from the volume's root"))
	case l.path != "":
		if !s.listsProduct(l) {
			return o, nil
		}
		s.addRowFiles(p, l)
	case cell(l.row, "PRODUCT_ID") != "":
		p.Path = cell(l.row, "PRODUCT_ID")
		p.Report(diag.Warnf("label-missing", file, l.row.Line, "no label on disk has the PRODUCT_ID %s", p.Path).
			WithHint("fetch it from the archive, unless this copy is meant to be partial"))
	default:
		p.Unreadable = true
		p.Report(diag.Errorf("row-nameless", file, l.row.Line, "the row has neither a path nor a PRODUCT_ID").
			WithHint("an index needs FILE_SPECIFICATION_NAME, PATH_NAME and FILE_NAME, or PRODUCT_ID"))
	}
	o.findings, err = s.deliver(p)
	return o, err
}

func (s *scan) listsProduct(l leftover) bool {
	dir, _ := split(l.path)
	z := zoneOf(dir)
	if z == closedZone || z == includeZone && !hasExt(l.path, "LBL") || hasExt(l.path, "FMT") ||
		z != dataZone && hasExt(l.path, "CAT") || hasExt(l.path, "TXT", "LBL", "HTM", "HTML") && namedAsNote(l.path) {
		return false
	}
	volume := volumeOf(l.row)
	if s.v.inNested(l.path) || volume != "" && slices.ContainsFunc(s.v.nested, func(root string) bool { return endsIn(root, volume) }) {
		return false // that volume speaks for itself
	}
	if l.foreign {
		return true
	}
	// A label that has been read accounts for every row that names its files.
	actual, e, err := s.v.FS.find(l.path)
	return err != nil || e.isDir || e.remark != nil || slices.ContainsFunc(strings.Split(actual, "/"), hidden) ||
		!hasExt(actual, "LBL") && !s.isClaimed(actual)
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
	case hasExt(l.path, "LBL"):
		p.Detached, p.LabelFile = true, named
		what = "the label " + l.path + " is not on disk"
		dir, _ := split(l.path)
		if _, data := split(cell(l.row, "FILE_NAME")); strings.Contains(data, ".") && !hasExt(data, "LBL") && !strings.ContainsAny(data, `\:`) && !hidden(data) {
			p.Files = []File{describe(join(dir, data))}
		} else if !l.foreign {
			p.Files = s.namesakes(l.path)
		}
	case named.OnDisk:
		what = named.Path + " has no label, attached or beside it"
		fallthrough
	default:
		p.Files = []File{named}
	}
	p.Report(diag.Warnf("label-missing", l.index.table.File, l.row.Line, "%s", what).WithHint(s.v.remedy(l.path)))
}

// namesakes returns the unclaimed files that differ from a missing label only in
// their extension.
func (s *scan) namesakes(label string) (files []File) {
	dir, _ := split(label)
	stem, _ := splitExt(label)
	prefix := stem + "."
	for _, l := range s.v.FS.folder(dir) {
		from, _ := slices.BinarySearchFunc(l.entries, prefix, func(e entry, prefix string) int { return compareNames(e.name, prefix) })
		for _, e := range l.entries[from:] {
			if len(e.name) < len(prefix) || !sameName(e.name[:len(prefix)], prefix) {
				break
			}
			name := join(l.dir, e.name)
			if other, _ := splitExt(name); len(other) == len(stem) && !e.isDir && e.remark == nil && !hasExt(name, "LBL", "XML") && !s.isClaimed(name) {
				files = append(files, s.v.file(name))
			}
		}
	}
	return files
}
