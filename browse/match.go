package browse

import (
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// For returns a product's images: the postcard, and then the rest in the order
// primary, overviews not declared SECONDARY, secondaries, other overviews. It
// may be called concurrently. Doubts about this product go to report.
func (s *Set) For(p Product, report diag.Reporter) []Image {
	if s == nil || s.claims.count == 0 {
		return nil
	}
	claims := s.gather(p, report)
	if len(claims) == 0 {
		return nil
	}
	return s.arrange(p, claims, report)
}

// gather returns the claims that hold for p, one for each image. Weaker grounds
// count only until the product has an image of its own that a browser shows.
func (s *Set) gather(p Product, report diag.Reporter) []claim {
	names := s.namesOf(p)
	var held []claim
	taken := map[string]bool{} // the images in held
	satisfied := false
	hold := func(c numbered) {
		s.matched.Add(uint32(c.number))
		if taken[c.image] || slices.Contains(p.Files, c.image) || c.image == p.Path {
			return
		}
		if c.size == unmeasured {
			c.image, c.size = s.measure(c.image)
		}
		taken[c.image] = true
		held = append(held, c.claim)
		satisfied = satisfied || !c.shared && canShow(mediaType(c.image))
	}
	var foreign []numbered // of another data set, though the volume holds only p's
	consider := func(c numbered) {
		if c.allows(p.DataSet) {
			hold(c)
		} else if strings.EqualFold(p.DataSet, s.soleDataSet) {
			foreign = append(foreign, c)
		}
	}

	id := filename.Lower(p.ID)
	var sourced, sameID []numbered
	for _, n := range s.numbers(names) {
		c := numbered{s.claims.get(n), n}
		switch name := filename.Lower(c.name); {
		case c.grounds == bySource && (slices.Contains(names, name) || stem(name) == id):
			sourced = append(sourced, c)
		case c.grounds == byID && name == id:
			sameID = append(sameID, c)
		}
	}
	for _, c := range s.withoutRivals(p, sourced) {
		consider(c)
	}
	if !satisfied {
		for _, c := range sameID {
			consider(c)
		}
	}
	if !satisfied {
		for _, n := range s.namedAfter(p, names) {
			c := numbered{s.claims.get(n), n}
			if c.grounds == byName && overlap(s.rules.namesakes(c.image), names) && !s.hasTwin(p, c.image) {
				consider(c)
			}
		}
	}
	if len(held) == 0 && len(foreign) > 0 {
		report(diag.Warnf("browse-data-set", s.origin(&foreign[0].claim), 0,
			"this is a browse product%s, but is taken for %s, as the volume holds only %s",
			ofDataSets(foreign[0].dataSets), p.Path, s.soleDataSet).
			WithHint("correct DATA_SET_ID in the browse label and index"))
		for _, c := range foreign {
			hold(c)
		}
	}
	return held
}

// withoutRivals keeps, of several would-be primaries, those that fit p best. The
// others are of a namesake: their source is p's only once an extension is dropped
// or added, or their folder mirrors another product's.
func (s *Set) withoutRivals(p Product, sourced []numbered) []numbered {
	isRival := func(r numbered) bool { return !r.shared && r.declared != declaredSecondary && r.allows(p.DataSet) }
	first := slices.IndexFunc(sourced, isRival)
	if first < 0 || !slices.ContainsFunc(sourced[first+1:], isRival) {
		return sourced
	}
	misfit := func(r numbered) int64 {
		isNamed := func(file string) bool {
			return filename.Lower(path.Base(file)) == filename.Lower(path.Base(r.name))
		}
		exact := strings.EqualFold(r.name, p.ID) || isNamed(p.Path) || slices.ContainsFunc(p.Files, isNamed)
		return 2*bit(!exact) + bit(s.hasTwin(p, r.image))
	}
	best := misfit(sourced[first])
	for _, r := range sourced[first+1:] {
		if isRival(r) {
			best = min(best, misfit(r))
		}
	}
	return slices.DeleteFunc(sourced, func(r numbered) bool { return isRival(r) && misfit(r) > best })
}

// namesOf returns what p may be called: its id and its files' names, with and without extension.
func (s *Set) namesOf(p Product) []string {
	names := make([]string, 0, 8)
	add := func(name string) {
		name = filename.Lower(name)
		for _, name := range [...]string{name, stem(name)} {
			if name != "" && name != "." && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	add(p.ID)
	for _, file := range append([]string{p.Path}, p.Files...) {
		add(path.Base(file))
		if s.sourcePaths {
			add(file)
		}
	}
	return names
}

// numbers returns the claims stored under any of the keys, in the order in which they were added.
func (s *Set) numbers(keys []string) (numbers []int) {
	for _, key := range keys {
		numbers = slices.AppendSeq(numbers, s.claims.find(key))
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// crowd is more images than a product is thought to have by name alone.
const crowd = 32

// namedAfter returns the claims of images that may be named after p. Of a name
// that recurs all over the volume, only those in folders called like p's count.
func (s *Set) namedAfter(p Product, names []string) []int {
	keys := make([]string, len(names))
	for i, name := range names {
		keys[i] = nameKey("", name)
		count := 0
		for range s.claims.find(keys[i]) {
			count++
			if count > crowd {
				keys[i] = nameKey(p.Path, name)
				break
			}
		}
	}
	return s.numbers(keys)
}

// hasTwin reports whether the image's folder mirrors not p's, but another with
// a product of the same name.
func (s *Set) hasTwin(p Product, image string) bool {
	top, _, deep := strings.Cut(p.Path, "/")
	if !deep {
		return false
	}
	dir, file := path.Split(p.Path)
	tail, _ := path.Split(image)
	if above, below, inner := strings.Cut(filename.Lower(tail), "/browse/"); inner {
		mirror := above + "/" + below
		if mirror == filename.Lower(dir) {
			return false
		}
		if _, ok := s.fsys.Resolve(mirror + file); ok && !s.held.Holds(mirror) {
			return true
		}
	}
	for {
		_, tail, _ = strings.Cut(tail, "/")
		if tail == "" || strings.HasSuffix("/"+filename.Lower(dir), "/"+filename.Lower(tail)) {
			return false
		}
		for _, twin := range [...]string{top + "/" + tail + file, tail + file} {
			if _, ok := s.fsys.Resolve(twin); ok && !s.held.Holds(twin) {
				return true
			}
		}
	}
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(name string) bool { return slices.Contains(b, name) })
}
