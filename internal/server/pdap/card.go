package pdap

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

// A card is the row of a product or a data set on a web page.
type card struct {
	Name, Within       anchor
	IsEarlier          bool // A later version has replaced it.
	Postcard           string
	NoPostcard         string // why there is none
	Start, Stop        string
	StandIn            string // what the times are, if they were not observed
	Target, Instrument string
	Download           anchor
	Lack               string // what a download would not hold
	Closed             string // until when it is proprietary
	Fields             []fact
}

type fact struct {
	Name string
	anchor
}

func (a *answer) card(ctx context.Context, s subject) (card, error) {
	c := card{
		NoPostcard: "No postcard",
		Start:      shortTime(s.Start),
		Target:     someOf(s.Words[filter.Target]),
		Instrument: someOf(s.Words[filter.InstrumentName]),
	}
	if stop := shortTime(s.Stop); stop != c.Start {
		c.Stop = stop
	}
	var err error
	if s.product == nil {
		err = a.fillDataSet(ctx, &c, s)
	} else {
		a.fillProduct(&c, s)
	}
	a.markClosed(&c, s)
	for i, value := range a.anchors(a.row(s)) {
		name := a.columns[i].name
		lacksDownload := name == dataReference && c.Download.URL != value.URL
		lacksPostcard := name == iconReference && c.Postcard == ""
		if value.Text != "" && !lacksDownload && !lacksPostcard {
			c.Fields = append(c.Fields, fact{name, value})
		}
	}
	return c, err
}

func (a *answer) fillProduct(c *card, s subject) {
	p := s.product
	properties := a.searchLink(query.ProductMetadata, query.URN, p.FullID())
	c.Name = anchor{p.ID, a.sitePage(sitefile.Product(p.Path), properties)}
	c.Within = anchor{s.dataSet.ID, a.dataSetPage(s.dataSet)}
	if p.TimeSource != "" {
		c.StandIn = "Stand-in date: " + sitefile.StandIn(p.TimeSource)
	}
	c.IsEarlier = p.Deprecated > 0
	a.setPostcard(c, p)
	held := a.view.holding(p)
	c.Lack = held.lack()
	switch {
	case held.data > 0:
		c.Download = anchor{"Download", a.view.download(s)}
	case held.labels > 0:
		c.Download = anchor{"Label only", a.view.download(s)}
	}
}

// sampleSize is how many products of a data set are looked at, for a postcard and for data.
const sampleSize = 20

func (a *answer) fillDataSet(ctx context.Context, c *card, s subject) error {
	d := s.dataSet
	c.Name = anchor{d.Name, a.dataSetPage(d)}
	c.Within = anchor{words.GroupedCount(d.Count-d.Deprecated, "product") + " in " + d.ID,
		a.searchLink(query.Product, query.DataSetID, d.Collection)}
	if d.TimeSource != "" {
		c.StandIn = "Includes stand-in dates"
	}
	sample := make([]int, min(d.Count, sampleSize))
	for i := range sample {
		sample[i] = d.First + i*d.Count/len(sample)
	}
	var held holding
	err := a.view.index.EachProduct(ctx, sample, func(p *index.Product) error {
		a.setPostcard(c, p)
		held.add(a.view.holding(p))
		return nil
	})
	c.Lack = held.lack()
	switch {
	case held.data > 0:
		c.Download = anchor{"Download all", a.view.download(s)}
	case held.labels > 0:
		c.Download = anchor{"Labels only", a.view.download(s)}
	}
	if len(sample) < d.Count && c.Lack != "" {
		c.Lack += fmt.Sprintf(", in a sample of %d products", len(sample))
	}
	return err
}

// setPostcard gives a card the product's postcard, unless it has one.
func (a *answer) setPostcard(c *card, p *index.Product) {
	switch {
	case c.Postcard != "" || p.Thumbnail == "":
	case a.view.locate(p, p.Thumbnail) == absent:
		c.NoPostcard = "Postcard not on this server"
	case a.view.pass.Asset(p, p.Thumbnail) != nil:
		c.NoPostcard = "Postcard withheld"
	default:
		c.Postcard = a.view.address(p.Path, p.Thumbnail)
	}
}

// A holding counts the data files that can be had, the labels that are here, and the data files that are absent.
type holding struct{ data, labels, absent int }

func (v *view) holding(p *index.Product) (h holding) {
	for _, f := range p.Files {
		if !essential(f.Roles) {
			continue
		}
		isData, place := slices.Contains(f.Roles, "data"), v.locate(p, f.Href)
		switch {
		case isData && place == absent:
			h.absent++
		case isData:
			h.data++
		case place == here:
			h.labels++
		}
	}
	return h
}

func (h *holding) add(other holding) {
	*h = holding{h.data + other.data, h.labels + other.labels, h.absent + other.absent}
}

func (h holding) lack() string {
	switch {
	case h.data == 0:
		return "Data not on this server"
	case h.absent > 0:
		return words.Count(h.absent, "data file") + " not on this server"
	}
	return ""
}

// sitePage leads to a page of the site. The site may be missing, or older than the catalogue.
func (a *answer) sitePage(name, otherwise string) string {
	page := a.view.Files.Open(name)
	if page == nil {
		return otherwise
	}
	page.Close()
	return a.Root + href.Escape(name)
}

func (a *answer) dataSetPage(d *index.DataSet) string {
	products := a.searchLink(query.Product, query.DataSetID, d.Collection)
	return a.sitePage(sitefile.Collection(d.Collection, d.Path), products)
}

// searchLink leads to the web page of a search by one parameter.
func (a *answer) searchLink(class query.Class, name, value string) string {
	return "?" + url.Values{
		query.ResourceClass: {string(class)}, query.ReturnType: {string(query.HTML)}, query.Form: {"1"}, name: {value},
	}.Encode()
}

func shortTime(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.DateTime)
}

// someOf joins the first few of a list, and counts the rest.
func someOf(list []string) string {
	const few = 3
	if len(list) <= few+1 {
		return strings.Join(list, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(list[:few], ", "), len(list)-few)
}
