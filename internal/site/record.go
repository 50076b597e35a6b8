package site

import (
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/chart"
	"github.com/pds3stac/pds3stac/internal/site/search"
	"github.com/pds3stac/pds3stac/stac"
)

// A record is all that the maps, the totals and the search need of one product.
// It is stored between builds.
type record struct {
	Start              time.Time
	IsDated, IsStandIn bool
	Target             string // the first, on which the footprint lies
	Footprint          *chart.Footprint
	Missions           []string
	Instruments        []string
	Row                search.Row

	IsEarlier, IsClosed             bool // a later version replaces it; it is in its proprietary period
	HasRemoteImage, HasOutsideImage bool
}

// recordOf fills in what the item's properties alone say.
func recordOf(item *published.Item) record {
	r := record{
		Missions:    search.FirstValues(item.Properties, field.Mission, field.MissionName, field.Platform),
		Instruments: instrumentNames(item.Properties),
		IsEarlier:   isEarlier(item),
	}
	r.Start, _, r.IsDated = item.Interval()
	r.IsStandIn = r.IsDated && field.HasStandInTime(item.Properties)
	if targets := item.Properties.Strings(field.Targets); len(targets) > 0 {
		r.Target = targets[0]
	}
	return r
}

// instrumentNames prefers an instrument's name, followed by its id: "CONTEXT CAMERA (CTX)".
func instrumentNames(fields stac.Fields) []string {
	ids := search.FirstValues(fields, field.Instruments, field.InstrumentID)
	names := field.Values(fields, field.InstrumentName)
	switch {
	case len(names) == 0:
		return ids
	case len(names) == 1 && len(ids) == 1 && names[0] != ids[0]:
		return []string{names[0] + " (" + ids[0] + ")"}
	}
	return names
}

// withoutBareIDs drops "CTX" from instruments' names if "CONTEXT CAMERA (CTX)" is among them.
func withoutBareIDs(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(id string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return strings.HasSuffix(name, " ("+id+")") })
	})
}
