package identity

import (
	"path"
	"slices"
	"strings"
)

// replaceRedelivered drops what this run has read anew, unless that is an
// earlier version arriving late. It takes candidates latest first.
func replaceRedelivered(candidates []*Candidate) {
	inPlace := map[string]*Candidate{} // this run's candidates, by source key
	known := map[string]bool{}         // the source keys of earlier runs
	for _, c := range slices.Backward(candidates) {
		for _, key := range sourceKeys(c) {
			if c.Delivery > 0 {
				inPlace[key] = c
			}
			if c.Delivery == 0 || c.Kept {
				known[key] = true
			}
		}
	}
	moves := moves{}
	for _, c := range slices.Backward(candidates) {
		if c.Delivery > 0 && !known[sourceKeys(c)[0]] {
			moves.add(c)
		}
	}
	for _, old := range candidates {
		if old.Delivery > 0 {
			continue
		}
		heir := successor(old, inPlace)
		old.overwritten = heir != nil
		if heir == nil && old.Missing {
			heir = moves.destination(old)
		}
		switch {
		case heir == nil:
		case old.Fate != Dropped && isPoorerCopy(heir, old):
			heir.Fate = Dropped
		case old.Fate == Dropped || !outranks(old, heir):
			old.Fate, old.Heir = Dropped, heir
		}
	}
}

// sourceKeys name a candidate's file by its volume and, where that is known,
// by its place on this machine.
func sourceKeys(c *Candidate) []string {
	keys := []string{c.Series + "\x00" + c.Path}
	if c.Dir != "" {
		keys = append(keys, path.Join(c.Dir, c.Path))
	}
	return keys
}

// successor returns what this run has read from old's file, or nil.
func successor(old *Candidate, inPlace map[string]*Candidate) *Candidate {
	for _, key := range sourceKeys(old) {
		c := inPlace[key]
		// One folder may hold several volumes in turn, as a drive holds discs.
		if c != nil && (c.Series == old.Series || c.Volume == old.Volume || !observedApart(old, c)) {
			return c
		}
	}
	return nil
}

// isPoorerCopy reports whether c may lack properties or assets of the published old only
// because they failed to be read.
func isPoorerCopy(c, old *Candidate) bool {
	return c.Doubtful && old.Published() && c.Facts < old.Facts && compareStated(c, old) == 0
}

// outranks reports whether old is a later version than what has been delivered
// in its stead. A creation time that goes back within one folder is a correction.
func outranks(old, c *Candidate) bool {
	// A row and a label may give one product different ids.
	otherProduct := old.ProductID != c.ProductID && old.FromRow == c.FromRow
	if otherProduct || old.DataSet != c.DataSet {
		return false
	}
	if order := compareStated(old, c); order != 0 {
		return order > 0
	}
	return old.Dir != "" && old.Dir != c.Dir && old.Updated.After(c.Updated)
}

// moves finds where a product has gone within its volume, among the files that
// are new there: to the one of its name, else the only one with its PRODUCT_ID.
type moves map[moveKey][]*Candidate

type moveKey struct{ series, dataSet, productID, file string }

func moveKeys(c *Candidate) (byFile, byID moveKey) {
	byID = moveKey{series: c.Series, dataSet: c.DataSet, productID: c.ProductID}
	byFile = byID
	byFile.file = strings.ToLower(path.Base(c.Path))
	return byFile, byID
}

func (m moves) add(c *Candidate) {
	byFile, byID := moveKeys(c)
	m[byFile] = append(m[byFile], c)
	if c.ProductID != "" {
		m[byID] = append(m[byID], c)
	}
}

func (m moves) destination(old *Candidate) *Candidate {
	byFile, byID := moveKeys(old)
	for _, key := range []moveKey{byFile, byID} {
		if len(m[key]) == 1 && !observedApart(old, m[key][0]) {
			return m[key][0]
		}
	}
	return nil
}
