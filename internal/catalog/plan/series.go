package plan

import (
	"cmp"
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/storage/remote"
)

// A series is all the deliveries of one volume. Only a delivery of its own series
// can replace a product, or show that it has vanished.
//
// Names cannot decide what belongs together. Two folders may share a name or a
// VOLUME_ID, and a volume may have its name or its data set corrected. Where names
// and folder leave a doubt, the products decide.

// SeriesOf returns the name of the series of the delivery with that stamp.
func (h History) SeriesOf(stamp string) string { return cmp.Or(h.Deliveries[stamp].Series, stamp) }

// join makes one series of those of two deliveries.
func (h History) join(a, b string) {
	kept, ended := h.SeriesOf(a), h.SeriesOf(b)
	if kept == ended {
		return
	}
	for stamp, d := range h.Deliveries {
		if cmp.Or(d.Series, stamp) == ended {
			d.Series = kept
			h.Deliveries[stamp] = d
		}
	}
}

func (d PastDelivery) sharesDataSet(other PastDelivery) bool {
	return slices.ContainsFunc(d.DataSets, func(id string) bool { return slices.Contains(other.DataSets, id) })
}

// isNamesake reports whether two deliveries call themselves the same volume.
func (d PastDelivery) isNamesake(other PastDelivery) bool {
	return d.Name == other.Name && d.sharesDataSet(other)
}

// A directory finds the stamps of deliveries by name, folder or home, so that thousands
// of volumes need not each be compared with all the others.
type directory map[[2]string][]string

func directoryKeys(name, dir, home string) [][2]string {
	keys := [][2]string{{"name", name}}
	if dir != "" {
		keys = append(keys, [2]string{"folder", dir})
	}
	if home != "" {
		keys = append(keys, [2]string{"home", home})
	}
	return keys
}

func (x directory) add(stamp string, d PastDelivery) {
	for _, key := range directoryKeys(d.Name, d.Dir, d.Home) {
		x[key] = append(x[key], stamp)
	}
}

// find returns, in order, the stamps that have had any of the three.
func (x directory) find(name, dir, home string) (stamps []string) {
	for _, key := range directoryKeys(name, dir, home) {
		stamps = append(stamps, x[key]...)
	}
	slices.Sort(stamps)
	return slices.Compact(stamps)
}

// A doubt is an earlier or simultaneous delivery that may be of the volume of one
// of this run. Both are given by their stamps.
type doubt struct {
	own, other string
	renamed    bool // all that speaks for it is that the other's folder is gone
}

// joinSeries puts each delivery of this run in the series of its volume. The
// history has this run's deliveries by now.
func (s *settler) joinSeries(ctx context.Context) error {
	known := directory{}
	var absent []string // the deliveries that this run has not made again
	for _, stamp := range slices.Sorted(maps.Keys(s.History.Deliveries)) {
		known.add(stamp, s.History.Deliveries[stamp])
		if s.deliveries[stamp] == nil {
			absent = append(absent, stamp)
		}
	}
	var doubts []doubt
	for _, d := range s.inOrder() {
		doubts = append(doubts, s.joinByPlace(d, known, absent)...)
	}
	doubts = slices.DeleteFunc(doubts, func(d doubt) bool {
		return s.History.SeriesOf(d.own) == s.History.SeriesOf(d.other)
	})
	if len(doubts) == 0 {
		return nil
	}
	products, err := s.compareProducts(ctx, doubts)
	if err != nil {
		return err
	}
	for _, d := range doubts {
		if products.confirm(d) {
			s.History.join(d.other, d.own)
		}
	}
	return nil
}

// joinByPlace joins a delivery to its namesakes from the same folder, and returns
// the others that may be of its volume.
func (s *settler) joinByPlace(d *Delivery, known directory, absent []string) (doubts []doubt) {
	own := s.History.Deliveries[d.stamp]
	isNew := d.staged
	related := known.find(own.Name, own.Dir, d.home)
	for _, stamp := range related {
		other := s.History.Deliveries[stamp]
		sameHome := other.Home != "" && other.Home == d.home && (other.Dir != "" || other.Name == own.Name)
		if sameHome {
			other.Dir = own.Dir
			s.History.Deliveries[stamp] = other
			known.add(stamp, other)
		}
		sameFolder := other.Dir != "" && other.Dir == own.Dir
		switch {
		case stamp == d.stamp:
		case sameFolder && own.isNamesake(other):
			s.History.join(stamp, d.stamp)
			isNew = false
		case sameFolder || own.isNamesake(other) || other.Home != "" && other.Home == d.home:
			doubts = append(doubts, doubt{own: d.stamp, other: stamp})
		}
	}
	if !isNew {
		return doubts
	}
	for _, stamp := range absent {
		other := s.History.Deliveries[stamp]
		mayBeRenamed := own.sharesDataSet(other) && other.Name == filepath.Base(other.Dir)
		if mayBeRenamed && !slices.Contains(related, stamp) && s.isGone(other.Dir) {
			doubts = append(doubts, doubt{own: d.stamp, other: stamp, renamed: true})
		}
	}
	return doubts
}

// isGone asks once for each folder.
func (s *settler) isGone(dir string) bool {
	gone, known := s.gone[dir]
	if !known {
		gone = s.options.IsGone(dir)
		s.gone[dir] = gone
	}
	return gone
}

// warnOfSeries reports the volumes that share a name, and those that have left.
// It looks only at the deliveries that still have a published item.
func (s *settler) warnOfSeries() {
	delivered := map[string]bool{} // by series
	for stamp := range s.deliveries {
		delivered[s.History.SeriesOf(stamp)] = true
	}
	stamps := slices.SortedFunc(maps.Keys(s.publishing), func(a, b string) int {
		x, y := s.History.Deliveries[a], s.History.Deliveries[b]
		return cmp.Or(strings.Compare(x.Name, y.Name), strings.Compare(x.Dir, y.Dir), strings.Compare(a, b))
	})
	byName := map[string][]string{}
	for _, stamp := range stamps {
		name := s.History.Deliveries[stamp].Name
		byName[name] = append(byName[name], stamp)
	}
	deliveries := s.inOrder()
	for _, d := range deliveries {
		s.warnOfCollision(d, byName[s.History.Deliveries[d.stamp].Name])
	}
	told := map[string]bool{} // by series
	for _, stamp := range stamps {
		past, series := s.History.Deliveries[stamp], s.History.SeriesOf(stamp)
		if delivered[series] || told[series] || !s.hasLeft(past, deliveries) {
			continue
		}
		told[series] = true
		s.options.Report(diag.Warnf("volume-vanished", "", 0,
			"volume %s is no longer in %s, and its items are kept", past.Name, past.Dir).
			WithHint("put it back, or remove its items with 'pds3stac withdraw --volume'"))
	}
}

func (s *settler) warnOfCollision(d *Delivery, stamps []string) {
	own := s.History.Deliveries[d.stamp]
	for _, stamp := range stamps {
		other := s.History.Deliveries[stamp]
		matters := other.Dir != "" || s.options.Prune && d.Whole
		if matters && own.isNamesake(other) && s.History.SeriesOf(stamp) != s.History.SeriesOf(d.stamp) {
			s.options.Report(diag.Warnf("volume-collision", "", 0,
				"%s and %s are both volume %s but hold different products, so the items of both are kept",
				own.Dir, cmp.Or(other.Dir, other.Home, "an earlier delivery"), own.Name).
				WithHint("give each a VOLUME_ID of its own; 'pds3stac withdraw' removes one that is outdated"))
			return
		}
	}
}

// hasLeft reports whether this run looked where a volume was, and did not find it.
func (s *settler) hasLeft(past PastDelivery, deliveries []*Delivery) bool {
	if past.Dir == "" {
		return false
	}
	// One folder may hold several volumes in turn, unless it is to be followed exactly.
	if i := slices.IndexFunc(deliveries, func(d *Delivery) bool { return d.volume.Dir == past.Dir }); i >= 0 {
		return s.options.Prune && deliveries[i].Whole
	}
	searched := func(d *Delivery) bool {
		below, err := filepath.Rel(d.volume.Within, past.Dir)
		return d.volume.Within != "" && err == nil && filepath.IsLocal(below)
	}
	if !slices.ContainsFunc(deliveries, searched) {
		return false
	}
	if remote.IsURL(past.Dir) { // The server is not asked again, so the search must have been complete.
		hasFailed := func(d *Delivery) bool { return d.Failed }
		return len(s.options.Parts) == 0 && !slices.ContainsFunc(deliveries, hasFailed)
	}
	return s.isGone(past.Dir)
}
