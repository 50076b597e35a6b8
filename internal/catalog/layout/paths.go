package layout

import (
	"crypto/sha256"
	"encoding/hex"
	"regexp"
	"strings"
)

// Paths count from the catalogue's folder. Those of items and collections are
// part of the released format: published URLs depend on them.
const (
	RootPath       = "catalog.json"
	CollectionsDir = "collections"
	CatalogsDir    = "catalogs"
)

// Format is the version of the published tree.
const Format = 1

// CollectionDir returns the folder of a collection. It keeps a URN readable,
// with a tilde for each colon.
func CollectionDir(id string) string {
	lower, plain := strings.ToLower(id), strings.ReplaceAll(id, ":", "_")
	if lower != id || FileName(plain) != plain {
		return CollectionsDir + "/" + uniqueName(lower, id)
	}
	return CollectionsDir + "/" + strings.ReplaceAll(id, ":", "~")
}

// CollectionPath returns the file of a collection.
func CollectionPath(id string) string { return CollectionDir(id) + "/collection.json" }

// ItemsDir returns the folder that holds all the items of a collection.
func ItemsDir(collection string) string { return CollectionDir(collection) + "/items" }

// ItemPath returns the file of an item, in one of 256 folders.
func ItemPath(collection, id string) string { return ItemPathIn(CollectionDir(collection), id) }

// ItemPathIn is [ItemPath] for one who has the collection's folder already.
func ItemPathIn(collectionDir, id string) string {
	digest := sha256.Sum256([]byte(strings.ToLower(id)))
	return collectionDir + "/items/" + hex.EncodeToString(digest[:1]) + "/" + FileName(id) + ".json"
}

// CopyPath is where the image at name on a volume is copied to.
func CopyPath(collection, volume, name string) string {
	segments := strings.Split(volume+"/"+name, "/")
	for i, segment := range segments {
		segments[i] = FileName(segment)
	}
	return CollectionDir(collection) + "/browse/" + strings.Join(segments, "/")
}

// VersionCopyPath returns where a browse copy lies for the earlier version with that id,
// or with "" for the latest. Two releases of a volume may have different images of one
// name, so each earlier version has a folder of its own. name may be the path for any version.
func VersionCopyPath(name, earlierID string) string {
	if !InBrowse(name) || IsPicture(name) || earlierID == "" && !strings.Contains(name, "/~") {
		return name
	}
	segments := strings.SplitN(name, "/", 4)
	if strings.HasPrefix(segments[3], "~") { // No FileName starts so.
		_, segments[3], _ = strings.Cut(segments[3], "/")
	}
	if earlierID != "" {
		segments[3] = "~" + FileName(earlierID) + "/" + segments[3]
	}
	return strings.Join(segments, "/")
}

// InItems reports whether name lies in a collection's items folder.
func InItems(name string) bool { return isInside(name, "items") }

// InBrowse reports whether name lies in a collection's folder of browse copies.
func InBrowse(name string) bool { return isInside(name, "browse") }

func isInside(name, folder string) bool {
	segments := strings.SplitN(name, "/", 4)
	return len(segments) == 4 && segments[0] == CollectionsDir && segments[2] == folder
}

const maxName = 120

// FileName returns name if every system and web server takes it as it is, and
// else a harmless likeness with a digest to keep it unique.
func FileName(name string) string {
	badLength := name == "" || len(name) > maxName
	dotAtAnEnd := strings.HasPrefix(name, ".") || strings.HasSuffix(name, ".")
	if badLength || dotAtAnEnd || strings.ContainsFunc(name, isUnsafe) || isDevice(name) {
		return uniqueName(name, name)
	}
	return name
}

func uniqueName(likeness, identity string) string {
	likeness = strings.Map(func(r rune) rune {
		if isUnsafe(r) {
			return '_'
		}
		return r
	}, likeness)
	digest := sha256.Sum256([]byte(identity))
	// The digest goes first so that an image keeps its extension.
	return hex.EncodeToString(digest[:6]) + "-" + strings.TrimRight(likeness[max(0, len(likeness)-maxName):], ".")
}

// Slug returns the words of name in lower case, joined by underscores.
func Slug(name string) string {
	separates := func(r rune) bool { return isUnsafe(r) || r == '-' }
	return strings.Join(strings.FieldsFunc(strings.ToLower(name), separates), "_")
}

func isUnsafe(r rune) bool {
	alphanumeric := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9'
	return !alphanumeric && r != '.' && r != '_' && r != '-'
}

// isDevice is true of the names that Windows reserves, whatever their extension.
func isDevice(name string) bool {
	stem, _, _ := strings.Cut(name, ".")
	return len(stem) <= len("COM1") && device.MatchString(stem)
}

var device = regexp.MustCompile(`^(?i:CON|PRN|AUX|NUL|COM\d|LPT\d)$`)
