package access

import (
	"cmp"
	"context"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/index"
)

// A period says until when, and to all but whom, some products are closed.
type period struct {
	opens  time.Time
	groups []string
}

// A claim closes the files that have a key.
type claim struct {
	key    key
	period *period
}

// A survey holds the claims of one index on the files of the archive. It never changes.
type survey struct {
	index  *index.Index
	opens  time.Time // when the last period ends
	gaps   index.Gaps
	blocks []index.Block
	parts  []*part // one for each block
	claims []claim // of all the parts, by key
}

// A part is the survey of one block of products. A new index takes over the parts of the blocks that it keeps.
type part struct {
	began   time.Time       // by the clock of the file system, not that of the periods
	periods map[int]*period // by the product's place in the block
	opens   time.Time       // when the last of them ends
	claims  []claim
	isLoose bool // A file was absent or a symbolic link, so a new file elsewhere may turn out to be it.
}

// nothing finds no part stale.
func nothing(*part) bool { return false }

// surveyOf returns the survey of an index. It makes only the parts that are new or stale.
func (g *Guard) surveyOf(x *index.Index, isStale func(*part) bool) (*survey, error) {
	serves := func(s *survey) bool { return s.index == x && !slices.ContainsFunc(s.parts, isStale) }
	if last := g.last.Load(); serves(last) {
		return last, nil
	}
	g.surveying.Lock()
	defer g.surveying.Unlock()
	last := g.last.Load()
	if serves(last) {
		return last, nil
	}

	kept := map[string]*part{}
	for i, block := range last.blocks {
		if block.Stamp != "" && !isStale(last.parts[i]) {
			kept[block.Stamp] = last.parts[i]
		}
	}
	s, err := newSurvey(g.ctx, x, newDisk(g.files.Bases()), g.now(), kept)
	if err != nil {
		return nil, err
	}
	if s.gaps.Any { // What can no longer be read may be what was closed.
		s.opens = later(s.opens, last.opens)
	}
	g.last.Store(s)
	return s, nil
}

// newSurvey takes over the parts that are kept, by the stamps of their blocks, and makes the others.
func newSurvey(ctx context.Context, x *index.Index, disk *disk, now time.Time, kept map[string]*part) (*survey, error) {
	blocks, err := x.ClosedBlocks(now)
	if err != nil {
		return nil, err
	}
	s := &survey{index: x, gaps: x.Gaps(), blocks: blocks}
	if s.gaps.HasPeriod {
		s.opens = field.Never
	}
	obtain := func(block index.Block) (*part, error) {
		if p := kept[block.Stamp]; p != nil {
			return p, nil
		}
		return newPart(ctx, x, block, disk, now)
	}
	count := 0
	err = parallel.MapBatched(ctx, 0, 1, slices.Values(blocks), obtain, func(p *part) error {
		s.parts, count = append(s.parts, p), count+len(p.claims)
		return nil
	})
	s.claims = make([]claim, 0, count)
	for _, p := range s.parts {
		s.claims, s.opens = append(s.claims, p.claims...), later(s.opens, p.opens)
	}
	slices.SortFunc(s.claims, func(a, b claim) int { return cmp.Compare(a.key, b.key) })
	return s, err
}

func newPart(ctx context.Context, x *index.Index, block index.Block, disk *disk, now time.Time) (*part, error) {
	p := &part{began: disk.began, periods: map[int]*period{}}
	periods, isClaimed := map[string]*period{}, map[claim]bool{}
	numbers := block.Proprietary
	err := x.EachProduct(ctx, block.Proprietary, func(product *index.Product) error {
		place := numbers[0] - block.First
		numbers = numbers[1:]
		if !now.Before(product.Opens) {
			return nil
		}
		name := product.Opens.String() + "\x00" + strings.Join(product.Groups, "\x00")
		if periods[name] == nil {
			periods[name] = &period{product.Opens, product.Groups}
		}
		p.periods[place], p.opens = periods[name], later(p.opens, product.Opens)
		keys, isLoose := disk.keysOf(product)
		p.isLoose = p.isLoose || isLoose
		for _, k := range keys {
			c := claim{k, periods[name]}
			if !isClaimed[c] {
				isClaimed[c], p.claims = true, append(p.claims, c)
			}
		}
		return nil
	})
	p.claims = slices.Clone(p.claims) // which frees the spare room
	return p, err
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// hasClosed reports whether any product is known to be closed at a time.
func (s *survey) hasClosed(now time.Time) bool { return now.Before(s.opens) }

// isInDoubt reports whether an item is left out while some are closed, so that any file may be closed.
func (s *survey) isInDoubt(now time.Time) bool { return s.gaps.Any && s.hasClosed(now) }

// claimsOn returns the claims that have a key.
func (s *survey) claimsOn(k key) []claim {
	first := sort.Search(len(s.claims), func(i int) bool { return s.claims[i].key >= k })
	end := sort.Search(len(s.claims), func(i int) bool { return s.claims[i].key > k })
	return s.claims[first:end]
}

// periodOf returns the period of the product with a number, or nil if it is open to all.
func (s *survey) periodOf(number int) *period {
	i := sort.Search(len(s.blocks), func(i int) bool { return s.blocks[i].First > number }) - 1
	if i < 0 {
		return nil
	}
	return s.parts[i].periods[number-s.blocks[i].First]
}
