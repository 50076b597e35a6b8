package convert

import (
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/stac"
)

// A Sink receives what a [Job] makes, one volume after another.
//
// Items and collections arrive as drafts. They have no STAC version, no links
// to each other and no extents or summaries, and several items may ask for one
// id. A relative href in them counts from their volume's HrefDir. A [Finisher]
// completes them.
type Sink interface {
	// Holds reports whether the sink still has all that it was given for a
	// volume with this Stamp. If so, the job may call Done without reading the
	// volume again.
	Holds(v *Volume) bool

	// Item takes one product, and may change it. It is called from several
	// goroutines at once. A [Rejection] rejects the product alone; any other
	// error stops the job.
	Item(v *Volume, item *stac.Item) error

	// Collection describes a collection of which the volume had items.
	Collection(v *Volume, collection *stac.Collection) error

	// Done ends a volume.
	Done(v *Volume) error
}

// A KeepingSink is a [Sink] that can keep the items of an earlier job. With a [Cache],
// a job then reads only the products that a change bears on, unless their volume is in a bundle.
type KeepingSink interface {
	Sink

	// Keep is called in place of Item for a product whose item would be the same as before.
	// It reports whether the sink still has that item, and now counts it as one of v. If
	// not, Item follows. It is called from several goroutines at once.
	Keep(v *Volume, item EarlierItem) (bool, error)
}

// An EarlierItem is one that a sink has accepted or kept in an earlier job.
type EarlierItem struct {
	Stamp          string // of the volume then
	Collection, ID string
	Path           string // its pds3:source_path
}

// A Volume is one delivery of a PDS3 volume, or of a part of one.
type Volume struct {
	Name string // VOLUME_ID, else the name of its folder
	Dir  string // an absolute path or a URL; a bundle counts as a folder in it
	// HrefDir is Dir, but for a bundle on disk the folder that holds the bundle.
	HrefDir string
	// BrowseDir is the folder on disk from which the browse images are to be copied. It
	// is Dir, unless that is a URL or lies in a bundle. The job then puts the images
	// under the folder that the sink's method TempDir() string returns.
	BrowseDir string
	// Within is the PATH that was searched for volumes and holds this one or is
	// this one. It is "" if the PATH is only a part of the volume.
	Within string

	// Settings is a digest of the configuration and the program's version, and
	// Stamp one of all that the volume's items depend on.
	Settings, Stamp string

	// ReadFailed is known once the items have been given. It says that some file or
	// folder failed to be read, so what was given may lack what it will have next time.
	ReadFailed bool

	// These are known at Done.
	DataSets []string // in upper case
	Unread   []string // the paths of rejected products, and of links that were not followed
	Whole    bool     // a product that was not given, and is not under Unread, is not on the volume
}

// A Rejection is a sink's reasons for refusing one item.
type Rejection []diag.Finding

func (r Rejection) Error() string {
	reasons := make([]string, len(r))
	for i, f := range r {
		reasons[i] = f.Error()
	}
	return strings.Join(reasons, "; ")
}
