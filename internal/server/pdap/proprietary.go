package pdap

import (
	"context"
	"errors"
	"net/http"
	"strconv"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/access"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

// hasAccess is the column that SHOW_PROPRIETARY adds.
const hasAccess = "HAS_ACCESS"

// judgeProduct returns why a product cannot be downloaded, or nil. A closed picture
// is merely left out, but a product is refused if its data or its label is closed.
func judgeProduct(pass *access.Pass, p *index.Product) error {
	err := pass.Asset(p, "")
	for _, f := range p.Files {
		if err == nil && essential(f.Roles) {
			err = pass.Asset(p, f.Href)
		}
	}
	return err
}

// judge returns why the order cannot be filled, or nil. One closed product refuses it all.
func (o order) judge(ctx context.Context) error {
	if o.pass.IsOpenToAll() {
		return nil
	}
	return o.index.EachProduct(ctx, o.numbers, func(p *index.Product) error {
		return about(p, judgeProduct(o.pass, p))
	})
}

// about has a denial name its product.
func about(p *index.Product, err error) error {
	if denial, isDenial := errors.AsType[*access.Denial](err); isDenial {
		return denial.Of(p.FullID())
	}
	return err
}

// takePass readies an answer that will tell what its visitor may have.
func (a *answer) takePass(r *http.Request) (err error) {
	if a.request.ShowProprietary || a.request.FromForm || a.request.Format == query.HTML {
		a.view.pass, err = a.view.Guard.Pass(r, a.view.index)
	}
	return err
}

// judge returns why the download of a row would be refused, or nil.
func (v *view) judge(s subject) error {
	if s.product == nil {
		return v.pass.DataSet(s.dataSet)
	}
	return judgeProduct(v.pass, s.product)
}

func accessCell(verdict error) cell { return cell{strconv.FormatBool(verdict == nil)} }

// markClosed says on a card that its subject is proprietary, and takes away a download that would be refused.
func (a *answer) markClosed(c *card, s subject) {
	if a.view.pass.IsClosed(s.Description) {
		c.Closed = "Proprietary " + field.Until(s.Opens)
	}
	if c.Closed != "" && s.product == nil {
		c.Closed = "Has products that are proprietary " + field.Until(s.Opens)
	}
	verdict := a.view.judge(s)
	if verdict == nil {
		return
	}
	c.Download = anchor{}
	denial, isDenial := errors.AsType[*access.Denial](verdict)
	switch {
	case !isDenial || denial.Status == http.StatusServiceUnavailable:
		c.Lack = "No download just now"
		return
	case c.Closed == "":
		c.Closed = "Shares a file with a product that is proprietary " + field.Until(denial.Opens)
	}
	if a.Visitor.HasLogins && a.Visitor.Name == "" {
		c.Download = anchor{"Log in", a.Login}
	}
}
