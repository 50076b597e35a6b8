package volume

import (
	"cmp"
	"context"
	"errors"
	"hash/maphash"
	"iter"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/pds3"
)

// Products calls visit once for each product, unreadable ones included, on
// several goroutines at a time. Findings reach report in a stable order.
//
// It makes four passes: over the index rows, to hash them; over the detached
// labels; over the files that may have an attached label; and over
// the rows that no label took.
//
// The label of a picture is no product if inBrowseFolder is true of its path.
// With a nil inBrowseFolder, only folders named BROWSE hold browse images.
func (v *Volume) Products(
	ctx context.Context, inBrowseFolder func(name string) bool, visit func(*Product) error, report diag.Reporter,
) error {
	if inBrowseFolder == nil {
		inBrowseFolder = func(string) bool { return false }
	}
	s := &scan{v: v, visit: visit, report: report, named: map[string]bool{}, seed: maphash.MakeSeed()}
	s.inBrowseFolder = inBrowseFolder
	s.hasBrowseIndex = sync.OnceValue(v.hasBrowseIndex)
	if v.Whole {
		v.reportSkipped(report)
	}
	v.reportUnlisted(report)
	namedIndexes := s.readNamed()
	indexes, others := v.openIndexes(len(s.named) > 0 || len(v.folders) > 0, namedIndexes, report)
	defer func() {
		for _, x := range indexes {
			x.table.Close()
		}
	}()
	rows, err := loadRows(ctx, v, indexes, report)
	if err != nil {
		return err
	}
	s.rows = rows
	if len(namedIndexes) > 0 {
		s.rows.listed[""] = true // a flattened copy has its labels beside the index
	}
	tables, err := v.loadSideTables(ctx, indexes, others, report)
	if err != nil {
		return err
	}
	defer tables.Close()
	if v.inventory != nil {
		v.inventory.scan = s
		for _, x := range indexes {
			v.inventory.addTable(x.about)
		}
		for _, t := range tables.Tables() {
			v.inventory.addTable(t)
		}
	}
	return s.joining(tables, func() error { return s.visitAll(ctx) })
}

func (s *scan) visitAll(ctx context.Context) error {
	v := s.v
	err := parallel.Map(ctx, v.workers, s.detachedLabels(), s.examine, func(o outcome) error {
		s.claims = append(s.claims, o.claims...) // the next pass is the first to read them
		return s.collect(o)
	})
	if err != nil {
		return err
	}
	s.sortClaims()
	if err := parallel.Map(ctx, v.workers, s.attachedLabels(), s.examine, s.collect); err != nil {
		return err
	}
	return parallel.Map(ctx, v.workers, s.leftoverRows(), s.examineRow, s.collect)
}

type scan struct {
	v      *Volume
	visit  func(*Product) error
	report diag.Reporter
	rows   *rowSet
	joins  []*side.Join
	named  map[string]bool // labels asked for outright
	claims []claim         // sorted
	seed   maphash.Seed

	hasBrowseIndex func() bool
	inBrowseFolder func(name string) bool
}

// A candidate is a file that may be a product's label, or else the faults of a
// folder, which keep their place among the findings this way.
type candidate struct {
	path       string
	zone       zone
	listedOnly bool    // a product only if a row lists it
	claims     []claim // of the detached labels that describe it
	faults     []diag.Finding
}

type outcome struct {
	findings []diag.Finding
	claims   []claim
	usages   []usage
}

func (s *scan) collect(o outcome) error {
	reportAll(s.report, o.findings)
	if s.v.inventory != nil {
		s.v.inventory.add(o.usages)
	}
	return nil
}

// readNamed sorts the files that were named outright into labels, which it
// records, and indexes, which it returns.
func (s *scan) readNamed() (indexes []*pds3.Label) {
	names := slices.Clone(s.v.files)
	for _, dir := range s.v.folders {
		if filename.Equal(dir, "INDEX") { // the folder stands for its indexes
			own, _ := s.v.ownIndexes(func(diag.Finding) {})
			for _, x := range own {
				x.table.Close()
				names = append(names, x.label.File)
			}
		}
	}
	for _, name := range names {
		name = s.v.labelOf(name)
		label, _, err := s.v.readLabel(name)
		if err == nil && isIndex(label) {
			indexes = append(indexes, label)
		} else {
			s.named[name] = true
		}
	}
	return indexes
}

// labelOf returns the label of a file that was named outright: a label beside it
// that points to it, or else the file itself.
func (v *Volume) labelOf(name string) string {
	if actual, ok := v.FS.Resolve(name); ok {
		name = actual
	}
	if isDetached(name) {
		return name
	}
	describes := func(other string) bool {
		label, _, err := v.readLabel(other)
		return err == nil && slices.Contains(v.pathsOf(label, contentsOf(label)), name)
	}
	beside := v.labelBeside(name)
	if beside != "" && describes(beside) {
		return beside
	}
	if _, _, err := v.readLabel(name); !errors.Is(err, pds3.ErrNotLabel) {
		return name
	}
	for other := range v.FS.List(filename.Dir(name)).Files() {
		if isDetached(other) && describes(other) {
			return other
		}
	}
	return cmp.Or(beside, name)
}

// isSearched reports whether every label in a folder may be a product's.
func (v *Volume) isSearched(dir string) bool { return zoneOf(dir) < extrasZone && !v.inNested(dir) }

// folders yields each folder to search once, and whether only the labels that an
// index lists count in it.
func (s *scan) folders() iter.Seq2[storage.Listing, bool] {
	open := s.v.isSearched
	return func(yield func(storage.Listing, bool) bool) {
		for _, dir := range s.v.folders {
			if !open(dir) {
				continue
			}
			for l := range s.v.FS.Walk(dir, open) {
				if !yield(l, false) {
					return
				}
			}
		}
		if s.rows.everywhere && s.v.mark >= indexed {
			for l := range s.v.FS.Walk("", open) {
				s.rows.listed[l.Dir] = true
			}
		}
		for _, dir := range slices.Sorted(maps.Keys(s.rows.listed)) {
			walked := open(dir) && s.v.selectsFolder(dir)
			if walked || zoneOf(dir) == closedZone || s.v.inNested(dir) {
				continue
			}
			if !yield(s.v.FS.List(dir), true) {
				return
			}
		}
	}
}

func (s *scan) detachedLabels() iter.Seq[candidate] {
	return func(yield func(candidate) bool) {
		for _, name := range slices.Sorted(maps.Keys(s.named)) {
			if !yield(candidate{path: name}) {
				return
			}
		}
		for l, listedOnly := range s.folders() {
			s.v.FS.failures.note(cmp.Or(l.Dir, "."), l.Err)
			faults := faultsOf(l)
			if len(faults) > 0 && !listedOnly && !yield(candidate{faults: faults}) {
				return
			}
			z := zoneOf(l.Dir)
			for name := range l.Files() {
				c := candidate{path: name, zone: z, listedOnly: listedOnly}
				if isDetached(name) && !s.named[name] && !yield(c) {
					return
				}
			}
		}
	}
}

func (s *scan) attachedLabels() iter.Seq[candidate] {
	return func(yield func(candidate) bool) {
		for l, listedOnly := range s.folders() {
			z := zoneOf(l.Dir)
			for name := range l.Files() {
				if !mayHaveLabel(name) || s.named[name] {
					continue
				}
				claims := s.claimsOn(name)
				if slices.ContainsFunc(claims, claim.isSure) {
					continue
				}
				if listedOnly && !s.rows.byID && len(s.rows.withStem(refTo(name).stem)) == 0 {
					continue // no row can list it
				}
				if !yield(candidate{path: name, zone: z, listedOnly: listedOnly, claims: claims}) {
					return
				}
			}
		}
	}
}

// mayHaveLabel is false for formats that cannot start with a label, and for backups.
func mayHaveLabel(name string) bool {
	return !isBackup(name) && !filename.HasExt(name,
		"LBL", "FMT", "PNG", "JPG", "JPEG", "GIF", "TIF", "TIFF", "JP2", "PDF", "XML", "JSON", "HTM", "HTML",
		"ZIP", "GZ", "TAR", "TGZ")
}

// isBackup recognises what editors leave.
func isBackup(name string) bool {
	return strings.HasSuffix(name, "~") || filename.HasExt(name, "BAK", "ORIG", "OLD", "SWP", "TMP")
}
