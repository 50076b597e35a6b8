package access

import (
	"context"
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/realpath"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/files"
)

// A Census applies the server's rule for a command that has no visitors. Unlike a [Guard], it follows no change.
type Census struct {
	survey *survey
	disk   *disk
}

// TakeCensus finds the files that are closed at a time.
func TakeCensus(ctx context.Context, x *index.Index, now time.Time) (*Census, error) {
	folders, err := files.New(x.Catalog.Dir, nil)
	if err != nil {
		return nil, err
	}
	c := &Census{newSurvey(x), newDisk(folders.Bases())}
	closed := slices.DeleteFunc(x.Blocks(), func(b index.Block) bool { return !now.Before(b.Opens) })
	if err := c.survey.cover(ctx, closed, c.disk, now, nil); err != nil {
		return nil, err
	}
	return c, nil
}

// IsOf reports whether the census was taken of an index.
func (c *Census) IsOf(x *index.Index) bool { return c.survey.index == x }

// IsInDoubt reports whether an item that cannot be read may close further files at a time.
func (c *Census) IsInDoubt(now time.Time) bool { return c.survey.isInDoubt(now) }

// Opens returns when the last period ends that closes what an href of an item leads to, or the zero time.
func (c *Census) Opens(item, ref string) (last time.Time) {
	keys, _ := c.disk.closingKeys(item, ref)
	for _, place := range c.disk.places(item, ref) { // It may be the copy of a closed file that has a URL.
		keys = append(keys, pathKeys(&files.File{Asked: place, Real: realpath.Of(place)})...)
	}
	for _, k := range keys {
		for _, claim := range c.survey.claimsOn(k) {
			last = field.Later(last, claim.period.opens)
		}
	}
	return last
}
