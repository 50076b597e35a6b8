// Package crawl validates a whole STAC catalogue, on disk or on the web. It
// follows the links, gives each document to the one-document validator, and
// checks the documents against each other. [Walk] lends the same walk to
// whatever else reads anyone's catalogue.
package crawl

import (
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
	"github.com/pds3stac/pds3stac/schemas"
)

// webWorkers is the default number of requests at a time.
const webWorkers = 8

// Options say how far to go.
type Options struct {
	Validator *schemas.Validator
	Client    *fetch.Client
	Online    bool // follow links and assets to any web server
	Assets    bool // verify the existence, size and checksum of assets
	Workers   int
	Progress  func(done int) // if not nil, called after each document
	Survey    *Survey        // if not nil, takes in each item
	Forgiving bool           // follow a link whose slashes are backslashes
}

// Totals count what was checked.
type Totals struct {
	Catalogs, Collections, Items, Assets int
}

// A crawler keeps a few words for each document, and whole documents only
// while they are being checked.
type crawler struct {
	Options
	ctx    context.Context
	space  space
	seed   maphash.Seed
	report diag.Reporter

	cacheMu sync.Mutex
	cached  map[location]func() *node // what upward links led to, away from the walk

	// Only the walk uses these, until it has ended.
	visited     map[uint64]bool
	pages       map[uint64]bool   // those of the visited that are pages
	trees       map[uint64]string // the ids of those that are catalogues or collections
	served      map[uint64]bool   // the members of an API's pages
	collections map[string]bool   // their ids
	witnesses   []witness
	hasAPI      bool // there are pages to read
	hasUnread   bool // a link down the tree was not followed
	isUnsettled bool // a change to the catalogue was under way at the start

	// Only collect uses the rest.
	mentioned     map[uint64]bool   // JSON files that other links and assets lead to
	ids           map[uint64]*node  // for each id, what listed the first document that had it
	untargeted    map[location]bool // collections already reported as naming no target
	hasUnreadable bool              // a link down the tree led to no STAC document
	totals        Totals
	remoteAssets  int
	firstUnopened diag.Finding
}

// Validate checks target, which is a folder, a STAC file or a URL, and all
// that lies below it. Findings arrive in the order of the links, whatever the
// number of workers. An error means that there was nothing to check.
func Validate(ctx context.Context, target string, o Options, report diag.Reporter) (Totals, error) {
	c, start, err := begin(ctx, target, o, report)
	if err != nil {
		return Totals{}, err
	}
	if err := parallel.Map(ctx, c.Workers, c.walk(start), c.examine, c.collect); err != nil {
		return c.totals, err
	}
	if c.remoteAssets > 0 {
		c.firstUnopened.Message += fmt.Sprintf(" (%d such in all)", c.remoteAssets)
		report(c.firstUnopened)
	}
	if start.whole {
		c.orphans()
	}
	c.noticeChange(start)
	c.noticeNothing(start)
	return c.totals, ctx.Err()
}

func begin(ctx context.Context, target string, o Options, report diag.Reporter) (*crawler, start, error) {
	c := &crawler{
		Options: o, ctx: ctx, seed: maphash.MakeSeed(), report: report,
		visited: map[uint64]bool{}, served: map[uint64]bool{}, collections: map[string]bool{},
		pages: map[uint64]bool{}, trees: map[uint64]string{},
		mentioned: map[uint64]bool{}, cached: map[location]func() *node{},
		ids: map[uint64]*node{}, untargeted: map[location]bool{},
	}
	c.Client = cmp.Or(o.Client, &fetch.Client{})
	c.space.isForgiving = o.Forgiving
	start, err := c.open(target)
	if c.Workers <= 0 && c.space.base.isWeb() {
		c.Workers = webWorkers
	}
	return c, start, err
}

// noticeNothing fails a run that should have led to items and did not. A
// single file on disk may be checked for its own sake.
func (c *crawler) noticeNothing(s start) {
	wantsAll := s.whole || c.space.base.isWeb()
	if c.totals.Items == 0 && wantsAll && (c.hasAPI || c.hasUnread || c.hasUnreadable) {
		c.report(diag.Errorf("nothing-checked", "", 0, "no item was reached, so none was checked"))
	}
}

// A result is what a worker learnt of one document.
type result struct {
	findings   []diag.Finding
	file       string
	kind, id   string
	collection string   // its own id, or that of the collection that it belongs to
	traits     traits   // of an item, if there is a survey
	lister     *node    // nil at the start
	scope      location // where an item's id must be unique
	untargeted *node    // the item's collection, if only the item names a target
	mentions   []uint64
	assets     int
	unopened   []diag.Finding // remote assets
}

func (r *result) add(pointer string, f diag.Finding) {
	f.File, f.Pointer = r.file, pointer
	r.findings = append(r.findings, f)
}

func (c *crawler) collect(r *result) error {
	// After an interrupt, requests that were cut short must not be reported as broken links.
	if err := c.ctx.Err(); err != nil {
		return err
	}
	switch r.kind {
	case item:
		c.totals.Items++
		c.Survey.add(r.collection, r.traits)
	case collection:
		c.totals.Collections++
	case catalog:
		c.totals.Catalogs++
	default:
		c.hasUnreadable = c.hasUnreadable || r.lister != nil
	}
	c.uniqueID(r)
	for _, f := range r.findings {
		f.Collection = cmp.Or(f.Collection, r.collection)
		c.report(f)
	}
	if owner := r.untargeted; owner != nil && !c.untargeted[owner.at] {
		c.untargeted[owner.at] = true
		f := diag.Warnf("target-missing", c.space.name(owner.at), 0,
			"the collection has no ssys:targets, though its item %s has", r.file)
		f.Collection = owner.id
		c.report(f.WithHint("name the body; without it, map clients draw the Earth"))
	}
	for _, mention := range r.mentions {
		c.mentioned[mention] = true
	}
	c.totals.Assets += r.assets
	if c.remoteAssets == 0 && len(r.unopened) > 0 {
		c.firstUnopened = r.unopened[0]
	}
	c.remoteAssets += len(r.unopened)
	if c.Progress != nil && r.kind != "" {
		c.Progress(c.totals.Catalogs + c.totals.Collections + c.totals.Items)
	}
	return nil
}

// uniqueID holds items' ids unique in their collection, collections' in the
// whole tree, and catalogues' among their siblings.
func (c *crawler) uniqueID(r *result) {
	if r.id == "" || r.kind == "" {
		return
	}
	scope := r.scope
	if scope == "" && r.kind != collection && r.lister != nil {
		scope = r.lister.at
	}
	key := maphash.Comparable(c.seed, [3]string{r.kind, string(scope), r.id})
	first, taken := c.ids[key]
	switch {
	case !taken:
		c.ids[key] = r.lister
	case first != nil:
		r.add("/id", diag.Errorf("id-duplicate", "", 0, "id %s is also that of another %s, listed in %s",
			jsonval.Quote(r.id), nouns[r.kind], c.space.name(first.at)))
	case r.lister != nil || r.scope != "" || r.kind == collection:
		r.add("/id", diag.Errorf("id-duplicate", "", 0,
			"id %s is also that of another %s", jsonval.Quote(r.id), nouns[r.kind]))
	}
}

// key stands for a location in the sets that have an entry for each item.
func (c *crawler) key(at location) uint64 { return maphash.String(c.seed, string(at)) }
