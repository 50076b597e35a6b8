package access

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/files"
	"github.com/pds3stac/pds3stac/stac"
)

// A Pass judges for one request, on one goroutine. Its methods return nil for what
// may be sent, and a [*Denial] or a failure to read the index for what may not.
type Pass struct {
	guard        *Guard
	ctx          context.Context
	survey       *survey
	visitor      Visitor
	now          time.Time // by the clock of the periods
	began        time.Time // by that of the file system
	doubt        error     // why it is not known what is closed, if so
	strayDoubt   error     // the same, but only for the files that no product names
	isPrivileged bool      // something has passed that not everyone may have
}

// judge is the rule: before a period ends, its products are for the members of its groups.
func (p *Pass) judge(closed *period) error {
	if closed == nil || !p.now.Before(closed.opens) {
		return nil
	}
	isMember := func(group string) bool { return slices.Contains(p.visitor.Groups, group) }
	if !slices.ContainsFunc(closed.groups, isMember) {
		return p.visitor.deny(closed)
	}
	p.isPrivileged = true
	return nil
}

// claimsOn judges by every period that claims one of some keys.
func (p *Pass) claimsOn(keys []key) error {
	for _, k := range keys {
		for _, c := range p.survey.claimsOn(k) {
			if err := p.judge(c.period); err != nil {
				return err
			}
		}
	}
	return nil
}

// IsOpenToAll reports whether there is nothing to judge.
func (p *Pass) IsOpenToAll() bool { return p.doubt == nil && !p.survey.hasClosed(p.now) }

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

// Asset judges what an href of a product leads to. With no href, it judges the product's own period.
func (p *Pass) Asset(product *index.Product, ref string) error {
	if err := p.judge(&period{product.Opens, product.Groups}); err != nil || p.IsOpenToAll() {
		return err
	}
	if ref == "" {
		return p.doubt
	}
	f := p.guard.files.OpenHref(product.Path, ref)
	if f == nil {
		return cmp.Or(p.claimsOn([]key{urlKey(named, ref)}), p.doubt)
	}
	defer f.Close()
	return p.NamedFile(f)
}

// Reference judges a request for the address of one of a product's files. That differs
// from [Pass.Asset] for a format file, which may be open though the product is not.
func (p *Pass) Reference(product *index.Product, ref string) error {
	if p.IsOpenToAll() {
		return nil
	}
	f := p.guard.files.OpenHref(product.Path, ref)
	if f == nil {
		return p.Asset(product, ref)
	}
	defer f.Close()
	return p.file(f)
}

// NamedFile judges a file that a product names, once that product has passed.
func (p *Pass) NamedFile(f *files.File) error {
	if p.IsOpenToAll() {
		return nil
	}
	return cmp.Or(p.tied(named, f), p.doubt)
}

// file judges a file that was asked for by its path.
func (p *Pass) file(f *files.File) error {
	if p.strayDoubt != nil {
		return p.unlessNamed(f, p.strayDoubt)
	}
	if p.IsOpenToAll() {
		return nil
	}
	if err := p.tied(named, f); err != nil {
		return err
	}
	err := p.claimsOn(nameKeys(f))
	if err == nil {
		err = p.tied(kindred, f)
	}
	if _, isDenied := errors.AsType[*Denial](err); isDenied {
		err = p.unlessNamed(f, err)
	}
	return cmp.Or(err, p.doubt)
}

// clockGrain is how far the time of a file may lag behind the clock.
const clockGrain = 2 * time.Second

// tied judges a file by its paths, and then by its node, which finds the other names of a closed file.
func (p *Pass) tied(t tie, f *files.File) error {
	if err := p.claimsOn(pathKeys(t, f)); err != nil || len(p.survey.parts) == 0 {
		return err
	}
	n, known := nodeOf(f.Info)
	if !known {
		return nil
	}
	// A file that is newer than the survey may be the target of a symbolic link, or have a new hard
	// link. It may also have the node of a closed file that is gone.
	isClaimed := len(p.survey.claimsOn(nodeKey(t, n))) > 0
	since := n.changed.Add(clockGrain)
	if since.After(p.began) {
		since = p.began
	}
	fresh, err := p.guard.surveyOf(p.survey.index, func(old *part) bool {
		mayMatter := n.links > 1 || isClaimed || (old.isLoose && f.Foreign)
		return mayMatter && old.began.Before(since)
	})
	if err != nil {
		return err
	}
	p.survey = fresh
	return p.claimsOn([]key{nodeKey(t, n)})
}

var errNamed = errors.New("a product names the file")

// unlessNamed lifts a denial if the file is an asset of a product that the visitor may have.
func (p *Pass) unlessNamed(f *files.File, denial error) error {
	x := p.survey.index
	names := []string{filter.Fold(filepath.Base(f.Asked)), filter.Fold(filepath.Base(f.Real))}
	found, err := x.Search(p.ctx, &filter.Words{Topic: filter.FileName, Patterns: names})
	if err != nil {
		return err
	}
	found = slices.DeleteFunc(found, func(number int) bool { return p.judge(p.survey.periodOf(number)) != nil })
	err = x.EachProduct(p.ctx, found, func(product *index.Product) error {
		if slices.ContainsFunc(product.Files, func(a index.File) bool { return p.leadsTo(product, a.Href, f) }) {
			return errNamed
		}
		return nil
	})
	if err == errNamed {
		return nil
	}
	return cmp.Or(err, denial)
}

func (p *Pass) leadsTo(product *index.Product, ref string, f *files.File) bool {
	if _, isRelative := published.Resolve(product.Path, ref); !isRelative {
		return tailKey(named, urlPath(ref)) == tailKey(named, filepath.ToSlash(f.Real))
	}
	asset := p.guard.files.OpenHref(product.Path, ref)
	if asset == nil {
		return false
	}
	defer asset.Close()
	return os.SameFile(asset.Info, f.Info)
}
