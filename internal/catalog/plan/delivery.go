package plan

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// A Volume is what is known of a volume before it is read.
type Volume struct {
	Name, Dir string
	URL       string // of the folder, with its symbolic links resolved

	// Settings is a digest of the configuration, and Stamp one of all that the
	// volume's items depend on.
	Settings, Stamp string
}

// A Delivery is a volume of this run.
type Delivery struct {
	volume     Volume
	number     int    // from 1
	stamp      string // the volume's, joined with what its items depend on here
	staged     bool   // its products were read again
	cumulative bool   // it has index rows of other volumes

	// Set by Finish.
	dataSets []string
	whole    bool
	unread   map[string]bool // paths in lower case
}

// Deliver starts a volume.
func (p *Planner) Deliver(v Volume) *Delivery {
	digest := sha256.Sum256(fmt.Appendf(nil, "%q %q %v", v.Stamp, p.options.URL, p.options.CopyBrowse))
	d := &Delivery{volume: v, number: len(p.deliveries) + 1, stamp: hex.EncodeToString(digest[:12])}
	d.cumulative = p.History.Deliveries[d.stamp].Cumulative
	p.deliveries[d.stamp] = d
	return d
}

// Holds reports whether all the records of the same delivery are there from an
// earlier run, so that the volume need not be read.
func (p *Planner) Holds(d *Delivery) bool { return p.History.Deliveries[d.stamp].Intact }

// Finish ends a volume. If it was given whole, a product that it did not give
// is no longer on it, unless its path lies under one that is unread.
func (d *Delivery) Finish(dataSets []string, whole bool, unread []string) {
	d.dataSets, d.whole = dataSets, whole
	d.unread = make(map[string]bool, len(unread))
	for _, name := range unread {
		d.unread[strings.ToLower(name)] = true
	}
}

// isMissing reports whether r's product has left its volume, by the whole
// deliveries of that name. A path that any of them could not read is no absence.
func isMissing(r *ledger.Record, past PastDelivery, deliveries []*Delivery) (missing bool) {
	for _, d := range deliveries {
		if !d.covers(r, past) {
			continue
		}
		for name := strings.ToLower(r.Path); name != "." && name != "/"; name = path.Dir(name) {
			if d.unread[name] {
				return false
			}
		}
		missing = true
	}
	return missing
}

// covers reports whether r's product belongs to the delivery. r came with the
// past delivery of a volume of the same name. That is the same volume if they
// share a data set, as a volume may gain more.
func (d *Delivery) covers(r *ledger.Record, past PastDelivery) bool {
	delivered := func(dataSet string) bool { return slices.Contains(d.dataSets, dataSet) }
	sameVolume := delivered(r.DataSet) || slices.ContainsFunc(past.DataSets, delivered)
	return sameVolume && (d.cumulative || !isForeignRow(r))
}

// isForeignRow reports whether r is a cumulative index's row for another volume.
func isForeignRow(r *ledger.Record) bool {
	return r.FromRow && r.VolumeID != "" && !strings.EqualFold(r.VolumeID, r.Volume)
}
