// Package identity decides, among the products that ask for one id, which are
// versions of each other, which of those wins, and what id each winner gets.
package identity

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// A Fate is what becomes of a candidate.
type Fate uint8

// The fates.
const (
	Published  Fate = iota
	Superseded      // kept, in case the later version is pruned; see [Candidate.IsEarlier]
	Dropped
)

// A Candidate is one version of one product, from this run or an earlier one.
type Candidate struct {
	*ledger.Record
	Delivery int    // from 1, among this run's volumes; 0 if it is from an earlier run
	Kept     bool   // it is from an earlier run, and that volume has delivered it again
	Missing  bool   // its volume was delivered whole, without it
	Removed  bool   // it is now in another collection, or is withdrawn
	Doubtful bool   // some file of its volume failed to be read in this run
	Series   string // shared by the deliveries of one volume, and by no others
	Dir      string // the folder that it was delivered in; "" if unknown

	Elsewhere bool // that folder is still there, and is not one of this run

	// Set by Settle.
	Fate     Fate
	Heir     *Candidate // what takes its place, if anything does
	ID       string
	Earliest time.Time // the item's "created"
	Inherits bool      // ID is already published

	Predecessor, Successor *Candidate // among the versions that have items

	overwritten bool // this run has read another label in its place
}

// Rules say what stays.
type Rules struct {
	Prune        bool // the missing candidates are dropped
	KeepVersions bool // the earlier versions get ids too
}

// Settle decides the fate of each candidate. All of them ask for the same id,
// but for letter case, or are index rows for the labels of those that do.
// taken reports whether some other product asks for an id. The outcome does not
// depend on the candidates' order.
func Settle(candidates []*Candidate, rules Rules, taken func(id string) bool) {
	for _, c := range candidates {
		c.Earliest = c.Created
		gone := c.Missing && (rules.Prune || !c.Current())
		if gone || c.Removed {
			c.Fate = Dropped
		}
	}
	if len(candidates) > 1 {
		candidates = slices.Clone(candidates)
		slices.SortFunc(candidates, func(a, b *Candidate) int {
			return cmp.Or(compareVersions(b, a), CompareSources(b, a))
		})
		replaceRedelivered(candidates)
		supersede(candidates)
	}
	hasVersions := rules.KeepVersions && len(candidates) > 1
	if hasVersions {
		chainVersions(candidates, rules.Prune)
	}
	inherit(candidates)
	assignIDs(candidates, taken)
	if hasVersions {
		nameVersions(candidates, taken)
	}
}

// supersede makes the latest version of each product the heir of its other
// versions. It takes the candidates latest first.
func supersede(candidates []*Candidate) {
	later := newLineage()
	for _, c := range candidates {
		if c.Fate == Dropped {
			continue
		}
		c.Heir = later.relative(c)
		if c.Heir != nil && c.Missing {
			c.Fate = Dropped
		} else if c.Heir != nil {
			c.Fate = Superseded
		}
		later.add(c)
	}
	for _, c := range candidates {
		if c.Fate == Dropped && c.Heir == nil {
			c.Heir = later.relative(c)
		}
		// An heir that is replaced in its turn hands its inheritance on.
		for c.Heir != nil && c.Heir.Fate != Published && c.Heir.Heir != nil {
			c.Heir = c.Heir.Heir
		}
	}
}

// inherit gives each winner the published id and the earliest creation time of
// all that it stands for.
func inherit(candidates []*Candidate) {
	for _, c := range candidates {
		winner := cmp.Or(c.Heir, c)
		if winner.Fate != Published {
			continue
		}
		if c.Fate == Superseded && c.FromRow == winner.FromRow {
			winner.Earliest = earlier(winner.Earliest, c.Created)
		}
		if c.Current() {
			winner.Earliest = earlier(winner.Earliest, c.Place.Created)
			shortestSoFar := !winner.Inherits || len(c.Place.ID) < len(winner.ID)
			if shortestSoFar && strings.EqualFold(c.Name, winner.Name) {
				winner.ID, winner.Inherits = c.Place.ID, true
			}
		}
	}
}

// earlier treats the zero time as unknown.
func earlier(a, b time.Time) time.Time {
	if a.IsZero() || (!b.IsZero() && b.Before(a)) {
		return b
	}
	return a
}

// assignIDs gives the id asked for to the first winner by source path, unless it
// is published already, and that id with a suffix to the others. Labels come
// before the rows that have none.
func assignIDs(candidates []*Candidate, taken func(id string) bool) {
	if len(candidates) == 1 {
		candidates[0].ID = cmp.Or(candidates[0].ID, candidates[0].Name)
		return
	}
	// A pruned id passes on only in its own spelling: in another, removing the
	// old file could remove the new one.
	used, vacant := map[string]bool{}, map[string]bool{}
	for _, c := range candidates {
		if c.Published() {
			used[strings.ToLower(c.Place.ID)] = true
			vacant[c.Place.ID] = c.Fate == Dropped && c.Heir == nil
		}
	}
	slices.SortFunc(candidates, func(a, b *Candidate) int { return cmp.Or(compareKinds(b, a), CompareSources(a, b)) })
	for _, c := range candidates {
		if c.Fate != Published || c.Inherits {
			continue
		}
		if vacant[c.Name] {
			c.ID, c.Inherits = c.Name, true
			vacant[c.Name] = false
			continue
		}
		digest := sha256.Sum256([]byte(c.Volume + "/" + c.Path))
		c.ID = c.Name
		for used[strings.ToLower(c.ID)] || (c.ID != c.Name && taken(c.ID)) {
			c.ID = c.Name + "_" + hex.EncodeToString(digest[:4])
			digest = sha256.Sum256(digest[:])
		}
		used[strings.ToLower(c.ID)] = true
	}
}

// Vacates reports whether the candidate is published under an id that neither
// it nor its heir keeps.
func (c *Candidate) Vacates() bool {
	winner := cmp.Or(c.Heir, c)
	return c.Published() && (winner.Fate != Published || winner.ID != c.Place.ID)
}
