package identity

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// IsEarlier reports whether the candidate is superseded, and is to have an item all the same.
func (c *Candidate) IsEarlier() bool { return c.Successor != nil }

// chainVersions links each winner to its earlier versions, one candidate for each.
// A further copy of a version, and the index row of a label, stay out of sight.
func chainVersions(candidates []*Candidate, prune bool) {
	labelled := map[string]bool{} // by Location
	var losers []*Candidate
	for _, c := range candidates {
		if !c.FromRow && c.Fate != Dropped {
			labelled[Location(c.Record)] = true
		}
		if c.Heir != nil && c.Heir.Fate == Published && (c.Fate == Superseded || c.outlasts(prune)) {
			losers = append(losers, c)
		}
	}
	slices.SortFunc(losers, func(a, b *Candidate) int {
		return cmp.Or(natural(b.Version, a.Version), compareVersions(b, a), cmp.Compare(a.Fate, b.Fate),
			CompareSources(b, a))
	})
	oldest := map[*Candidate]*Candidate{} // so far, by winner
	for _, c := range losers {
		next := cmp.Or(oldest[c.Heir], c.Heir)
		if !precedes(c, next) || c.FromRow && labelled[Location(c.Record)] {
			continue
		}
		c.Fate, c.Missing = Superseded, c.Missing && !c.Elsewhere
		c.Successor, next.Predecessor, oldest[c.Heir] = next, c, c
	}
	// Each version is as old as the product was when that version was the latest.
	for _, first := range oldest {
		var earliest time.Time
		for c := first; c.IsEarlier(); c = c.Successor {
			earliest = earlier(earliest, c.Created)
			c.Earliest = earliest
		}
	}
}

// outlasts reports whether a candidate that its volume no longer gives may stay as an
// earlier version. Either an earlier release still has its files, or it has vanished
// and waits for a prune as any other item does.
func (c *Candidate) outlasts(prune bool) bool {
	if c.Delivery > 0 || c.Removed {
		return false
	}
	return c.Elsewhere || c.Published() && !c.overwritten && !prune
}

// precedes reports whether c is an earlier version than next. A row says less than
// a label, so between those two only the version ids count.
func precedes(c, next *Candidate) bool {
	if c.FromRow != next.FromRow {
		return c.Version != "" && natural(c.Version, next.Version) < 0
	}
	return compareVersions(c, next) < 0
}

// nameVersions gives the earlier versions their ids, once the winners have theirs.
func nameVersions(candidates []*Candidate, taken func(id string) bool) {
	files := map[string]string{} // the ids that are published, by their lower case
	used := map[string]bool{}
	for _, c := range candidates {
		files[strings.ToLower(c.Place.ID)] = c.Place.ID
		used[strings.ToLower(c.ID)] = true
	}
	for _, c := range candidates {
		if !c.IsEarlier() {
			continue
		}
		id := versionID(c, "")
		for salt := Location(c.Record); used[strings.ToLower(id)] || taken(id); salt += "+" {
			id = versionID(c, salt)
		}
		used[strings.ToLower(id)] = true
		spelling, isThere := files[strings.ToLower(id)]
		c.ID, c.Inherits = cmp.Or(spelling, id), isThere
	}
}

var plainVersion = regexp.MustCompile(`^[0-9a-z][0-9a-z.-]{0,15}$`)

// versionID depends on the version alone, so that no other that comes or goes can
// change it. Published URLs depend on it.
func versionID(c *Candidate, salt string) string {
	_, file := fileKeys(c)
	updated := c.Updated.UTC().Format(time.RFC3339Nano)
	facts := []string{c.ProductID, file, c.Version, c.Release, c.Revision, updated, salt}
	digest := sha256.Sum256([]byte(strings.Join(facts, "\x00")))
	return fmt.Sprintf("%s_v%s_%x", c.Name, plainVersion.FindString(bare(c.Version)), digest[:4])
}
