package store

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/stac"
)

// A share says which of an archive's parts a catalogue holds. A root lists them as
// "K/N" for as long as some are lacking. The zero share is of a root with no list.
type share struct {
	of   int
	held map[int]bool
}

func shareOf(root *stac.Catalog) share {
	s := share{held: map[int]bool{}}
	for _, text := range root.Extra.Strings(field.Parts) {
		var part int
		if _, err := fmt.Sscanf(text, "%d/%d", &part, &s.of); err == nil {
			s.held[part] = true
		}
	}
	return s
}

func (f *folder) share() share {
	var root stac.Catalog
	f.readJSON(layout.RootPath, &root) // With no root, there is no share.
	return shareOf(&root)
}

func (s share) lacking() int { return s.of - len(s.held) }

// names returns the list for a root.
func (s share) names() (names []string) {
	if s.lacking() <= 0 {
		return nil
	}
	for _, part := range slices.Sorted(maps.Keys(s.held)) {
		names = append(names, fmt.Sprintf("%d/%d", part, s.of))
	}
	return names
}

// withParts returns a copy of root with that list of parts, which may be nil.
func withParts(root *stac.Catalog, names []string) *stac.Catalog {
	marked := *root
	marked.Extra = stac.Fields{}
	maps.Copy(marked.Extra, root.Extra)
	delete(marked.Extra, field.Parts)
	if names != nil {
		marked.Extra[field.Parts] = names
	}
	return &marked
}

// takeParts takes the list of parts out of the draft of a root. It returns the draft,
// and the list for the folder once it has those parts beside its own.
func (f *folder) takeParts(root *stac.Catalog) (*stac.Catalog, []string) {
	added, before := shareOf(root), f.share()
	wasWhole := before.of == 0 && f.exists(layout.RootPath)
	if wasWhole {
		added = share{}
	}
	if before.of == added.of {
		maps.Copy(added.held, before.held)
	}
	return withParts(root, nil), added.names()
}

// joinShares returns what the catalogues to be merged hold together. It fails if
// they are parts of different divisions or, unless partial is set, if some are lacking.
func joinShares(parts []string, partial bool) (share, error) {
	joined, first := share{held: map[int]bool{}}, ""
	unmarked := 0 // An earlier release wrote no list, so each of these may be any part.
	for _, name := range parts {
		part := folder{dir: name}
		s := part.share()
		switch {
		case s.of == 0:
			unmarked++
		case joined.of == 0:
			joined, first = s, name
		case s.of == joined.of:
			maps.Copy(joined.held, s.held)
		case partial:
			return share{}, nil
		default:
			return share{}, fmt.Errorf("%s is a part of %d and %s a part of %d, so volumes may be in neither; "+
				"convert all parts with the same N, or give --partial", first, joined.of, name, s.of)
		}
	}
	if joined.lacking() <= unmarked {
		return share{}, nil
	}
	if !partial {
		return share{}, fmt.Errorf("the merge lacks part %s; name every part, or give --partial", joined.listLacking())
	}
	return joined, nil
}

// maxListed bounds the work that a damaged root can ask for.
const maxListed = 1 << 20

// listLacking names the parts that are not held.
func (s share) listLacking() string {
	var names []string
	for part := 1; part <= min(s.of, maxListed); part++ {
		if !s.held[part] {
			names = append(names, fmt.Sprintf("%d/%d", part, s.of))
		}
	}
	return someOf(names)
}
