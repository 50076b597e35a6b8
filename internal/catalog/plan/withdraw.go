package plan

import (
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// A Withdrawal chooses products of earlier runs, with all their versions. An empty
// field chooses any. Its JSON is part of the journal's format.
type Withdrawal struct {
	Volume     string `json:"volume,omitempty"`
	Dir        string `json:"dir,omitempty"` // where the volume was delivered, in any of its releases
	Collection string `json:"collection,omitempty"`
}

// isWithdrawn reports whether any withdrawal chooses a record.
func (s *settler) isWithdrawn(r *ledger.Record) bool {
	return slices.ContainsFunc(s.options.Withdrawn, func(w Withdrawal) bool {
		return (w.Volume == "" || strings.EqualFold(w.Volume, r.Volume)) &&
			(w.Collection == "" || w.Collection == r.Collection) &&
			(w.Dir == "" || s.seriesIn[w.Dir][s.History.SeriesOf(r.Stamp)])
	})
}

// seriesByFolder returns the series that have a delivery from each folder.
func (h History) seriesByFolder() map[string]map[string]bool {
	found := map[string]map[string]bool{}
	for stamp, d := range h.Deliveries {
		if found[d.Dir] == nil {
			found[d.Dir] = map[string]bool{}
		}
		found[d.Dir][h.SeriesOf(stamp)] = true
	}
	return found
}
