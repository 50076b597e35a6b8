package access

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/index"
)

// A period says until when, and to all but whom, some products are closed. A nil period is over.
type period struct {
	opens  time.Time
	groups []string
}

func (p *period) audience() string { return strings.Join(p.groups, "\x00") }

// A claim ties the files that have a key to a period.
type claim struct {
	key    key
	period *period
}

// A part is the survey of one block of products. A new index takes over the parts of the blocks that it keeps.
type part struct {
	began   time.Time       // by the clock of the file system, not that of the periods
	periods map[int]*period // of the closed products, by their place in the block
	claims  []claim
	isLoose bool // A closed file was absent or a symbolic link, so a new file elsewhere may turn out to be it.
}

// A surveyor makes one part.
type surveyor struct {
	part    *part
	disk    *disk
	now     time.Time
	periods map[string]*period // Equal periods are one, so that a file which many products share has few claims.
	claims  map[claim]bool
}

func newPart(ctx context.Context, x *index.Index, block index.Block, disk *disk, now time.Time) (*part, error) {
	p := &part{began: disk.began, periods: map[int]*period{}}
	s := surveyor{part: p, disk: disk, now: now, periods: map[string]*period{}, claims: map[claim]bool{}}
	place := 0
	err := x.EachProduct(ctx, block.Numbers(), func(product *index.Product) error {
		s.add(place, product)
		place++
		return nil
	})
	p.claims = slices.AppendSeq(make([]claim, 0, len(s.claims)), maps.Keys(s.claims))
	return p, err
}

// add lists the files of a product for those who may have it, and closes the assets of a closed one.
func (s *surveyor) add(place int, product *index.Product) {
	own := s.period(product.Opens, product.Groups)
	if own != nil {
		s.part.periods[place] = own
	}
	for _, ref := range product.Links {
		s.claim(s.disk.listingKeys(product.Path, ref), own)
	}
	for _, f := range product.Files {
		listed := own
		if f.Opens.After(product.Opens) { // The image also shows a product that is closed for longer.
			listed = s.period(f.Opens, nil)
		}
		s.claim(s.disk.listingKeys(product.Path, f.Href), listed)
		if own != nil && !isFormatFile(f) {
			keys, isLoose := s.disk.closingKeys(product.Path, f.Href)
			s.claim(keys, own)
			s.part.isLoose = s.part.isLoose || isLoose
		}
	}
}

// isFormatFile finds a file that holds no data, and without which the open products of its volume cannot be read.
func isFormatFile(f index.File) bool {
	return published.IsFormatKey(f.Key) && !slices.Contains(f.Roles, "data")
}

func (s *surveyor) period(opens time.Time, groups []string) *period {
	if !s.now.Before(opens) {
		return nil
	}
	p := &period{opens, groups}
	name := opens.String() + "\x00" + p.audience()
	if s.periods[name] == nil {
		s.periods[name] = p
	}
	return s.periods[name]
}

func (s *surveyor) claim(keys []key, p *period) {
	for _, k := range keys {
		s.claims[claim{k, p}] = true
	}
}
