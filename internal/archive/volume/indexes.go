package volume

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"iter"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/pds3"
)

// An index is a table that lists products.
type index struct {
	label *pds3.Label
	table *pds3.Table
	about *side.Table // the same, as a product tells of it
	rank  indexRank
	named bool // asked for outright: all its rows count, whatever their volume

	firstSeq     uint32 // a row's sequence number in the volume is this plus its line
	hasPaths     bool
	pending      bool // some row is unreadable, or no label took it
	tellsVolumes bool // the rows of other volumes can be recognised, and are set apart
	joinsOnly    bool // its rows may be another volume's, so alone they are no products
}

// statedRows returns ROWS, or 0.
func (x *index) statedRows() int64 {
	value, _ := x.table.Object.Get("ROWS")
	rows, _ := value.Int()
	return rows
}

// An indexRank orders the tables of a volume. Only those of the best rank at
// hand give products. The others repeat them, or are side tables.
type indexRank int

const (
	mainIndex indexRank = iota
	cumulativeIndex
	supplementalIndex
	geometrySummary
)

// rootLabels is how many labels in a volume's root are read to find an index
// there that its name does not give away.
const rootLabels = 64

// indexLabels yields the files that may be the label of an index.
func (v *Volume) indexLabels() iter.Seq[string] {
	return func(yield func(string) bool) {
		labels := 0
		for name := range v.FS.List("").Files() {
			if isDetached(name) {
				labels++
			}
			worthReading := v.Whole && labels <= rootLabels && isDetached(name)
			if (worthReading || v.isIndexLabel(name)) && !yield(name) {
				return
			}
		}
		for name := range v.FS.FilesUnder("INDEX") {
			if (isDetached(name) || v.isIndexLabel(name)) && !yield(name) {
				return
			}
		}
	}
}

// holdsIndex reports whether a small folder has an index that its name does not
// give away. Beside DATA, such a table lists that folder's products, not its own.
func (v *Volume) holdsIndex(l storage.Listing) bool {
	parent := filename.Dir(l.Dir)
	if len(l.Entries) > rootLabels || len(v.FS.List(parent).Named("DATA")) > 0 {
		return false
	}
	for name := range l.Files() {
		if !filename.HasExt(name, "TAB") {
			continue
		}
		if beside := v.labelBeside(name); beside != "" {
			if label, err := v.Labels.Label(beside); err == nil && isIndex(label) {
				return true
			}
		}
	}
	return false
}

func (v *Volume) hasBrowseIndex() bool {
	for name := range v.indexLabels() {
		if namedAsIndex(name) && browseName.MatchString(filename.Fold(name)) {
			return true
		}
	}
	return false
}

// isIndexLabel goes by name. A table with no label beside it may have its own.
func (v *Volume) isIndexLabel(name string) bool {
	return filename.HasExt(name, "LBL", "TAB") && namedAsIndex(name) && (isDetached(name) || v.labelBeside(name) == "")
}

// labelBeside returns the detached label that has a data file's name, or "".
func (v *Volume) labelBeside(name string) string {
	withoutExt := filename.Join(filename.Dir(name), filename.Stem(name))
	for _, stem := range []string{withoutExt, filename.Plain(name)} {
		if actual, ok := v.FS.Resolve(stem + ".LBL"); ok {
			return actual
		}
	}
	return ""
}

// openIndexes opens the volume's own indexes, if own is set, and those named. It also
// returns the labels of the volume's tables that are not among them.
func (v *Volume) openIndexes(
	own bool, named []*pds3.Label, report diag.Reporter,
) (indexes []*index, others []*pds3.Label) {
	if own {
		indexes, others = v.ownIndexes(report)
	} else {
		others = v.tableLabels(func(diag.Finding) {})
		others = slices.DeleteFunc(others, func(label *pds3.Label) bool { return rankOf(label) < supplementalIndex })
	}
	for _, label := range named {
		if at := slices.IndexFunc(indexes, func(x *index) bool { return x.label.File == label.File }); at >= 0 {
			indexes[at].named = true
		} else if x := v.openIndex(label, report); x != nil {
			x.named = true
			indexes = append(indexes, x)
		}
	}
	return indexes, others
}

// ownIndexes opens the tables of the best rank, and returns the labels of those below it.
func (v *Volume) ownIndexes(report diag.Reporter) (indexes []*index, others []*pds3.Label) {
	labels := v.tableLabels(report)
	for i, label := range labels {
		if len(indexes) > 0 && rankOf(label) > indexes[0].rank {
			return indexes, labels[i:]
		}
		if x := v.openIndex(label, report); x != nil {
			indexes = append(indexes, x)
		}
	}
	return indexes, nil
}

// tableLabels returns the labels of the volume's tables of products, by rank.
func (v *Volume) tableLabels(report diag.Reporter) (labels []*pds3.Label) {
	for name := range v.indexLabels() {
		label, fault, err := v.readLabel(name)
		if err != nil && namedAsIndex(name) && !browseName.MatchString(filename.Fold(name)) {
			v.RowsLacking = true
		}
		switch {
		case err == nil && isIndex(label):
			labels = append(labels, label)
		case err == nil || browseName.MatchString(filename.Fold(name)):
		case filename.Dir(name) == "": // in the root, the walk reports it
		case !namedAsIndex(name):
			report(diag.Warnf("index-unreadable", name, fault.Line, "%s", fault.Message).WithHint(fault.Hint))
		case !isDetached(name) && errors.Is(err, pds3.ErrNotLabel):
			report(diag.Warnf("index-unlabelled", name, 0, "the table has no label, so its rows are not read").
				WithHint("restore the label from the archive"))
		default:
			report(fault)
		}
	}
	// INDEX.LBL comes first in its rank, so that its row is the one joined.
	slices.SortStableFunc(labels, func(a, b *pds3.Label) int {
		return cmp.Or(cmp.Compare(rankOf(a), rankOf(b)), cmp.Compare(len(a.File), len(b.File)))
	})
	return labels
}

func isIndex(label *pds3.Label) bool { return kindOf(label, contentsOf(label)) == indexLabel }

func rankOf(label *pds3.Label) indexRank {
	stem := foldedStem(label.File)
	switch {
	case side.IsSummary(label):
		return geometrySummary
	case strings.Contains(stem, "SUPP") || label.Child("SUPPLEMENTAL_INDEX_TABLE") != nil:
		return supplementalIndex
	case cumulativeName.MatchString(stem):
		return cumulativeIndex
	}
	return mainIndex
}

func (v *Volume) openIndex(label *pds3.Label, report diag.Reporter) *index {
	reportAll(report, label.Findings)
	table, err := v.Labels.Table(label)
	if err == nil {
		return &index{label: label, table: table, about: side.FromLabel(label, table), rank: rankOf(label)}
	}
	v.RowsLacking = true
	pointer := contentsOf(label).data[0]
	if name, ok := v.Labels.Locate(label, pointer); !ok || errors.Is(err, fs.ErrNotExist) {
		report(diag.Warnf("index-missing", label.File, pointer.Line,
			"the index table %s is not on disk", cmp.Or(name, pointer.File)).
			WithHint(v.remedy(name, "fetch it; without it, only the labels on disk are products")))
	} else {
		report(diag.From(err, "read-failed", label.File))
	}
	return nil
}

// rowsOf yields the rows of a table, and the errors of those that are unreadable.
func rowsOf(table *pds3.Table) iter.Seq2[pds3.Row, error] {
	return func(yield func(pds3.Row, error) bool) {
		for {
			row, err := table.Next()
			if err == io.EOF || !yield(row, err) {
				return
			}
		}
	}
}

// volumeOf returns the volume that a row says it is on, or "".
func volumeOf(row pds3.Row) string { return side.Text(row, side.VolumeColumns...) }

func (v *Volume) isCalled(name string) bool {
	return name != "" && (sameVolume(name, v.ID) || sameVolume(name, v.Folder))
}

// sameVolume takes a hyphen for an underscore, as mirrors and indexes do.
func sameVolume(a, b string) bool {
	return len(a) == len(b) && filename.Equal(strings.ReplaceAll(a, "-", "_"), strings.ReplaceAll(b, "-", "_"))
}

// tellVolumes decides whether the rows of other volumes can be told from this
// one's. Many indexes that call themselves cumulative span only releases, and
// may spell the volume otherwise than VOLDESC.CAT does.
func (v *Volume) tellVolumes(x *index) {
	indexType, _ := x.table.Object.Get("INDEX_TYPE")
	if x.rank != cumulativeIndex && !filename.Equal(indexType.ID(), "CUMULATIVE") {
		return
	}
	namesVolume := func(c pds3.Column) bool { return slices.Contains(side.VolumeColumns, c.Name) }
	stated := slices.ContainsFunc(x.table.Columns, namesVolume)
	if x.rank == cumulativeIndex && v.ID != "" {
		x.tellsVolumes, x.joinsOnly = stated, !stated
		return
	}
	if !stated {
		return
	}
	table, err := v.Labels.Table(x.label)
	if err != nil {
		return
	}
	defer table.Close()
	for row, err := range rowsOf(table) {
		if err == nil && v.isCalled(volumeOf(row)) {
			x.tellsVolumes = true
			return
		}
	}
}
