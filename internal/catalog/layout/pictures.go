package layout

import (
	"crypto/sha256"
	"encoding/hex"
	"path"
	"strings"
)

// ThumbnailKey is the key, and the role, of the asset that holds a picture we made.
const ThumbnailKey = "thumbnail"

// pictureDigits is the length of a picture's name without its extension.
const pictureDigits = 24

// PictureName names a picture after its content. So two versions of a product never
// compete for a file, and items with the same picture share one.
func PictureName(data []byte, extension string) string {
	digest := sha256.Sum256(data)
	return hex.EncodeToString(digest[:pictureDigits/2]) + extension
}

// PicturePath returns the file of a picture. It lies among the browse copies, and
// comes and goes with its items as they do.
func PicturePath(collection, name string) string {
	return CollectionDir(collection) + pictureFile(name)
}

func pictureFile(name string) string {
	return "/browse/thumbnails/" + name[:min(2, len(name))] + "/" + name
}

// IsPicture reports whether name is a [PicturePath].
func IsPicture(name string) bool {
	base := path.Base(name)
	return len(base) == pictureDigits+len(".jpg") && InBrowse(name) && strings.HasSuffix(name, pictureFile(base))
}
