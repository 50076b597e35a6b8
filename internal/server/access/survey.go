package access

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sort"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/hashlist"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/index"
)

// A survey holds the claims of one index on the files of the archive. Once it is in use, it never changes.
type survey struct {
	index *index.Index
	opens time.Time // when the last period ends
	gaps  index.Gaps

	// These are empty until [survey.cover] is called.
	blocks   []index.Block
	parts    []*part   // one for each block
	claims   []claim   // by key
	unlisted []*period // those to which a file may belong that nothing lists, the latest first
}

// newSurvey reads no product yet.
func newSurvey(x *index.Index) *survey {
	s := &survey{index: x, gaps: x.Gaps()}
	s.opens, _ = published.UnlistedPeriod(&x.Catalog.Root.Catalog)
	for _, d := range x.DataSets {
		s.opens = field.Later(s.opens, d.Opens)
	}
	if s.gaps.HasPeriod {
		s.opens = field.Never
	}
	return s
}

// cover finds the claims of some blocks, and of the catalogues and collections above
// them. It takes over the parts that are kept, by the stamps of their blocks.
func (s *survey) cover(
	ctx context.Context, blocks []index.Block, disk *disk, now time.Time, kept map[string]*part,
) error {
	obtain := func(block index.Block) (*part, error) {
		if p := kept[block.Stamp]; p != nil {
			return p, nil
		}
		return newPart(ctx, s.index, block, disk, now)
	}
	count := 0
	err := parallel.MapBatched(ctx, 0, 1, slices.Values(blocks), obtain, func(p *part) error {
		s.parts = append(s.parts, p)
		count += len(p.claims)
		return nil
	})
	if err != nil {
		return err
	}
	var above []claim
	for from, hrefs := range s.index.Catalog.Hrefs() {
		for _, ref := range hrefs {
			for _, k := range disk.listingKeys(from, ref) {
				above = append(above, claim{key: k})
			}
		}
	}
	s.claims = slices.Grow(above, count)
	for _, p := range s.parts {
		s.claims = append(s.claims, p.claims...)
	}
	slices.SortFunc(s.claims, func(a, b claim) int { return cmp.Compare(a.key, b.key) })
	s.blocks, s.unlisted = blocks, s.lastPeriods()
	return nil
}

// lastPeriods returns the last period of each set of groups, the latest first.
func (s *survey) lastPeriods() []*period {
	configured := &period{}
	configured.opens, configured.groups = published.UnlistedPeriod(&s.index.Catalog.Root.Catalog)
	last := map[string]*period{configured.audience(): configured}
	for _, part := range s.parts {
		for _, p := range part.periods {
			if other := last[p.audience()]; other == nil || p.opens.After(other.opens) {
				last[p.audience()] = p
			}
		}
	}
	return slices.SortedFunc(maps.Values(last), func(a, b *period) int { return b.opens.Compare(a.opens) })
}

// freshParts returns the parts that a later survey may take over, by the stamps of their blocks.
func (s *survey) freshParts(isStale func(*part) bool) map[string]*part {
	fresh := map[string]*part{}
	for i, block := range s.blocks {
		if block.Stamp != "" && !isStale(s.parts[i]) {
			fresh[block.Stamp] = s.parts[i]
		}
	}
	return fresh
}

// hasClosed reports whether any period is known to last at a time.
func (s *survey) hasClosed(now time.Time) bool { return now.Before(s.opens) }

// isInDoubt reports whether an item is left out while some are closed, so that any file may be closed.
func (s *survey) isInDoubt(now time.Time) bool { return s.gaps.Any && s.hasClosed(now) }

// claimsOn returns the claims that have a key.
func (s *survey) claimsOn(k key) []claim {
	return hashlist.Find(s.claims, k, func(c *claim) key { return c.key })
}

// periodOf returns the period of the product with a number, or nil if it is open to all.
func (s *survey) periodOf(number int) *period {
	i := sort.Search(len(s.blocks), func(i int) bool { return s.blocks[i].First > number }) - 1
	if i < 0 {
		return nil
	}
	return s.parts[i].periods[number-s.blocks[i].First]
}
