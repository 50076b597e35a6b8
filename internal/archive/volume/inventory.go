package volume

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/pds3"
)

// An Inventory accounts for the files and index rows of one reading of a volume.
type Inventory struct {
	// Raised holds the codes of the warnings that count as errors of their product.
	Raised map[string]bool

	v      *Volume
	marks  *inventory.Marks
	emit   func(inventory.Line) error // nil if the files are only counted
	scan   *scan                      // nil until the products are read
	totals inventory.Totals

	referenced sync.Map // the folded names of the files that labels point to for explanations
}

// A usage is a use of a file or, unless line is 0, of a row of that table.
type usage struct {
	path string
	line int
	inventory.Use
}

// StartInventory has the next call of [Volume.Products] note what it uses. emit, if
// it is not nil, gets the lines. The inventory must be closed.
func (v *Volume) StartInventory(emit func(inventory.Line) error) (*Inventory, error) {
	marks, err := inventory.NewMarks(emit != nil)
	if err != nil {
		return nil, err
	}
	v.inventory = &Inventory{v: v, marks: marks, emit: emit}
	return v.inventory, nil
}

// Close frees the inventory.
func (in *Inventory) Close() error {
	in.v.inventory = nil
	return in.marks.Close()
}

func (in *Inventory) add(usages []usage) {
	for _, u := range usages {
		if u.line == 0 || in.emit != nil {
			in.marks.Add(u.path, u.line, u.Use)
		}
	}
}

func (in *Inventory) addTable(t *side.Table) {
	in.add([]usage{{t.Label.File, 0, ancillary}, {t.File, 0, ancillary}})
}

// Finish accounts for every file that was asked for, but those of [Volume.ListHidden],
// and then for the rows. It warns of the unused files that may hold a product.
func (in *Inventory) Finish(ctx context.Context, report diag.Reporter) (inventory.Totals, error) {
	if err := in.marks.Seal(); err != nil {
		return in.totals, err
	}
	add := func(file judgedFile) error { return in.addFile(file, report) }
	if err := parallel.MapBatched(ctx, in.v.workers, filesAtOnce, in.files, in.judge, add); err != nil {
		return in.totals, err
	}
	if in.emit == nil || in.scan == nil {
		return in.totals, nil
	}
	for _, x := range in.scan.rows.indexes {
		if err := in.addRows(ctx, x); err != nil {
			return in.totals, err
		}
	}
	return in.totals, nil
}

// filesAtOnce is large because a file is judged in about a microsecond.
const filesAtOnce = 1024

// A listedFile is one that the inventory must account for.
type listedFile struct {
	name    string
	refusal storage.Refusal
}

func (in *Inventory) files(yield func(listedFile) bool) {
	for l := range in.v.selectedFolders() {
		if !in.v.isSearched(l.Dir) { // The search for products has told of the others.
			in.v.FS.failures.note(cmp.Or(l.Dir, "."), l.Err)
		}
		for _, e := range l.Entries {
			name := filename.Join(l.Dir, e.Name)
			if e.IsDir || isFinderNote(e.Name) || in.v.inNested(name) { // A bundle's members stand for it.
				continue
			}
			if !yield(listedFile{name, e.Refusal}) {
				return
			}
		}
	}
	for _, name := range in.v.namedApart() {
		if !yield(listedFile{name, storage.Accepted}) {
			return
		}
	}
}

// selectedFolders yields the folders that were asked for, without the hidden ones.
func (v *Volume) selectedFolders() iter.Seq[storage.Listing] {
	return func(yield func(storage.Listing) bool) {
		for _, dir := range v.folders {
			for l := range v.FS.Walk(dir, func(sub string) bool { return !v.inNested(sub) }) {
				if !yield(l) {
					return
				}
			}
		}
	}
}

// namedApart returns the files that were named outright, and that lie in none of
// the selected folders.
func (v *Volume) namedApart() (names []string) {
	for _, name := range v.files {
		if actual, ok := v.FS.Resolve(name); ok {
			name = actual
		}
		dir := filename.Dir(name)
		if !v.selectsFolder(dir) || v.inNested(dir) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

type judgedFile struct {
	inventory.Line
	isUnlabelled bool // It may hold a product, and nothing has used it.
}

func (in *Inventory) judge(file listedFile) (judged judgedFile, err error) {
	judged.Path = file.name
	if file.refusal != storage.Accepted {
		judged.Uses = []inventory.Use{{Code: refusals[file.refusal].Code}}
		return judged, nil
	}
	judged.Uses, err = in.marks.Uses(file.name, 0)
	if len(judged.Uses) == 0 {
		use := in.useByName(file.name)
		judged.Uses, judged.isUnlabelled = []inventory.Use{use}, use.Code == fileUnused
	}
	return judged, err
}

func (in *Inventory) addFile(file judgedFile, report diag.Reporter) error {
	if file.isUnlabelled {
		report(unlabelledFile(file.Path))
	}
	in.totals.Files++
	if !slices.ContainsFunc(file.Uses, func(u inventory.Use) bool { return u.Outcome != inventory.Unused }) {
		in.totals.Unused++
	}
	if in.emit == nil {
		return nil
	}
	return in.emit(file.Line)
}

// addRows lists all the rows of a table that was asked for, and of another those
// that were used.
func (in *Inventory) addRows(ctx context.Context, x *index) error {
	table, err := in.v.Labels.Table(x.label)
	if err != nil {
		return nil // That is a failure to read, and is reported as one.
	}
	defer table.Close()
	all := x.named || in.v.Selects(table.File)
	at := locator{v: in.v}
	number := 0
	for row, fault := range rowsOf(table) {
		number++
		if fault != nil {
			row.Line = diag.From(fault, "", "").Line
		}
		uses, err := in.usesOfRow(x, row, &at)
		if err == nil && (all || len(uses) > 0) {
			err = in.emit(inventory.Line{Path: table.File, Row: number, Uses: uses})
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// usesOfRow gives a repeated row the product of the file that it names.
func (in *Inventory) usesOfRow(x *index, row pds3.Row, at *locator) ([]inventory.Use, error) {
	if row.Line == 0 {
		return []inventory.Use{{Outcome: inventory.Rejected, Code: "read-failed"}}, nil
	}
	uses, err := in.marks.Uses(x.table.File, row.Line)
	if len(uses) == 0 && in.scan.rows.settled.Has(x.firstSeq+uint32(row.Line)) {
		uses = []inventory.Use{{Outcome: inventory.Repeated}}
	}
	if err != nil || len(uses) != 1 || uses[0].Outcome != inventory.Repeated {
		return uses, err
	}
	ofFile, err := in.marks.Uses(in.v.fileNamed(at.locate(in.v.pathOf(row))).Path, 0)
	if len(ofFile) > 0 {
		uses[0].Product = ofFile[0].Product
	}
	return uses, err
}

// ListHidden accounts for what [Volume.Stamp] leaves out: the files in hidden
// folders, and the notes of macOS. They are all unused. emit may be nil.
func (v *Volume) ListHidden(emit func(inventory.Line) error) (totals inventory.Totals, err error) {
	var visit func(l storage.Listing, isHidden bool)
	visit = func(l storage.Listing, isHidden bool) {
		for _, e := range l.Entries {
			if !isHidden && !filename.Hidden(e.Name) {
				continue
			}
			name := filename.Join(l.Dir, e.Name)
			switch {
			case err != nil || slices.Contains(v.files, name):
			case e.IsFolder() && !v.inNested(name):
				visit(v.FS.List(name), true)
			case !e.IsDir && (isHidden || isFinderNote(e.Name)):
				totals.Add(inventory.Totals{Files: 1, Unused: 1})
				if emit != nil {
					err = emit(inventory.Line{Path: name})
				}
			}
		}
	}
	for l := range v.selectedFolders() {
		visit(l, false)
	}
	return totals, err
}
