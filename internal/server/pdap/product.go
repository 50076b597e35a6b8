package pdap

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/access"
	"github.com/pds3stac/pds3stac/internal/server/endpoint"
	"github.com/pds3stac/pds3stac/internal/server/files"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
	"github.com/pds3stac/pds3stac/stac"
)

// ServeProduct answers a request for the files of products.
func (s *Service) ServeProduct(writer http.ResponseWriter, r *http.Request) {
	w := &response{ResponseWriter: writer}
	form, formErr := readForm(r)
	s.Guard.Await(r.Context())
	access.VisitorOf(r).Mark(w.Header())
	told := s.withIndex(w, r, func(x *index.Index) error {
		if formErr != nil {
			return formErr
		}
		found, wholeDataSet, err := s.choose(r.Context(), x, form)
		if err != nil {
			return err
		}
		pass, err := s.Guard.Pass(r, x)
		if err != nil {
			return err
		}
		return s.deliver(w, r, order{s.Catalog, x, pass, found}, wholeDataSet)
	})
	if told == nil {
		return
	}
	w.Header().Del("Content-Disposition")
	if denial, isDenial := errors.AsType[*access.Denial](told.Cause); isDenial {
		access.Deny(w, denial)
	} else {
		http.Error(w, told.Error(), told.Status)
	}
}

// choose returns the products that a download asks for. If it asks for all of
// one data set, that is returned too.
func (s *Service) choose(ctx context.Context, x *index.Index, form url.Values) ([]int, *index.DataSet, error) {
	ctx, cancel := context.WithTimeout(ctx, endpoint.SearchTimeout)
	defer cancel()
	ids, versions := url.Values{}, []string(nil)
	for _, name := range slices.Sorted(maps.Keys(form)) {
		switch strings.ReplaceAll(name, "_", "") { // the protocol's examples say dataSetID and productID
		case "DATASETID":
			ids[query.DataSetID] = append(ids[query.DataSetID], form[name]...)
		case "PRODUCTID":
			ids[query.ProductID] = append(ids[query.ProductID], form[name]...)
		case query.URN:
			ids[query.URN] = append(ids[query.URN], form[name]...)
		case "LASTTRACKVERSION":
			versions = append(versions, form[name]...)
		case "PROTOCOL", "RESOURCECLASS":
		default:
			return nil, nil, endpoint.Refuse(http.StatusBadRequest,
				"%q is not a parameter of %s: give DATA_SET_ID, PRODUCT_ID or URN", name, ProductPath)
		}
	}
	if len(ids) == 0 {
		return nil, nil, endpoint.Refuse(http.StatusBadRequest, "give DATA_SET_ID, PRODUCT_ID or URN")
	}
	ids.Set(query.ResourceClass, string(query.Product))
	if versions != nil {
		ids[query.LastTrackVersion] = versions
	}
	request, err := query.Parse(ids, x.Properties)
	if err != nil {
		return nil, nil, endpoint.Refusal{Cause: err, Status: http.StatusBadRequest}
	}
	if err := requireAll(ctx, x, request.Filter, ids); err != nil {
		return nil, nil, err
	}
	found, err := x.Search(ctx, request.Filter)
	byDataSetAlone := !ids.Has(query.ProductID) && !ids.Has(query.URN)
	if err != nil || !byDataSetAlone {
		return found, nil, err
	}
	sets, err := x.SearchDataSets(ctx, request.Filter)
	if len(sets) != 1 {
		return found, nil, err
	}
	return found, sets[0], nil
}

// requireAll refuses a list with a member that matches nothing, which would
// otherwise be left out in silence.
func requireAll(ctx context.Context, x *index.Index, f filter.And, ids url.Values) error {
	name := query.DataSetID
	for _, narrower := range []string{query.ProductID, query.URN} {
		if ids.Has(narrower) {
			name = narrower
		}
	}
	topic := query.Lookup(name).Topic
	others := slices.DeleteFunc(slices.Clone(f), func(member filter.Node) bool {
		words, ok := member.(*filter.Words)
		return ok && words.Topic == topic
	})
	matches := func(word string) (bool, error) {
		found, err := x.Search(ctx, append(others, &filter.Words{Topic: topic, Patterns: []string{filter.Fold(word)}}))
		return len(found) > 0, err
	}
	for _, value := range ids[name] {
		members, _ := query.Members(value)
		for _, member := range members {
			ok, err := matches(member)
			if !ok && err == nil && member != value { // the comma may be part of the id
				ok, err = matches(value)
			}
			if err != nil {
				return err
			}
			if !ok {
				return endpoint.Refuse(http.StatusNotFound, "no product matches %s=%q", name, member)
			}
		}
	}
	return nil
}

// An order is the products that a download asks for.
type order struct {
	catalog *published.Catalog
	index   *index.Index
	pass    *access.Pass
	numbers []int
}

// each visits the products with their assets, which are nil when the item is gone.
func (o order) each(ctx context.Context, visit func(*index.Product, map[string]stac.Asset) error) error {
	return o.index.EachProduct(ctx, o.numbers, func(p *index.Product) error {
		item, err := o.catalog.Item(p.Path)
		if err != nil {
			return visit(p, nil)
		}
		if err := o.pass.Item(item.Properties); err != nil { // It has been closed since it was indexed.
			return about(p, err)
		}
		return visit(p, item.Assets)
	})
}

// essential tells data and labels from pictures of the data.
func essential(roles []string) bool {
	return slices.Contains(roles, "data") || slices.Contains(roles, "metadata")
}

// errHeldHere ends the search for a file that this server holds.
var errHeldHere = errors.New("the file is on this server")

// deliver sends a tar if any data or label is here, and else sends the client
// to where they are published.
func (s *Service) deliver(w *response, r *http.Request, o order, dataSet *index.DataSet) error {
	if err := o.judge(r.Context()); err != nil {
		return err
	}
	single := len(o.numbers) == 1
	if dataSet != nil && dataSet.Remote != "" && len(o.numbers) > 1 {
		files.Redirect(w, dataSet.Remote)
		return nil
	}
	var lastItem, remote string
	err := o.each(r.Context(), func(p *index.Product, assets map[string]stac.Asset) error {
		lastItem = p.Item
		for _, asset := range assets {
			if essential(asset.Roles) && s.Files.Holds(p.Path, asset.Href) {
				return errHeldHere
			}
		}
		if ref := index.MainAsset(assets).Href; href.IsRemote(ref) {
			remote = ref
		}
		return nil
	})
	switch {
	case err == errHeldHere && dataSet != nil:
		return s.sendTar(w, r, dataSet.Collection, o)
	case err == errHeldHere && single:
		return s.sendTar(w, r, lastItem, o)
	case err == errHeldHere:
		return s.sendTar(w, r, "products", o)
	case err != nil:
		return err
	case remote == "":
		return endpoint.Refuse(http.StatusNotFound, "the data is not on this server: "+
			"it is in no folder named by --assets, and the catalogue gives no URL for it")
	case single:
		files.Redirect(w, remote)
		return nil
	}
	return sendAddresses(w, r, o)
}

// sendAddresses is the redirect for several products: a list of their URLs.
func sendAddresses(w *response, r *http.Request, o order) error {
	w.Header().Set("Content-Type", "text/uri-list")
	w.WriteHeader(http.StatusMultipleChoices)
	w.begun = true
	return o.each(r.Context(), func(p *index.Product, assets map[string]stac.Asset) error {
		lines := fmt.Sprintf("# %q\r\n", p.FullID())
		for _, key := range slices.Sorted(maps.Keys(assets)) {
			if asset := assets[key]; essential(asset.Roles) && href.IsRemote(asset.Href) {
				lines += asset.Href + "\r\n"
			}
		}
		_, err := io.WriteString(w, lines)
		return err
	})
}
