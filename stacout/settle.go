package stacout

import (
	"cmp"
	"context"
	"hash/maphash"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/identity"
	"github.com/pds3stac/pds3stac/internal/layout"
	"github.com/pds3stac/pds3stac/internal/ledger"
	"github.com/pds3stac/pds3stac/internal/parallel"
)

// A plan is the tree as it is to be.
type plan struct {
	root        *node
	collections []*collection // by id
	deliveries  map[string]pastDelivery
	sources     map[*entry][]string // product ids, and then the paths of their items
	result      Result

	doomedItems  []string
	doomedCopies map[string]bool
	keptCopies   map[uint64]bool
}

var seed = maphash.MakeSeed()

func digestOf(text string) uint64 { return maphash.String(seed, text) }

func (p *plan) entries() iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for _, c := range p.collections {
			for _, e := range c.entries {
				if !yield(e) {
					return
				}
			}
		}
	}
}

// settle decides what becomes of every record.
func (t *Tree) settle(ctx context.Context) (*plan, error) {
	if err := t.spool.Flush(); err != nil {
		return nil, err
	}
	p := &plan{
		deliveries:   map[string]pastDelivery{},
		sources:      map[*entry][]string{},
		doomedCopies: map[string]bool{},
		keptCopies:   map[uint64]bool{},
	}
	s := settler{Tree: t, plan: p, wholeVolumes: map[string][]*delivery{}, broken: map[string]bool{}}
	for stamp, d := range t.deliveries {
		p.deliveries[stamp] = pastDelivery{DataSets: d.volume.DataSets, Intact: true}
		t.outdated = t.outdated || !t.state.Deliveries[stamp].Intact
		if d.volume.Whole {
			s.wholeVolumes[d.volume.Name] = append(s.wholeVolumes[d.volume.Name], d)
		}
	}
	for _, d := range t.state.Drafts {
		if c := t.collections[d.Collection.ID]; c != nil {
			c.drafts = append(c.drafts, d)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(t.collections)) {
		c := t.collections[id]
		if err := s.collection(ctx, c); err != nil {
			return nil, err
		}
		if c.tally.items > 0 {
			p.collections = append(p.collections, c)
		}
	}
	for stamp := range s.broken {
		if d, ok := p.deliveries[stamp]; ok {
			p.deliveries[stamp] = pastDelivery{DataSets: d.DataSets}
		}
	}
	return p, t.spool.Flush()
}

type settler struct {
	*Tree
	plan         *plan
	wholeVolumes map[string][]*delivery // by name
	broken       map[string]bool        // the stamps of earlier deliveries that lose a record
}

// A contest is the entries that ask for one id, and their records.
type contest struct {
	entries    []*entry
	candidates []*identity.Candidate
}

func (s *settler) collection(ctx context.Context, c *collection) error {
	all := c.entries
	slices.SortFunc(all, func(a, b *entry) int { return compareFolded(a.name, b.name) })
	contests := func(yield func([]*entry) bool) {
		for start, end := 0, 0; start < len(all); start = end {
			for end < len(all) && compareFolded(all[start].name, all[end].name) == 0 {
				end++
			}
			if !yield(all[start:end]) {
				return
			}
		}
	}
	taken := func(id string) bool {
		_, found := slices.BinarySearchFunc(all, id, func(e *entry, id string) int { return compareFolded(e.name, id) })
		return found
	}

	c.entries, c.node = make([]*entry, 0, len(all)), &node{path: collectionPath(c.id), collection: c}
	grouping := cmp.Or(layout.Grouping(s.bestDraft(c).Collection.Extra.String("pds3:group_by")), s.layout.Group)
	volumes := map[string]bool{}
	err := parallel.Map(ctx, s.options.Workers, contests, func(entries []*entry) (contest, error) {
		candidates := make([]*identity.Candidate, len(entries))
		for i, e := range entries {
			r, err := e.ref.Record()
			if err != nil {
				return contest{}, err
			}
			candidates[i] = s.candidate(e, r)
		}
		identity.Settle(candidates, s.options.Prune, taken)
		return contest{entries, candidates}, nil
	}, func(settled contest) error {
		for _, i := range settled.inSourceOrder() {
			e, candidate := settled.entries[i], settled.candidates[i]
			s.account(candidate)
			if err := s.apply(e, candidate); err != nil {
				return err
			}
			if candidate.Fate == identity.Published {
				c.add(e, candidate.Record, grouping)
			}
			if candidate.Fate != identity.Dropped {
				c.entries = append(c.entries, e)
				volumes[candidate.Volume] = true
			}
		}
		s.doomVacated(settled.candidates)
		return nil
	})
	if kept := slices.DeleteFunc(slices.Clone(c.drafts), func(d *draft) bool { return !volumes[d.Volume] }); len(kept) > 0 {
		c.drafts = kept
	}
	return err
}

// inSourceOrder undoes the order in which the workers happened to finish.
func (c contest) inSourceOrder() []int {
	order := make([]int, len(c.candidates))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return identity.CompareSources(c.candidates[i], c.candidates[j]) })
	return order
}

// candidate says whether a record belongs to this run, or is missing from it.
func (s *settler) candidate(e *entry, r *ledger.Record) *identity.Candidate {
	if d := s.deliveries[r.Stamp]; d != nil && d.staged == e.staged {
		return &identity.Candidate{Record: r, Delivery: d.number}
	}
	// A volume is known by its name and its data sets, which may grow.
	dataSets := append([]string{r.DataSet}, s.state.Deliveries[r.Stamp].DataSets...)
	missing := false
	for _, d := range s.wholeVolumes[r.Volume] {
		if slices.ContainsFunc(dataSets, func(id string) bool { return slices.Contains(d.volume.DataSets, id) }) {
			if missing = !d.rejected[strings.ToLower(r.Path)]; !missing {
				break
			}
		}
	}
	return &identity.Candidate{Record: r, Missing: missing}
}

// account counts and reports what the user should know of a candidate's fate.
func (s *settler) account(c *identity.Candidate) {
	file := c.Path
	if len(s.deliveries) > 1 || c.Delivery == 0 {
		file = c.Volume + "/" + c.Path
	}
	result := &s.plan.result
	switch {
	case c.Fate == identity.Published && c.Missing:
		result.Vanished++
		s.options.Report(diag.Warnf("product-vanished", file, 0, "item %s is kept, but volume %s no longer has this version of its product", c.ID, c.Volume).
			WithHint("--prune removes such items."))
	case c.Delivery == 0:
	case c.Fate == identity.Superseded:
		result.Superseded++
		s.options.Report(diag.Warnf("product-superseded", file, 0, "%s is superseded by %s on volume %s", c.Name, c.Heir.Path, c.Heir.Volume))
	default:
		if result.Written++; !strings.EqualFold(c.ID, c.Name) {
			s.options.Report(diag.Warnf("id-clash", file, 0, "another product has the id %s, so this one is %s", c.Name, c.ID).
				WithHint("Give each product a PRODUCT_ID of its own, or set an id template in the configuration."))
		}
	}
}

// apply carries a candidate's fate over to its entry.
func (s *settler) apply(e *entry, c *identity.Candidate) error {
	p := s.plan
	if c.Published() {
		for _, image := range c.Copies {
			if c.Fate != identity.Published {
				p.doomedCopies[image.To] = true
			}
		}
	}
	if c.Fate == identity.Dropped {
		s.outdated = true
		if d := s.deliveries[c.Stamp]; d == nil || !d.staged {
			s.broken[c.Stamp] = true
		}
		return nil
	}
	if _, known := p.deliveries[c.Stamp]; !known && c.Stamp != "" {
		p.deliveries[strings.Clone(c.Stamp)] = s.state.Deliveries[c.Stamp]
	}
	if e.superseded = c.Fate == identity.Superseded; e.superseded {
		return s.retire(e, c.Record)
	}
	e.place, e.inherits = c.Place, c.Inherits
	e.stale = c.Place.ID != c.ID || !c.Place.Created.Equal(c.Earliest)
	if e.place.ID, e.place.Created = e.name, c.Earliest; c.ID != e.name {
		e.place.ID = strings.Clone(c.ID)
	}
	for _, image := range c.Copies {
		p.keptCopies[digestOf(image.To)] = true
	}
	if s.layout.DerivedFrom {
		e.product = digestOf(strings.ToUpper(c.ProductID))
		if len(c.Sources) > 0 {
			p.sources[e] = c.Sources
		}
	}
	return nil
}

// retire saves the text of a published item before its successor replaces it.
func (s *settler) retire(e *entry, r *ledger.Record) error {
	if !r.Published() {
		return nil
	}
	s.outdated = true
	body, err := s.folder.read(itemPath(r.Collection, r.Place.ID))
	if err == nil {
		e.ref, err = s.spool.Append(r, body)
	}
	return err
}

// doomVacated notes the published items whose id nothing inherits.
func (s *settler) doomVacated(candidates []*identity.Candidate) {
	inherited := map[string]bool{}
	for _, c := range candidates {
		if c.Fate == identity.Published {
			inherited[c.ID] = true
		}
	}
	var vacated []string
	for _, c := range candidates {
		if c.Published() && !inherited[c.Place.ID] {
			vacated = append(vacated, itemPath(c.Collection, c.Place.ID))
		}
	}
	slices.Sort(vacated)
	s.plan.doomedItems = append(s.plan.doomedItems, vacated...)
}

// compareFolded ignores the case of ASCII letters, as some file systems do.
func compareFolded(a, b string) int {
	for i := range min(len(a), len(b)) {
		if x, y := fold(a[i]), fold(b[i]); x != y {
			return int(x) - int(y)
		}
	}
	return len(a) - len(b)
}

func fold(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + 'a' - 'A'
	}
	return c
}
