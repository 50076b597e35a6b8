package convert

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/bundle"
	"github.com/pds3stac/pds3stac/internal/storage/remote"
	"github.com/pds3stac/pds3stac/stac"
)

// fetchedDir is the folder of a [Cache] that holds what servers have sent.
const fetchedDir = "fetched"

// prepareStorage lets discovery read the cache in the output folder, which is not yet
// ours to write.
func (j *Job) prepareStorage() {
	o := &j.options
	j.network, j.bundles = remote.New(o.Workers, o.Rate, o.Traffic), new(bundle.Opener)
	if o.Output != "" {
		j.bundles.Dir = filepath.Join(o.Output, published.StateDir, "cache")
		j.useCache(Cache{Dir: j.bundles.Dir, ReadOnly: true})
	}
}

// useCache also keeps what discovery has read.
func (j *Job) useCache(cache Cache) {
	if cache.Dir == "" {
		return
	}
	if j.config.HasPeriods() { // Both keep the starts of files, and so all of a small picture.
		if !cache.ReadOnly {
			os.RemoveAll(filepath.Join(cache.Dir, fetchedDir))
			bundle.ClearKept(cache.Dir)
		}
		return
	}
	j.network.UseCache(filepath.Join(cache.Dir, fetchedDir), cache.ReadOnly || cache.Pending != "")
	if !cache.ReadOnly {
		j.bundles.Keep(cmp.Or(cache.Pending, cache.Dir))
	}
}

// requireFiles rejects a product if a request for one of its files has failed. Its item
// would say less than is true, and would replace one that says all.
func requireFiles(v *volume.Volume, assets map[string]stac.Asset) error {
	if !v.FS.IsDistant() {
		return nil
	}
	for _, key := range slices.Sorted(maps.Keys(assets)) {
		if !href.IsRelative(assets[key].Href) {
			continue
		}
		name := href.Unescape(assets[key].Href)
		if failure, failed := v.FS.FailureAt(name); failed {
			return Rejection{diag.Errorf("read-failed", name, 0, "the file cannot be read: %v", failure).
				WithHint(volume.AskAgain)}
		}
	}
	return nil
}

// requireShared ends the run if a request has failed that any item may be the poorer for.
// A volume that has never been read in full is converted without what the server refuses.
func (r *run) requireShared(v *volume.Volume) error {
	_, err := os.Stat(newMemo(r.cache, v).findings.path)
	failure, failed := v.SharedFailure(err == nil)
	if !failed {
		return nil
	}
	return fmt.Errorf("cannot read %s/%s: %w; nothing is changed, and the next run goes on from here",
		v.Root, href.Escape(failure.Name), failure)
}

// browseDir returns the folder in which the sink is to find a volume's browse images.
func (r *run) browseDir(v *volume.Volume) (string, error) {
	if !r.localBrowse || v.IsLocal() {
		return v.Root, nil
	}
	keeper, ok := r.sink.(interface{ TempDir() string })
	if !ok {
		return "", errors.New("browse images on a server or in a bundle need a sink with the method TempDir() string")
	}
	return filepath.Join(keeper.TempDir(), "browse-"+digest(v.Root)), nil
}

// provideBrowse sees to it that an image is in dir, and reports whether it can be read.
// An error is one of writing, since the volume notes those of reading.
func (r *run) provideBrowse(ctx context.Context, v *volume.Volume, dir, name string) (bool, error) {
	if v.IsLocal() {
		return v.FS.CanRead(name), nil
	}
	local, err := filepath.Localize(name)
	if err != nil {
		return false, fmt.Errorf("cannot copy %s: %w", name, err)
	}
	target := filepath.Join(dir, local)
	fetch := func() (bool, error) { return fetchImage(ctx, v, name, target) }
	once, _ := r.fetchedImages.LoadOrStore(target, sync.OnceValues(fetch))
	return once.(func() (bool, error))()
}

func fetchImage(ctx context.Context, v *volume.Volume, name, target string) (bool, error) {
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return false, err
	}
	file, err := os.Create(target)
	if err != nil {
		return false, err
	}
	readErr, writeErr := storage.Save(file, func(w io.Writer) error { return v.FS.CopyTo(ctx, w, name) })
	return readErr == nil, writeErr
}
