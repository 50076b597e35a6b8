// Package stacapi answers the STAC API. It translates requests into searches of
// the index, and the catalogue's documents into answers whose links are URLs.
package stacapi

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"log"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/endpoint"
	"github.com/pds3stac/pds3stac/internal/server/files"
)

// Path is the landing page, below which all other routes lie.
const Path = "/stac"

// Methods are those that any of the routes takes.
const Methods = "GET, HEAD, POST, OPTIONS"

// A Service answers for one catalogue.
type Service struct {
	Index   *index.Live
	Files   *files.Folders // for the site, and a folder of the catalogue that is named like Path
	BaseURL string         // where clients reach the server; if empty, each request tells
	Limit   int            // the most items in one answer, if that is less than the API's own limit
	Log     *log.Logger
}

// Owns reports whether a path is the service's to answer.
func Owns(path string) bool { return path == Path || strings.HasPrefix(path, Path+"/") }

// A call is one request, and the state of the catalogue that answers it.
type call struct {
	*request
	addresses
	ctx     context.Context
	files   *files.Folders
	index   *index.Index
	route   *route
	url     *url.URL
	largest int // limit

	collectionID, itemID string // from the path
}

func (s *Service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), endpoint.SearchTimeout)
	defer cancel()
	c := &call{ctx: ctx, files: s.Files, url: r.URL, largest: min(cmp.Or(s.Limit, maxLimit), maxLimit)}
	c.base = endpoint.BaseURL(s.BaseURL, r)
	c.findRoute()
	if c.route == nil && s.isFile(r) {
		s.Files.ServeHTTP(w, r)
		return
	}
	body, err := s.answer(c, r)
	if err != nil {
		s.fail(w, r, c, err)
		return
	}
	send(w, http.StatusOK, c.route.mediaType, body)
}

func (s *Service) isFile(r *http.Request) bool {
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		return false
	}
	found := s.Files.OpenHref(published.RootFile, "."+r.URL.EscapedPath())
	if found != nil {
		found.Close()
	}
	return found != nil
}

func (s *Service) answer(c *call, r *http.Request) (body []byte, err error) {
	if c.route == nil {
		return nil, endpoint.Refuse(http.StatusNotFound, "there is no route %s; %s lists them",
			jsonval.Quote(r.URL.Path), c.api("api.html"))
	}
	if !slices.Contains(c.route.methods(), r.Method) {
		return nil, endpoint.Refuse(http.StatusMethodNotAllowed, "this address takes only %s", c.route.allowed())
	}
	c.request, err = readRequest(r, c.route.parameters)
	if err != nil {
		return nil, err
	}
	var document any
	err = endpoint.UseIndex(c.ctx, s.Index, func(x *index.Index) (err error) {
		c.index = x
		document, err = c.route.answer(c)
		return err
	})
	if page, isPage := document.([]byte); isPage || err != nil {
		return page, err
	}
	return encode(document)
}

func (s *Service) fail(w http.ResponseWriter, r *http.Request, c *call, err error) {
	told := endpoint.Explain(err, r, s.Log)
	if told.Status == http.StatusMethodNotAllowed {
		w.Header().Set("Allow", c.route.allowed())
	}
	code := strings.ReplaceAll(http.StatusText(told.Status), " ", "")
	send(w, told.Status, jsonType, raw(map[string]string{"code": code, "description": told.Error()}))
}

func send(w http.ResponseWriter, status int, mediaType string, body []byte) {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.Header().Set("Cache-Control", "no-cache")
	w.WriteHeader(status)
	for piece := range slices.Chunk(body, 64<<10) { // The server's time limit is for one write.
		if _, err := w.Write(piece); err != nil {
			return
		}
	}
}

// encode writes JSON, and leaves the & of URLs as it is.
func encode(document any) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(document)
	return text.Bytes(), err
}

// raw encodes a value that is made of text and of JSON that has been read, which cannot fail.
func raw(value any) json.RawMessage {
	text, _ := encode(value)
	return text
}
