// Package inventory says what became of every file and index row of an archive.
//
// While a volume is read, [Marks] gather what each file was used for. A walk of the
// volume then turns them into lines. Those wait in a [List] until the catalogue has
// settled which versions and ids stand.
package inventory

import "errors"

// An Outcome is what became of a file or row. Of several, the greatest counts.
type Outcome uint8

// The outcomes.
const (
	Unused Outcome = iota
	Ancillary
	Repeated
	Excluded
	Rejected
	Superseded
	Asset
	Written
)

func (o Outcome) String() string {
	return [...]string{"unused", "ancillary", "repeated", "excluded", "rejected", "superseded", "asset", "written"}[o]
}

// A Use is one part that a file or row plays.
type Use struct {
	Outcome Outcome
	Code    string // of the finding that explains it, if any
	Product Product
}

// A Product is an item as it was offered to the catalogue. It is zero for none.
type Product struct{ Path, Collection, ID string }

// A Line is a file, or a row of the table at Path, with all its uses.
type Line struct {
	Path string
	Row  int // from 1; 0 for a file
	Uses []Use
}

// Totals count files.
type Totals struct{ Files, Unused int }

// Add adds other to t.
func (t *Totals) Add(other Totals) {
	t.Files += other.Files
	t.Unused += other.Unused
}

// Fruitless is the error of a run that has accounted for every file, and has found
// nothing to work on. Its inventory is whole, and shows why.
type Fruitless string

func (f Fruitless) Error() string { return string(f) }

// IsWhole reports whether a run that ended with err has a whole inventory.
func IsWhole(err error) bool {
	_, fruitless := errors.AsType[Fruitless](err)
	return err == nil || fruitless
}
