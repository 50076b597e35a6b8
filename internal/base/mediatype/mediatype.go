// Package mediatype tells a file's media type from its name, by the table in
// mappings/kinds.yaml.
package mediatype

import (
	"maps"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/goccy/go-yaml"

	"github.com/pds3stac/pds3stac/mappings"
)

// Unknown is the media type of a file that only its label describes.
const Unknown = "application/octet-stream"

var byExtension = sync.OnceValue(func() map[string]string {
	var kinds struct {
		MediaTypes map[string][]string `yaml:"media_types"`
	}
	text, err := mappings.FS.ReadFile("kinds.yaml")
	if err == nil {
		err = yaml.Unmarshal(text, &kinds)
	}
	if err != nil {
		panic(err) // the file is built in, and the tests read it
	}
	types := map[string]string{}
	for mediaType, extensions := range kinds.MediaTypes {
		for _, extension := range extensions {
			types["."+extension], types["."+strings.ToUpper(extension)] = mediaType, mediaType
		}
	}
	return types
})

// Of returns a file's media type, whatever the letter case of its name. It
// ignores ";1", and what follows an underscore in an extension like .jpeg_small.
func Of(name string) string {
	extension, _, _ := strings.Cut(path.Ext(strings.TrimSuffix(name, ";1")), "_")
	types := byExtension()
	if known, ok := types[extension]; ok {
		return known
	}
	if known, ok := types[strings.ToUpper(extension)]; ok {
		return known
	}
	return Unknown
}

// IsImage reports whether a file is an image in a common format, such as PNG.
func IsImage(name string) bool { return strings.HasPrefix(Of(name), "image/") }

// Extensions returns the known extensions, with their dots, in lower case and in order.
func Extensions() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(byExtension())), func(e string) bool { return e != strings.ToLower(e) })
}
