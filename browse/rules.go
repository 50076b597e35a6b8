package browse

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/goccy/go-yaml"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/mappings"
)

// Rules say where browse images are kept and how they are named. A nil field
// takes its built-in value, so the zero Rules suit most volumes. Letter case
// is ignored throughout. In Folders, Extras and Indexes, which are paths from
// the volume's root, * is any text within one name and ** any number of
// folders; in Prefer and Avoid, * is any text.
type Rules struct {
	// Folders hold browse products.
	Folders []string `yaml:"folders"`
	// Extras are folders of other material, among which there may be pictures.
	Extras []string `yaml:"extras"`
	// Indexes are the labels of browse indexes.
	Indexes []string `yaml:"indexes"`
	// Prefixes may stand before a product's name in the name of its image.
	Prefixes []string `yaml:"prefixes"`
	// Suffixes may follow a product's name in the name of its image.
	Suffixes []string `yaml:"suffixes"`
	// Variants map an ending of an image's name to that of its product's.
	Variants map[string]string `yaml:"variants"`
	// Prefer has patterns for the paths of the images to put first, in order.
	Prefer []string `yaml:"prefer"`
	// Avoid has patterns for the paths of the images to put last, in order.
	Avoid []string `yaml:"avoid"`
}

var builtInRules = sync.OnceValues(func() (all Rules, err error) {
	text, err := mappings.FS.ReadFile("browse.yaml")
	if err == nil {
		err = yaml.UnmarshalWithOptions(text, &all, yaml.Strict())
	}
	return all, err
})

// completed fills in the built-in values and puts everything in lower case.
func (r Rules) completed() (Rules, error) {
	all, err := builtInRules()
	if err != nil {
		return all, fmt.Errorf("built-in browse rules: %w", err)
	}
	for list, given := range map[*[]string][]string{
		&all.Folders: r.Folders, &all.Extras: r.Extras, &all.Indexes: r.Indexes,
		&all.Prefixes: r.Prefixes, &all.Suffixes: r.Suffixes, &all.Prefer: r.Prefer, &all.Avoid: r.Avoid,
	} {
		if given != nil {
			*list = given
		}
		*list = slices.Clone(*list)
		for i, text := range *list {
			(*list)[i] = strings.ToLower(text)
		}
	}
	if r.Variants == nil {
		r.Variants = all.Variants
	}
	all.Variants = map[string]string{}
	for _, ending := range slices.Sorted(maps.Keys(r.Variants)) {
		all.Variants[strings.ToLower(ending)] = strings.ToLower(r.Variants[ending])
	}
	return all, nil
}

// namesakes returns the names of the products that an image may be named after.
func (r Rules) namesakes(image string) []string {
	name := filename.Lower(path.Base(image))
	name = filename.Plain(name)
	names := []string{strings.TrimSuffix(name, path.Ext(name))}
	add := func(name string, ok bool) {
		if ok && name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	for i := 0; i < len(names); i++ {
		for _, prefix := range r.Prefixes {
			add(strings.CutPrefix(names[i], prefix))
		}
		for _, suffix := range r.Suffixes {
			add(strings.CutSuffix(names[i], suffix))
		}
	}
	for _, name := range slices.Clone(names) {
		for ending, replacement := range r.Variants {
			if start, ok := strings.CutSuffix(name, ending); ok {
				add(start+replacement, true)
			}
		}
	}
	return names
}

// rank is lower for an image whose name makes it a better postcard.
func (r Rules) rank(image string) int {
	image = filename.Unversioned(image)
	fits := func(pattern string) bool { return glob.Match(pattern, image) }
	preferred := slices.IndexFunc(r.Prefer, fits)
	if preferred < 0 {
		preferred = len(r.Prefer)
	}
	return (slices.IndexFunc(r.Avoid, fits)+1)*(len(r.Prefer)+1) + preferred
}

// stem removes a file name's extension. The end of V1.0 or of A.001 is part of
// an id, and stays.
func stem(name string) string {
	ext := path.Ext(name)
	if len(ext) < 2 || len(ext) == len(name) {
		return name
	}
	if initial := ext[1] | 0x20; initial < 'a' || initial > 'z' || len(ext) > 4 && mediaType(name) == "" {
		return name
	}
	return name[:len(name)-len(ext)]
}

// compareNames orders paths by file name, a name before its longer forms.
func compareNames(a, b string) int {
	return cmp.Or(strings.Compare(stem(filename.Lower(path.Base(a))), stem(filename.Lower(path.Base(b)))),
		strings.Compare(filename.Lower(a), filename.Lower(b)), strings.Compare(a, b))
}
