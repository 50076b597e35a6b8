package store

import (
	"cmp"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// warnOfLiftedPeriods notices a run that has lost its configuration, and so opens closed products.
func (s *Store) warnOfLiftedPeriods(before *plan.Settings) {
	if before == nil || s.options.Root.Extra[field.UnlistedFiles] != nil {
		return
	}
	opens, _ := published.UnlistedPeriod(before.Root)
	if !cmp.Or(s.options.AsOf, time.Now()).Before(opens) {
		return
	}
	s.options.Report(diag.Warnf("proprietary-lifted", layout.RootPath, 0,
		"the last run kept products proprietary %s, but this one sets no period, so it opens what it converts",
		field.Until(opens)).
		WithHint("unless that is meant, run again at once with the -c that sets the periods"))
}
