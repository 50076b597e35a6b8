// Package plan decides what a catalogue should hold. A [Planner] is told what
// the catalogue held and what this run delivers. It settles versions and ids,
// arranges the tree, and returns a [Plan] that can give the text of every file.
//
// The package touches no file. Records reach it through [Records], and package
// store carries the plan out.
package plan

import (
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// Records keep what does not fit in memory. They are safe for concurrent use.
type Records interface {
	// Append keeps a record and its item's text.
	Append(r *ledger.Record, text []byte) (ledger.Ref, error)
	// Record reads a record back.
	Record(ref ledger.Ref) (*ledger.Record, error)
}

// A Check returns the reasons why a document may not be published, if any.
type Check func(name string, doc map[string]any) error

// Options say what a [Planner] aims at.
type Options struct {
	Settings
	Layout layout.Layout // of the root
	URL    string        // the file URL of the catalogue's folder

	Check      Check // by this run's profile
	PlainCheck Check // by no profile, for what may have been made under other settings

	Parts     []string     // the shares of an archive that the catalogue holds, as "K/N"; nil for all
	Withdrawn []Withdrawal // what is to leave the catalogue

	// IsGone reports whether a volume's folder is known to be absent or empty.
	IsGone func(dir string) bool

	// KeepVersions publishes the superseded versions too. It comes on by itself for a
	// catalogue that has done so before, unless HideVersions is set.
	KeepVersions, HideVersions bool

	CopyBrowse, Prune bool
	Workers           int
	Report            diag.Reporter
	// Settled, unless nil, is told of each product of this run that is not
	// published under the id that it asked for.
	Settled func(Exception)
}

// An Exception is a product that is superseded, or has a suffix on its id.
type Exception struct {
	Dir, Path, Collection, AskedID string // which product it is

	Superseded bool
	ID         string // of its item or, if it has none, of the one that supersedes it
}

// NoteVersions turns KeepVersions on if a catalogue keeps them, unless they are to be hidden.
func (o *Options) NoteVersions(areKept bool) {
	if areKept && !o.HideVersions {
		o.KeepVersions = true
	}
}

// A Planner gathers the records of earlier runs, then those of this run, and
// then makes one [Plan].
type Planner struct {
	History History // of earlier runs, with what has been recovered or delivered since

	options *Options
	records Records
	past    pastEntries

	mu          sync.Mutex
	arena       arena
	staged      stagedItems
	collections map[string]*collection
	deliveries  map[string]*Delivery // this run's, by stamp
	heirs       map[string]string    // by the stamp of an earlier delivery, that of the one that keeps its items
	changed     bool                 // it has been given an item or a draft
}

// New returns a planner for a catalogue with that history.
func New(options *Options, history History, records Records) *Planner {
	if history.Deliveries == nil {
		history.Deliveries = map[string]PastDelivery{}
	}
	return &Planner{
		options:     options,
		records:     records,
		History:     history,
		past:        pastEntries{map[uint64]*Entry{}, map[*Entry]*Entry{}, map[uint64]offered{}},
		collections: map[string]*collection{},
		deliveries:  map[string]*Delivery{},
		heirs:       map[string]string{},
	}
}
