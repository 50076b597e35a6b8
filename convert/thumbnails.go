package convert

import (
	"cmp"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/picture"
	"github.com/pds3stac/pds3stac/internal/archive/raster"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/base/version"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/stac"
)

// A PictureSink is a [Sink] that keeps the pictures which Options.Thumbnails makes.
// A picture's name is a file name that follows from its content. Both methods are
// called from several goroutines at once, and return an absolute URL.
type PictureSink interface {
	// KeepPicture takes a picture for an asset of a collection or of one of its items.
	KeepPicture(collection, name string, data []byte) (href string, err error)
	// FindPicture reports whether the sink still has a picture that it once took,
	// so that it need not be made again.
	FindPicture(collection, name string) (href string, ok bool)
}

// An illustrator gives the items of one volume, and then its collections, their thumbnails.
// A nil one does nothing.
type illustrator struct {
	volume  *volume.Volume
	reading *pipeline.Reading
	files   raster.Files
	sink    PictureSink
	known   *digestCache // of each source, a madePicture in JSON

	mu     sync.Mutex
	covers map[string]cover // by collection
}

// A madePicture is what is remembered of a picture. The zero value says that a source gives none.
type madePicture struct {
	Name, MediaType, Title string
	Size                   int64
	IsPlot                 bool
}

func newIllustrator(v *volume.Volume, reading *pipeline.Reading, sink PictureSink, at site) *illustrator {
	if sink == nil {
		return nil
	}
	files := raster.Files{FS: v.FS, Labels: v.Labels}
	if v.IsLocal() {
		files.Dir = v.Root
	}
	known := at.digests("pictures")
	return &illustrator{volume: v, reading: reading, files: files, sink: sink, known: known, covers: map[string]cover{}}
}

func (i *illustrator) close() {
	if i != nil {
		i.known.close()
	}
}

// illustrate gives an item a thumbnail if it needs one. It returns what the item has
// to offer to its collection.
func (i *illustrator) illustrate(
	ctx context.Context, p *volume.Product, item *stac.Item, cleared clearance,
) (cover, error) {
	if i == nil || cleared.showsNothing() {
		return cover{}, nil
	}
	images := cleared.openImages(i.reading.Images(p))
	postcard, isSmall, hasPostcard := picture.Postcard(images)
	sources := []picture.Source{postcard}
	switch _, isConfigured := item.Assets[layout.ThumbnailKey]; {
	case isConfigured:
		return cover{}, nil
	case isSmall:
		size, _ := i.volume.FS.Size(postcard.Files[0])
		return cover{href: postcard.Files[0], title: postcard.Title, size: size, isPostcard: true}, nil
	case !hasPostcard:
		sources = picture.Sources(i.volume.Labels, p, images)
	}

	hasWarned := false
	for _, source := range sources {
		asset, err := i.thumbnail(ctx, item.Collection, source)
		finding, isFinding := errors.AsType[diag.Finding](err)
		switch {
		case err == nil:
			item.Assets[layout.ThumbnailKey] = asset
			offered := coverOf(asset)
			offered.inDoubt = hasWarned
			return offered, nil
		case errors.Is(err, picture.ErrNone):
		case !isFinding || ctx.Err() != nil:
			return cover{}, cmp.Or(ctx.Err(), err)
		case finding.Severity == diag.Error:
			return cover{}, Rejection{finding}
		case !hasWarned:
			hasWarned = true
			p.Report(finding)
		}
	}
	return cover{inDoubt: hasWarned}, nil
}

// thumbnail returns the asset of a source's picture, which it makes unless the sink has it.
func (i *illustrator) thumbnail(ctx context.Context, collection string, source picture.Source) (stac.Asset, error) {
	var made madePicture
	var href string
	makeNow := func() (remembered string, err error) {
		made, href, err = i.make(ctx, collection, source)
		text, _ := json.Marshal(made)
		return hex.EncodeToString(text), err
	}
	token, ok := i.tokenOf(source)
	if !ok {
		_, err := makeNow()
		return made.asset(href, source, err)
	}
	remembered, err := i.known.get(token, "", makeNow)
	if err != nil || href != "" {
		return made.asset(href, source, err)
	}
	text, _ := hex.DecodeString(remembered)
	isKnown := json.Unmarshal(text, &made) == nil
	if isKnown && made.Name != "" {
		href, isKnown = i.sink.FindPicture(collection, made.Name)
	}
	if !isKnown {
		_, err = makeNow()
	}
	return made.asset(href, source, err)
}

// tokenOf returns a text that changes whenever the picture of a source might.
func (i *illustrator) tokenOf(source picture.Source) (string, bool) {
	var label []byte
	if source.Label != nil {
		label, _ = json.Marshal(source.Label.Object) // with its format files
	}
	tokens := []string{version.Build(), string(label)}
	for _, name := range source.Files {
		info, err := i.volume.FS.Describe(name)
		if err != nil {
			return "", false
		}
		tokens = append(tokens, name, info.Token())
	}
	return strings.Join(tokens, "\n"), len(source.Files) > 0
}

func (i *illustrator) make(ctx context.Context, collection string, source picture.Source) (madePicture, string, error) {
	p, err := source.Make(ctx, i.files)
	if errors.Is(err, picture.ErrNone) {
		return madePicture{}, "", nil
	}
	if err != nil {
		return madePicture{}, "", err
	}
	extension := ".png"
	if p.MediaType == mediatype.JPEG {
		extension = ".jpg"
	}
	made := madePicture{layout.PictureName(p.Data, extension), p.MediaType, p.Title, int64(len(p.Data)), p.IsPlot}
	href, err := i.sink.KeepPicture(collection, made.Name, p.Data)
	return made, href, err
}

func (m madePicture) asset(href string, source picture.Source, err error) (stac.Asset, error) {
	if err != nil || m.Name == "" {
		return stac.Asset{}, cmp.Or(err, picture.ErrNone)
	}
	kind := "overview"
	if m.IsPlot {
		kind = "graphic" // Viewers draw an overview on the map.
	}
	return stac.Asset{
		Href: href, Type: m.MediaType, Title: cmp.Or(source.Title, m.Title), Roles: []string{layout.ThumbnailKey, kind},
		Extra: stac.Fields{field.FileSize: m.Size},
	}, nil
}
