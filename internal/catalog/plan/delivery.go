package plan

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// A Volume is what is known of a volume before it is read.
type Volume struct {
	Name, Dir string
	URL       string // of the folder, with its symbolic links resolved
	BrowseDir string // the folder on disk from which browse images are copied
	Within    string // the folder in which the run looked for volumes and found this one, or ""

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
	home       string // see [homeOf]

	earlier struct{ given, stamp string } // the last that [Planner.Keep] was told of

	Reading                 // set by Finish
	unread  map[string]bool // Unread, in lower case
}

// A Reading is what is known of a volume once it has been read.
type Reading struct {
	DataSets []string
	Unread   []string
	Whole    bool // a product that it did not give, and that is not under Unread, is no longer on it
	Failed   bool // some file or folder failed to be read
}

// Deliver starts a volume.
func (p *Planner) Deliver(v Volume) *Delivery {
	d := &Delivery{volume: v, number: len(p.deliveries) + 1, stamp: p.stampOf(v.Stamp)}
	d.cumulative = p.History.Deliveries[d.stamp].Cumulative
	d.staged = !p.Holds(d)
	p.deliveries[d.stamp] = d
	return d
}

func (p *Planner) stampOf(volumeStamp string) string {
	return digestText(volumeStamp, p.options.URL, strconv.FormatBool(p.options.CopyBrowse))
}

// take notes that the delivery brings an item.
func (d *Delivery) take(isForeignRow bool) {
	d.staged = true
	d.cumulative = d.cumulative || isForeignRow
}

func digestText(parts ...string) string {
	digest := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return hex.EncodeToString(digest[:12])
}

// Holds reports whether all the records of the same delivery are there from an
// earlier run, so that the volume need not be read.
func (p *Planner) Holds(d *Delivery) bool { return p.History.Deliveries[d.stamp].Intact }

// Finish ends a volume.
func (d *Delivery) Finish(r Reading) {
	d.Reading = r
	d.staged = d.staged || r.Failed
	d.unread = make(map[string]bool, len(r.Unread))
	for _, name := range r.Unread {
		d.unread[strings.ToLower(name)] = true
	}
}

// isMissing reports whether r's product has left its volume, by the whole
// deliveries of that volume. A path that any of them could not read is no absence.
func isMissing(r *ledger.Record, deliveries []*Delivery) (missing bool) {
	for _, d := range deliveries {
		if isForeignRow(r) && !d.cumulative {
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

// isForeignRow reports whether r is a cumulative index's row for another volume.
func isForeignRow(r *ledger.Record) bool {
	return r.FromRow && r.VolumeID != "" && !strings.EqualFold(r.VolumeID, r.Volume)
}
