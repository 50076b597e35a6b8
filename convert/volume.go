package convert

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/stac"
)

// A run is a job together with the sink that it feeds.
type run struct {
	*Job
	sink        Sink
	cache       Cache
	localBrowse bool        // the sink copies browse images, so their hrefs stay relative
	settings    string      // see [Volume.Settings]
	asOf        time.Time   // see [Options.AsOf]
	checks      bool        // see [check.Alongside]
	lister      lister      // nil unless the sink takes an inventory
	keeper      KeepingSink // nil unless the sink is one

	given    *volume.GivenTables // nil if there are none
	givenUse side.Use            // by all volumes so far

	pictures        PictureSink // nil unless thumbnails are made
	decodesJPEG2000 bool        // once that changes, a volume is read again

	places func() map[string][]string // see [Cache.places]

	fetchedImages sync.Map // of func() (bool, error), by the path of a browse image's copy
}

// A lister is a sink that takes an inventory.
type lister interface {
	AddLine(inventory.Volume, inventory.Line) error
}

// A visit is one volume on its way to the sink.
type visit struct {
	*volume.Volume
	delivered *Volume
	stamp     volume.Stamp
	turn      *turn
	closed    closedFiles
}

// convertVolume reads a volume, unless the sink holds it as it is now.
func (r *run) convertVolume(ctx context.Context, files *volume.Volume, m *memo, t *turn) (*summary, error) {
	v, settings, err := r.stampVolume(ctx, files, t)
	if err != nil {
		return nil, err
	}
	defer v.FS.Forget()
	v.closed, err = r.findClosed(ctx, v, settings, m)
	if err != nil {
		return nil, err
	}
	delivered, to := v.delivered, r.audience(v)
	isHeld, err := t.ask(func() bool { return r.sink.Holds(delivered) })
	if err == nil && v.stamp.Entries > smallVolume {
		err = t.await()
	}
	// What was found with the check does not serve a run without it, nor the reverse.
	memoStamp := digest(delivered.Stamp, r.checks)
	var done *summary
	if err == nil && isHeld && !v.FS.ReadFailed() {
		done, err = m.replay(memoStamp, to)
	}
	if done == nil && err == nil {
		if r.keeper != nil {
			m.book = v.openRecipes(&m.recipes, digest(settings, r.checks))
			v.FS.Recipes = m.book
		}
		done, err = r.readVolume(ctx, v, m.record(memoStamp, to))
		m.end(done, v.FS.Doubted())
	}
	if err != nil {
		return nil, err
	}
	if delivered.ReadFailed { // The next run may have better luck.
		m.close(false)
	}
	hidden, err := v.ListHidden(to.list)
	if err != nil {
		return nil, err
	}
	done.Totals.Add(hidden)
	delivered.DataSets, delivered.Whole, delivered.Unread = done.DataSets, done.Whole, done.Unread
	return done, t.do(func() error { return r.sink.Done(delivered) })
}

// openRecipes returns nil if there is no cache, or the volume can have no recipes.
func (v visit) openRecipes(file *cacheFile, settings string) *recipe.Book {
	if file.path == "" || v.stamp.Files == nil {
		return nil
	}
	v.stamp.Files.Seal()
	title := recipe.Title{Settings: digest(settings, v.ID, v.stamp.Frame), Stamp: v.delivered.Stamp}
	return recipe.Open(file.path, file.create(), title, v.stamp.Files)
}

// stampVolume also returns a digest of the settings for this volume.
func (r *run) stampVolume(ctx context.Context, v *volume.Volume, t *turn) (_ visit, settings string, err error) {
	if err := v.Survey(ctx); err != nil {
		return visit{}, "", err
	}
	stamp, err := v.Stamp(ctx)
	if err != nil {
		return visit{}, "", err
	}
	v.Given = r.given
	settings = digest(r.settings, v.Name, v.Root, v.Rel, v.Below, r.options.FollowSymlinks, r.decodesJPEG2000)
	files := stamp.Digest
	if r.given != nil {
		files += r.given.Stamp
	}
	delivered := &Volume{
		Name:     v.Name,
		Dir:      v.Root,
		HrefDir:  hrefDir(v),
		Within:   v.Within(),
		Settings: r.settings,
		Stamp:    digest(settings, files),
	}
	delivered.BrowseDir, err = r.browseDir(v)
	return visit{Volume: v, delivered: delivered, stamp: stamp, turn: t}, settings, err
}

func (r *run) audience(v visit) audience {
	report, t := r.reporter(v.Volume), v.turn
	to := audience{report: func(f diag.Finding) { t.tell(func() { report(f) }) }}
	if r.lister != nil {
		listed := inventory.Volume{Name: v.Name, Dir: v.Root}
		to.list = func(line inventory.Line) error {
			return t.do(func() error { return r.lister.AddLine(listed, line) })
		}
	}
	return to
}

// readVolume gives the sink a volume's items and then its collections, and accounts
// for the volume's files.
func (r *run) readVolume(ctx context.Context, v visit, to audience) (*summary, error) {
	delivered := v.delivered
	report := v.FS.Explaining(to.report)
	files, err := v.StartInventory(to.list)
	if err != nil {
		return nil, err
	}
	defer files.Close()

	v.Prefetch()
	done := &summary{}
	var collections []*stac.Collection
	if v.Nameless {
		done.Rejected = 1
		report(diag.Errorf("volume-unidentified", "", 0,
			"nothing in %s is converted, as its description cannot be read", v.Root).
			WithHint("make VOLDESC.CAT readable, and run the command again"))
	} else {
		done.Summary, collections, err = r.readProducts(ctx, v, report)
	}
	if err == nil {
		done.Totals, err = files.Finish(ctx, report)
	}
	if err := cmp.Or(ctx.Err(), r.requireShared(v.Volume), err); err != nil {
		return nil, err
	}
	done.GivenUse = v.GivenUse
	v.FS.ReportFailures(to.report)
	delivered.ReadFailed = v.FS.ReadFailed()
	done.Whole = done.Whole && !delivered.ReadFailed && !v.RowsLacking

	for _, collection := range collections {
		r.publish(v.Volume, v.ID, collection.Links, collection.Assets)
		if err := v.turn.do(func() error { return r.sink.Collection(delivered, collection) }); err != nil {
			return nil, err
		}
	}
	return done, nil
}
