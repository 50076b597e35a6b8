package access

import (
	"cmp"
	"path/filepath"
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/files"
	"github.com/pds3stac/pds3stac/stac"
)

// A Pass judges for one request, on one goroutine. Its methods return nil for what
// may be sent, and a [*Denial] or a failure to read the index for what may not.
type Pass struct {
	guard         *Guard
	survey        *survey
	visitor       Visitor
	now           time.Time // by the clock of the periods
	began         time.Time // by that of the file system
	doubt         error     // why it is not known what is closed, if so
	unlistedDoubt error     // the same, but only for the files that nothing lists
	isPrivileged  bool      // something has passed that not everyone may have
}

// passes is the rule: before a period ends, its products are for the members of its groups.
func (p *Pass) passes(closed *period) bool {
	if closed == nil || !p.now.Before(closed.opens) {
		return true
	}
	isMember := slices.ContainsFunc(closed.groups, func(group string) bool {
		return slices.Contains(p.visitor.Groups, group)
	})
	p.isPrivileged = p.isPrivileged || isMember
	return isMember
}

func (p *Pass) judge(closed *period) error {
	if p.passes(closed) {
		return nil
	}
	return p.visitor.deny(belongs, closed)
}

// IsOpenToAll reports whether there is nothing to judge.
func (p *Pass) IsOpenToAll() bool {
	return p.doubt == nil && p.unlistedDoubt == nil && !p.survey.hasClosed(p.now)
}

// IsClosed reports whether a product, or one in a data set, is in its proprietary period.
func (p *Pass) IsClosed(d *index.Description) bool { return p.now.Before(d.Opens) }

// Item judges the properties of an item, which may be newer than the index.
func (p *Pass) Item(properties stac.Fields) error {
	opens, _ := field.OpensAt(properties)
	return p.judge(&period{opens, properties.Strings(field.ProprietaryGroups)})
}

// DataSet judges the periods of all the products in a data set.
func (p *Pass) DataSet(d *index.DataSet) error {
	for number := d.First; p.IsClosed(&d.Description) && number < d.First+d.Count; number++ {
		if err := p.judge(p.survey.periodOf(number)); err != nil {
			return err
		}
	}
	return p.doubt
}

// Asset judges a product, and what one of its hrefs leads to. The href may be "".
func (p *Pass) Asset(product *index.Product, ref string) error {
	if err := p.judge(&period{product.Opens, product.Groups}); err != nil {
		return err
	}
	if ref == "" {
		return p.doubt
	}
	return p.Reference(product, ref)
}

// Reference judges only what an href of a product leads to. A format file may be open though the product is not.
func (p *Pass) Reference(product *index.Product, ref string) error {
	if p.IsOpenToAll() {
		return nil
	}
	if f := p.guard.files.OpenHref(product.Path, ref); f != nil {
		defer f.Close()
		return p.File(f)
	}
	err := cmp.Or(p.judge(&period{product.Opens, product.Groups}), p.closing(urlKey(ref)), p.doubt)
	if err == nil && href.IsRemote(ref) {
		return p.listing(addressKey(urlPath(ref)))
	}
	return err
}

// File judges a file that an href has led to.
func (p *Pass) File(f *files.File) error { return p.fileAt("", f) }

// fileAt lets a file pass if no closed product has it, and something that the visitor
// may have lists it. address is the path of the URL at which it was asked for, or "".
func (p *Pass) fileAt(address string, f *files.File) error {
	if p.IsOpenToAll() {
		return nil
	}
	err := p.closing(pathKeys(f)...)
	if err == nil {
		err = p.otherNames(f)
	}
	err = cmp.Or(err, p.doubt)
	if err != nil || isDocument(f) {
		return err
	}
	keys := placeKeys(f)
	if address != "" {
		keys = append(keys, addressKey(address))
	}
	return p.listing(keys...)
}

// isDocument reports whether a file is of the kind that a catalogue and its site are made of.
func isDocument(f *files.File) bool {
	return !f.Foreign && filename.HasExt(filepath.Base(f.Real), "json", "geojson", "html", "js", "css", "svg")
}

// closing asks the visitor to pass every claim on some closing keys.
func (p *Pass) closing(keys ...key) error {
	for _, k := range keys {
		for _, c := range p.survey.claimsOn(k) {
			if err := p.judge(c.period); err != nil {
				return err
			}
		}
	}
	return nil
}

// listing asks the visitor to pass one claim on some listing keys. Failing that,
// the file may belong to any closed product, so the visitor must pass them all.
func (p *Pass) listing(keys ...key) error {
	for _, k := range keys {
		if slices.ContainsFunc(p.survey.claimsOn(k), func(c claim) bool { return p.passes(c.period) }) {
			return nil
		}
	}
	for _, closed := range p.survey.unlisted {
		if !p.passes(closed) {
			return p.visitor.deny(mayBelong, closed)
		}
	}
	return p.unlistedDoubt
}

// clockGrain is how far the time of a file may lag behind the clock.
const clockGrain = 2 * time.Second

// otherNames judges a file by its node, which finds a closed file under any name.
func (p *Pass) otherNames(f *files.File) error {
	n, known := nodeOf(f.Info)
	if !known {
		return nil
	}
	// A file that is newer than the survey may be the target of a symbolic link, or have a new hard
	// link. It may also have the node of a closed file that is gone.
	isClaimed := len(p.survey.claimsOn(nodeKey(n))) > 0
	since := n.changed.Add(clockGrain)
	if since.After(p.began) {
		since = p.began
	}
	fresh, err := p.guard.surveyOf(p.survey.index, func(old *part) bool {
		mayMatter := n.links > 1 || isClaimed || (old.isLoose && f.Foreign)
		return mayMatter && len(old.periods) > 0 && old.began.Before(since)
	})
	if err != nil {
		return err
	}
	p.survey = fresh
	return p.closing(nodeKey(n))
}
