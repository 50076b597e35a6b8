package stacout

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// Paths count from the catalogue's folder. Those of items and collections are
// part of the released format: published URLs depend on them.
const (
	rootPath       = published.RootFile
	collectionsDir = "collections"
	catalogsDir    = "catalogs"

	lockPath    = published.LockFile
	recordsPath = published.StateDir + "/records"
	tempPath    = published.StateDir + "/tmp"
	cachePath   = published.StateDir + "/cache"
)

// collectionDir keeps a URN readable, with a tilde for each colon.
func collectionDir(id string) string {
	lower, plain := strings.ToLower(id), strings.ReplaceAll(id, ":", "_")
	if lower != id || fileName(plain) != plain {
		return collectionsDir + "/" + uniqueName(lower, id)
	}
	return collectionsDir + "/" + strings.ReplaceAll(id, ":", "~")
}

func collectionPath(id string) string { return collectionDir(id) + "/collection.json" }

func itemsDir(collection string) string { return collectionDir(collection) + "/items" }

// itemPath spreads a collection's items over 256 folders.
func itemPath(collection, id string) string {
	digest := sha256.Sum256([]byte(strings.ToLower(id)))
	return itemsDir(collection) + "/" + hex.EncodeToString(digest[:1]) + "/" + fileName(id) + ".json"
}

// copyPath is where the image at name on a volume is copied to.
func copyPath(collection, volume, name string) string {
	segments := strings.Split(volume+"/"+name, "/")
	for i, segment := range segments {
		segments[i] = fileName(segment)
	}
	return collectionDir(collection) + "/browse/" + strings.Join(segments, "/")
}

// isInside reports whether name lies in a collection's items or browse folder.
func isInside(name, folder string) bool {
	segments := strings.SplitN(name, "/", 4)
	return len(segments) == 4 && segments[0] == collectionsDir && segments[2] == folder
}

const maxName = 120

// fileName returns name if every system and web server takes it as it is, and
// else a harmless likeness with a digest to keep it unique.
func fileName(name string) string {
	if name == "" || len(name) > maxName || name[0] == '.' || name[len(name)-1] == '.' ||
		strings.ContainsFunc(name, isUnsafe) || isDevice(name) {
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

func isUnsafe(r rune) bool {
	return !('a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || r == '.' || r == '_' || r == '-')
}

// isDevice reports whether Windows reserves the name, whatever its extension.
func isDevice(name string) bool {
	stem, _, _ := strings.Cut(name, ".")
	switch len(stem) {
	case 3:
		stem = strings.ToUpper(stem)
		return stem == "CON" || stem == "PRN" || stem == "AUX" || stem == "NUL"
	case 4:
		port := strings.ToUpper(stem[:3])
		return (port == "COM" || port == "LPT") && '0' <= stem[3] && stem[3] <= '9'
	}
	return false
}
