package browse

import (
	"cmp"
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// The places of a product's images, in order. An image of several products stands
// one place after that of a single product with the same declared usage.
const (
	primaryPlace = iota
	overviewPlace
	secondaryPlace
	secondaryOverviewPlace
)

// usages has the usage of each place.
var usages = [...]Usage{Primary, Overview, Secondary, Overview}

type ranked struct {
	*claim
	Image
	place int
}

// arrange gives each image its usage, and chooses the postcard.
func (s *Set) arrange(p Product, claims []claim, report diag.Reporter) []Image {
	all := make([]ranked, len(claims))
	for i := range claims {
		c := &claims[i]
		all[i] = ranked{claim: c, Image: c.asImage(), place: int(bit(c.shared))}
		if c.declared == declaredSecondary || c.declared == unknownUsage {
			all[i].place += secondaryPlace
		}
	}
	slices.SortFunc(all, s.compareImages)

	for i := 1; i < len(all) && all[i].place == primaryPlace; i++ {
		first, rival := all[0], all[i]
		// The files of one label are one image in several formats.
		isOtherImage := rival.label == "" || rival.label != first.label && rival.label != all[i-1].label
		if rival.declared == declaredPrimary && isOtherImage {
			report(diag.Warnf("browse-two-primaries", s.origin(rival.claim), rival.line,
				"%s and %s are both PRIMARY for %s; the second is taken as secondary",
				first.Path, rival.Path, cmp.Or(p.ID, p.Path)).
				WithHint("make all but one SECONDARY"))
		}
		all[i].place = secondaryPlace
	}
	slices.SortStableFunc(all, func(a, b ranked) int { return a.place - b.place })
	hasUnknownUsage := slices.ContainsFunc(all, func(r ranked) bool { return r.declared == unknownUsage })
	if first := all[0]; first.place == secondaryPlace && !hasUnknownUsage {
		report(diag.Warnf("browse-no-primary", s.origin(first.claim), first.line,
			"%s has only SECONDARY browse products; the first stands in as its postcard", cmp.Or(p.ID, p.Path)).
			WithHint("make one of them PRIMARY"))
	}

	images := make([]Image, len(all))
	for i, r := range all {
		images[i] = r.Image
		images[i].Usage = usages[r.place]
	}
	s.choosePostcard(images, report)
	return images
}

// compareImages puts first, within a place, a declared primary, then what a
// browser shows, what is on disk, and what the rules and the name favour.
func (s *Set) compareImages(a, b ranked) int {
	last := func(a, b bool) int { return int(bit(a) - bit(b)) }
	if order := cmp.Or(
		a.place-b.place,
		last(a.declared != declaredPrimary, b.declared != declaredPrimary),
		last(!canShow(a.MediaType), !canShow(b.MediaType)),
		last(!a.OnDisk, !b.OnDisk),
	); order != 0 {
		return order
	}
	return cmp.Or(s.rules.rank(a.Path)-s.rules.rank(b.Path), compareNames(a.Path, b.Path))
}

// choosePostcard moves to the front the first image that a browser shows. One
// that is missing or unreadable is chosen only if all are.
func (s *Set) choosePostcard(images []Image, report diag.Reporter) {
	var present []int
	for i, image := range images {
		if image.OnDisk && canShow(image.MediaType) {
			present = append(present, i)
		}
	}
	chosen := slices.IndexFunc(images, func(i Image) bool { return canShow(i.MediaType) })
	if present != nil {
		chosen = present[0]
	}
	for _, i := range present {
		// An image is not opened if its label gives its size and no other could take its place.
		if len(present) == 1 && images[i].Width > 0 || s.isReadable(&images[i], report) {
			chosen = i
			break
		}
	}
	if chosen < 0 {
		return
	}
	postcard := images[chosen]
	postcard.Postcard = true
	copy(images[1:], images[:chosen])
	images[0] = postcard
}

// isReadable reads an image's header, and takes from it the size that no label gave.
func (s *Set) isReadable(image *Image, report diag.Reporter) bool {
	read := *image
	err := s.recallHeader(&read)
	if err != nil {
		report(diag.Warnf("browse-image-unreadable", image.Path, 0, "the size of the image cannot be read: %v",
			storage.Cause(err)).WithHint("deliver the image again"))
	} else if image.Width == 0 {
		*image = read
	}
	return err == nil
}
