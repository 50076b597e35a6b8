package access

import (
	"context"
	"os"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/realpath"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/files"
)

// A Census applies the server's rule for a command that has no visitors. Unlike a [Guard], it follows no change.
type Census struct{ survey *survey }

// TakeCensus finds the files that are closed at a time.
func TakeCensus(ctx context.Context, x *index.Index, now time.Time) (*Census, error) {
	folders, err := files.New(x.Catalog.Dir, nil)
	if err != nil {
		return nil, err
	}
	s, err := newSurvey(ctx, x, newDisk(folders.Bases()), now, nil)
	if err != nil {
		return nil, err
	}
	return &Census{s}, nil
}

// IsOf reports whether the census was taken of an index.
func (c *Census) IsOf(x *index.Index) bool { return c.survey.index == x }

// IsInDoubt reports whether an item that cannot be read may close further files at a time.
func (c *Census) IsInDoubt(now time.Time) bool { return c.survey.isInDoubt(now) }

// Opens returns when the last period ends that claims an open product's file, or the zero time.
func (c *Census) Opens(absolute string) (last time.Time) {
	keys := pathKeys(named, &files.File{Asked: absolute, Real: realpath.Of(absolute)})
	if info, err := os.Stat(absolute); err == nil {
		if n, known := nodeOf(info); known {
			keys = append(keys, nodeKey(named, n))
		}
	}
	for _, k := range keys {
		for _, claim := range c.survey.claimsOn(k) {
			last = later(last, claim.period.opens)
		}
	}
	return last
}
