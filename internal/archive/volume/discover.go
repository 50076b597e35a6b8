package volume

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/bundle"
	"github.com/pds3stac/pds3stac/internal/storage/remote"
	"github.com/pds3stac/pds3stac/pds3"
)

// Options say how volumes are read.
type Options struct {
	FollowSymlinks bool   // also those that leave the volume
	Workers        int    // as for parallel.Map
	Skip           string // a folder that is never read: the output

	// Network reaches the servers. If it is nil, there is one that keeps nothing.
	Network *remote.Network
	// Opener opens the bundles. If it is nil, there is one that keeps nothing.
	Opener *bundle.Opener
	// SurveyLater leaves it to the caller to call [Volume.Survey] before it reads a volume.
	SurveyLater bool
}

// Discover returns the volumes that paths name, hold or lie in, ordered by
// root. No file is selected twice, however the paths overlap. It reads the
// volumes' descriptions, but no product label. The context also governs all
// later reading of the volumes.
func Discover(ctx context.Context, paths []string, o Options, report diag.Reporter) ([]*Volume, error) {
	d := newDiscovery(o, report)
	targets := make([]storage.Target, len(paths))
	for i, path := range paths {
		var err error
		targets[i], err = d.locate(ctx, path)
		if err != nil {
			return nil, err
		}
	}
	return d.discover(ctx, targets)
}

// A target is one PATH.
type target struct {
	storage.Target
	real     storage.Place // Folder with its links resolved
	location string        // of real
}

func (d *discovery) discover(ctx context.Context, paths []storage.Target) ([]*Volume, error) {
	var targets []target
	for _, path := range paths {
		real := path.Folder.Real()
		targets = append(targets, target{path, real, real.Location()})
	}
	// A folder comes before all that it holds.
	slices.SortFunc(targets, func(a, b target) int {
		return cmp.Or(cmp.Compare(a.location, b.location), cmp.Compare(a.File, b.File),
			cmp.Compare(a.Folder.Name, b.Folder.Name))
	})
	for _, t := range targets {
		d.add(ctx, t)
	}
	var volumes []*Volume
	for _, v := range d.byRoot {
		if v.mark != unmarked || len(v.nested) == 0 || v.holdsFiles() {
			volumes = append(volumes, v)
		}
	}
	slices.SortFunc(volumes, func(a, b *Volume) int { return strings.Compare(a.Root, b.Root) })
	if len(volumes) == 1 && len(targets) == 1 && bundle.Of(targets[0].Folder) != nil {
		volumes[0].Rel = "" // A bundle of one volume stands for its root, however deep that lies.
	}
	if d.failure != nil {
		return nil, d.failure
	}
	return volumes, d.prepare(ctx, volumes)
}

// prepare reads the volumes' descriptions, many at a time, since each may take a request.
func (d *discovery) prepare(ctx context.Context, volumes []*Volume) error {
	describe := func(v *Volume) (findings []diag.Finding, err error) {
		v.describe(v.FS.Explaining(func(f diag.Finding) { findings = append(findings, f) }))
		err = v.glance(ctx)
		if err == nil && !d.SurveyLater {
			err = v.Survey(ctx)
		}
		return findings, err
	}
	err := parallel.MapBatched(ctx, d.Workers, 1, slices.Values(volumes), describe, func(findings []diag.Finding) error {
		reportAll(d.report, findings)
		return nil
	})
	return cmp.Or(err, ctx.Err())
}

type discovery struct {
	Options
	report  diag.Reporter
	byRoot  map[string]*Volume        // by real location
	roots   map[string]*storage.Place // what rootAbove gave for a location
	bundles map[string]*bundle.Bundle // by real location
	failure error                     // of a request that would have told where a volume starts
}

func newDiscovery(o Options, report diag.Reporter) *discovery {
	if o.Network == nil {
		o.Network = remote.New(o.Workers, 0, nil)
	}
	o.Opener = cmp.Or(o.Opener, new(bundle.Opener))
	return &discovery{
		Options: o, report: report,
		byRoot: map[string]*Volume{}, roots: map[string]*storage.Place{}, bundles: map[string]*bundle.Bundle{},
	}
}

func (d *discovery) add(ctx context.Context, t target) {
	v, dir := d.owner(t)
	if v == nil {
		v, dir = d.volumeAround(ctx, t)
	}
	v.FS.Admit(filename.Join(dir, t.File))
	dir, _ = v.FS.RealFolder(dir)
	if len(v.folders)+len(v.files) == 0 {
		v.Below = dir
	}
	for !filename.Within(dir, v.Below) {
		v.Below = filename.Dir(v.Below)
	}
	if t.File != "" {
		v.files = append(v.files, filename.Join(dir, t.File))
	} else {
		d.selectFolder(ctx, v, dir, "")
	}
}

// owner returns the volume that already has the target's folder selected, if
// there is one, and the path of that folder in it.
func (d *discovery) owner(t target) (*Volume, string) {
	for root := t.real; ; root = root.Parent() {
		v, dir := d.byRoot[root.Location()], pathBelow(root.Name, t.real.Name)
		if v != nil && withinAny(dir, v.folders) && !filename.Hidden(dir) {
			return v, dir
		}
		if root.Name == "" {
			return nil, ""
		}
	}
}

// volumeAround returns the volume that the target's folder lies in, and the path
// of that folder in it. A folder that lies in none is a volume itself.
func (d *discovery) volumeAround(ctx context.Context, t target) (*Volume, string) {
	if !mayLieInVolume(ctx, t.Target) {
		return d.volume(ctx, t.Folder, ""), ""
	}
	for _, folder := range []storage.Place{t.Folder, t.real} { // it may be a link into a volume
		if root := d.rootAbove(ctx, folder); root != nil {
			return d.volume(ctx, *root, ""), pathBelow(root.Name, folder.Name)
		}
	}
	return d.volume(ctx, t.Folder, ""), ""
}

// pathBelow returns the path from dir down to a name within it.
func pathBelow(dir, name string) string { return strings.TrimPrefix(name[len(dir):], "/") }

// rootAbove returns the nearest place at or above folder that is surely a volume,
// else the nearest that is likely one, else nil.
func (d *discovery) rootAbove(ctx context.Context, folder storage.Place) *storage.Place {
	root, known := d.roots[folder.Location()]
	if known {
		return root
	}
	// A stray index far above, as in a folder of downloads, proves nothing.
	indexCounts := true
	for at := folder; ; at = at.Parent() {
		files := at.View(ctx)
		probeRoot(files, "")
		m := markOf(files, files.List(""), at.Base())
		for _, failure := range files.Failures() {
			if !failure.Lasting && m != described {
				d.failure = UnreadableError{at.Child(failure.Name).Location(), failure}
			}
		}
		likely := m == furnished || m == bareIndex && indexCounts
		if m >= indexed || likely && root == nil {
			root = new(at)
		}
		if m >= indexed || at.Name == "" {
			break
		}
		indexCounts = isStandard(at.Base())
	}
	d.roots[folder.Location()] = root
	return root
}

// volume returns the one volume that has a root. within is the PATH that was searched to
// find it, or "" if that is the root itself.
func (d *discovery) volume(ctx context.Context, root storage.Place, within string) *Volume {
	key := root.Real().Location()
	v := d.byRoot[key]
	if v == nil {
		v = &Volume{Root: root.Location(), Name: root.Base(), Folder: root.Base(), place: root, workers: d.Workers}
		v.within = cmp.Or(within, v.Root)
		if bundle.Of(root) != nil && root.Name == "" { // It is as if it were unpacked into a folder of its name.
			v.Root = root.Child(v.Folder).Location()
		}
		v.FS = &FS{View: root.View(ctx), owns: v.owns}
		v.Labels = pds3.NewLoader(v.FS)
		probeRoot(v.FS.View, "")
		v.mark = markOf(v.FS.View, v.FS.List(""), v.Folder)
		d.byRoot[key] = v
	}
	return v
}

// selectFolder adds a folder to the selection, and the volumes under it to the
// discovery. Rel is the path from the PATH given to that folder.
func (d *discovery) selectFolder(ctx context.Context, v *Volume, dir, rel string) {
	if v.selectsFolder(dir) {
		return
	}
	v.folders = slices.DeleteFunc(v.folders, func(selected string) bool { return filename.Within(selected, dir) })
	v.folders = append(v.folders, dir)
	if dir == "" {
		v.Whole, v.Rel, v.Below = true, rel, ""
	}
	mayHoldVolumes := func(sub string) bool {
		_, base := filename.Split(sub)
		return v.mark != described || !isStandard(base) // This spares a walk of the whole volume.
	}
	enter := func(sub string) bool {
		if !mayHoldVolumes(sub) {
			return false
		}
		if v.mark == unmarked {
			probeRoot(v.FS.View, sub)
		}
		if !v.isOtherVolume(sub) {
			return true
		}
		v.nested = append(v.nested, sub)
		d.selectFolder(ctx, d.volume(ctx, v.place.Child(sub), v.within), "", filename.Join(rel, pathBelow(dir, sub)))
		return false
	}
	for l := range v.FS.Walk(dir, enter) {
		v.FS.Preload(l.Subfolders(), mayHoldVolumes, 1)
		d.addBundles(ctx, v, l, filename.Join(rel, pathBelow(dir, l.Dir)))
	}
}

// isOtherVolume reports whether a folder of v is a volume of its own. The signs
// must be surer if v is itself a volume, or if the folder is in DATA or the like.
func (v *Volume) isOtherVolume(dir string) bool {
	_, base := filename.Split(dir)
	listing := v.FS.List(dir)
	inOpenZone := zoneOf(dir) == openZone
	switch markOf(v.FS.View, listing, base) {
	case described:
		return true
	case indexed:
		return inOpenZone || v.mark == unmarked
	case furnished:
		return inOpenZone && v.mark < indexed || v.mark == unmarked
	case bareIndex:
		return inOpenZone && v.mark < indexed
	}
	return inOpenZone && v.mark == unmarked && v.holdsIndex(listing)
}

// holdsFiles reports whether a folder of volumes has anything to read or to
// report outside them.
func (v *Volume) holdsFiles() bool {
	for l := range v.FS.Walk("", func(dir string) bool { return !v.inNested(dir) }) {
		for _, e := range l.Entries {
			if e.IsFile() && !filename.Hidden(e.Name) && !v.inNested(filename.Join(l.Dir, e.Name)) {
				return true
			}
		}
		if len(faultsOf(l)) > 0 {
			return true
		}
	}
	return len(v.files) > 0
}
