package process

import (
	"context"
	"errors"
	"io"
	"net/url"
	"os"
	"path"
	"path/filepath"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/bundle"
	"github.com/pds3stac/pds3stac/internal/storage/remote"
	"github.com/pds3stac/pds3stac/stac"
)

var errNotPlain = errors.New("it is not a plain file")

// inputs give a command the files of one product. Those on a server or in a bundle
// are copied under the paths that they have there, so that a label finds its data.
type inputs struct {
	source  *product
	dir     string // for the copies, absolute
	network *remote.Network
	bundles map[string]*storage.View // by href
}

func newInputs(source *product, dir string) *inputs {
	return &inputs{source, dir, remote.New(0, 0, nil), map[string]*storage.View{}}
}

// provide returns the absolute path that a placeholder stands for.
func (in *inputs) provide(ctx context.Context, placeholder string) (string, error) {
	asset := in.source.assetFor(placeholder)
	if asset.Href == "" {
		return "", refusal{diag.Errorf("process-file-unavailable", "", 0, "the file for %s of %s is not among its assets",
			placeholder, in.source.fullID).WithHint("choose a product that has a data file")}
	}
	if file, isOnDisk := in.source.locate(asset.Href); isOnDisk && !isPacked(asset) {
		return file, in.unavailable(asset, requirePlain(file))
	}
	for _, other := range in.source.readable() {
		if _, err := in.fetch(ctx, other); err != nil {
			return "", err
		}
	}
	return in.fetch(ctx, asset)
}

func isPacked(asset stac.Asset) bool { return asset.Extra.String(field.Member) != "" }

func requirePlain(file string) error {
	info, err := os.Stat(file)
	if err == nil && !info.Mode().IsRegular() {
		return errNotPlain
	}
	return err
}

// nameOf returns the path of an asset in its bundle or on its server.
func nameOf(asset stac.Asset) string {
	if isPacked(asset) {
		return asset.Extra.String(field.Member)
	}
	if address, err := url.Parse(asset.Href); err == nil {
		return address.Path
	}
	return asset.Href
}

// unavailable makes a refusal of a failure to read, and leaves nil as it is.
func (in *inputs) unavailable(asset stac.Asset, cause error) error {
	if cause == nil {
		return nil
	}
	return refusal{diag.Errorf("process-file-unavailable", "", 0, "the file %s of %s cannot be read: %v",
		path.Base(nameOf(asset)), in.source.fullID, storage.Cause(cause)).
		WithHint("ask again later; if the file has moved, the archive must convert again")}
}

// fetch copies a file once, and returns the path of the copy. A failure to write is no refusal.
func (in *inputs) fetch(ctx context.Context, asset stac.Asset) (string, error) {
	local, err := filepath.Localize(path.Clean("/" + nameOf(asset))[1:])
	if err != nil {
		return "", in.unavailable(asset, errors.New("its name is not that of a file"))
	}
	target := filepath.Join(in.dir, local)
	if requirePlain(target) == nil {
		return target, nil
	}
	content, err := in.open(ctx, asset)
	if err != nil {
		return "", in.unavailable(asset, err)
	}
	defer content.Close()
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return "", err
	}
	file, err := os.Create(target)
	if err != nil {
		return "", err
	}
	readErr, writeErr := storage.Save(file, func(w io.Writer) error {
		_, err := storage.Copy(ctx, w, content)
		return err
	})
	if writeErr != nil {
		return "", writeErr
	}
	return target, in.unavailable(asset, readErr)
}

func (in *inputs) open(ctx context.Context, asset stac.Asset) (storage.File, error) {
	if members := in.bundles[asset.Href]; members != nil {
		return members.OpenStored(nameOf(asset))
	}
	t, err := in.target(ctx, asset.Href)
	switch {
	case err != nil:
		return nil, err
	case t.File == "":
		return nil, errNotPlain
	case !isPacked(asset):
		return t.Folder.Storage.Open(ctx, t.Folder.Child(t.File).Name)
	case !bundle.IsBundle(t.File):
		return nil, errors.New("it lies in a file that is no zip, tar, tar.gz or iso")
	}
	b, err := new(bundle.Opener).Open(ctx, t.Folder, t.File)
	if err != nil {
		return nil, err
	}
	in.bundles[asset.Href] = b.Root().View(ctx)
	return in.bundles[asset.Href].OpenStored(nameOf(asset))
}

func (in *inputs) target(ctx context.Context, ref string) (storage.Target, error) {
	file, isOnDisk := in.source.locate(ref)
	if !isOnDisk {
		return in.network.Locate(ctx, ref)
	}
	targets, err := storage.Locate(ctx, storage.Options{}, file)
	if err != nil {
		return storage.Target{}, errors.Unwrap(err) // The path is no concern of the sender's.
	}
	return targets[0], nil
}
