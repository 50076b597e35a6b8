package pdap

import (
	"archive/tar"
	"bufio"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/files"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
	"github.com/pds3stac/pds3stac/stac"
)

// ServeProduct answers a request for the files of products.
func (s *Service) ServeProduct(writer http.ResponseWriter, r *http.Request) {
	w := &response{ResponseWriter: writer}
	form, formErr := readForm(r)
	told := s.withIndex(w, r, func(x *index.Index) error {
		if formErr != nil {
			return formErr
		}
		found, wholeDataSet, err := s.choose(r.Context(), x, form)
		if err != nil {
			return err
		}
		return s.deliver(w, r, order{s.Catalog, x, found}, wholeDataSet)
	})
	if told != nil {
		w.Header().Del("Content-Disposition")
		http.Error(w, told.Error(), told.httpStatus)
	}
}

// choose returns the products that a download asks for. If it asks for all of
// one data set, that is returned too.
func (s *Service) choose(ctx context.Context, x *index.Index, form url.Values) ([]int, *index.DataSet, error) {
	ctx, cancel := context.WithTimeout(ctx, searchTimeout)
	defer cancel()
	ids := url.Values{}
	for _, name := range slices.Sorted(maps.Keys(form)) {
		switch strings.ReplaceAll(name, "_", "") { // the protocol's examples say dataSetID and productID
		case "DATASETID":
			ids[query.DataSetID] = append(ids[query.DataSetID], form[name]...)
		case "PRODUCTID":
			ids[query.ProductID] = append(ids[query.ProductID], form[name]...)
		case query.URN:
			ids[query.URN] = append(ids[query.URN], form[name]...)
		case "PROTOCOL", "RESOURCECLASS":
		default:
			return nil, nil, refuse(http.StatusBadRequest,
				"%q is not a parameter of %s: give DATA_SET_ID, PRODUCT_ID or URN", name, ProductPath)
		}
	}
	if len(ids) == 0 {
		return nil, nil, refuse(http.StatusBadRequest, "give DATA_SET_ID, PRODUCT_ID or URN")
	}
	ids.Set(query.ResourceClass, string(query.Product))
	request, err := query.Parse(ids, x.Properties)
	if err != nil {
		return nil, nil, refusal{error: err, httpStatus: http.StatusBadRequest}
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
				return refuse(http.StatusNotFound, "no product matches %s=%q", name, member)
			}
		}
	}
	return nil
}

// An order is the products that a download asks for.
type order struct {
	catalog *published.Catalog
	index   *index.Index
	numbers []int
}

// each visits the products with their assets, which are nil when the item is gone.
func (o order) each(ctx context.Context, visit func(*index.Product, map[string]stac.Asset) error) error {
	return o.index.EachProduct(ctx, o.numbers, func(p *index.Product) error {
		item, err := o.catalog.Item(p.Path)
		if err != nil {
			return visit(p, nil)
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
		return refuse(http.StatusNotFound, "the data is not on this server: "+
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

func (s *Service) sendTar(w *response, r *http.Request, name string, o order) error {
	w.Header().Set("Content-Type", "application/x-tar")
	disposition := mime.FormatMediaType("attachment", map[string]string{"filename": name + ".tar"})
	w.Header().Set("Content-Disposition", disposition)
	if r.Method == http.MethodHead {
		return nil
	}
	out := bufio.NewWriterSize(w, 64<<10)
	b := bundle{tar: tar.NewWriter(out), sent: map[[16]byte]bool{}}
	err := o.each(r.Context(), func(p *index.Product, assets map[string]stac.Asset) error {
		if assets == nil {
			b.omit(p.FullID(), "its item can no longer be read")
		}
		for _, key := range slices.Sorted(maps.Keys(assets)) {
			ref := assets[key].Href
			if f := s.Files.OpenHref(p.Path, ref); f == nil {
				b.omit(p.FullID(), ref)
			} else if err := b.add(f); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := b.close(); err != nil {
		return err
	}
	return out.Flush()
}

const (
	omissionsFile = "NOT_INCLUDED.txt"
	maxOmissions  = 10000
)

// A bundle is a tar that holds each file once, and ends with a list of what it lacks.
type bundle struct {
	tar       *tar.Writer
	sent      map[[16]byte]bool // digests of names: a data set may have millions
	omissions strings.Builder
	omitted   int
}

func (b *bundle) add(f *files.File) error {
	defer f.Close()
	digest := sha256.Sum256([]byte(f.Path))
	key := [16]byte(digest[:])
	if b.sent[key] {
		return nil
	}
	b.sent[key] = true
	return b.write(f.Path, f.Info.Size(), f.Info.ModTime(), f)
}

func (b *bundle) write(name string, size int64, changed time.Time, content io.Reader) error {
	err := b.tar.WriteHeader(&tar.Header{Name: name, Size: size, Mode: 0o644, ModTime: changed.Truncate(time.Second)})
	if err == nil {
		_, err = io.CopyN(b.tar, content, size)
	}
	if err != nil {
		return fmt.Errorf("sending %s: %w", name, err)
	}
	return nil
}

func (b *bundle) omit(product, what string) {
	b.omitted++
	if b.omitted <= maxOmissions {
		fmt.Fprintf(&b.omissions, "%s\t%s\n", product, what)
	}
}

func (b *bundle) close() error {
	if b.omitted > 0 {
		list := fmt.Sprintf("# Files that this server does not hold: %d. At most %d follow, each with its product.\n%s",
			b.omitted, maxOmissions, &b.omissions)
		if err := b.write(omissionsFile, int64(len(list)), time.Unix(0, 0), strings.NewReader(list)); err != nil {
			return err
		}
	}
	return b.tar.Close()
}
