package browse

import (
	"bufio"
	"errors"
	"image"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"io/fs"
	"strings"

	"golang.org/x/image/bmp"
	"golang.org/x/image/webp"

	"github.com/pds3stac/pds3stac/internal/base/mediatype"
)

// mediaType returns "" for a file that is no picture or plot, going by its name.
func mediaType(name string) string {
	if kind := mediatype.Of(name); strings.HasPrefix(kind, "image/") || kind == mediatype.PDF ||
		kind == "application/postscript" {
		return kind
	}
	return ""
}

// showable are the formats that every browser shows.
var showable = map[string]struct {
	magic  string
	config func(io.Reader) (image.Config, error)
}{
	mediatype.PNG:  {"\x89PNG", png.DecodeConfig},
	mediatype.JPEG: {"\xff\xd8", jpeg.DecodeConfig},
	"image/gif":    {"GIF8", gif.DecodeConfig},
	"image/webp":   {"RIFF", webp.DecodeConfig},
	"image/bmp":    {"BM", bmp.DecodeConfig},
}

func canShow(mediaType string) bool {
	_, ok := showable[mediaType]
	return ok
}

// readHeader sets the image's size in pixels and its media type from its first bytes.
func (i *Image) readHeader(fsys fs.FS) error {
	file, err := fsys.Open(i.Path)
	if err != nil {
		return err
	}
	defer file.Close()
	r := bufio.NewReaderSize(file, 1024)
	for mediaType, format := range showable {
		if start, _ := r.Peek(len(format.magic)); string(start) == format.magic {
			config, err := format.config(r)
			if _, rare := errors.AsType[jpeg.UnsupportedError](err); rare {
				err = nil // a sound file, whose size stays unknown
			}
			if err == nil {
				i.MediaType, i.Width, i.Height = mediaType, config.Width, config.Height
			}
			return err
		}
	}
	return errors.New("it does not start as an image does")
}
