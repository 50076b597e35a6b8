// Package pdap answers the Planetary Data Access Protocol. It translates requests
// into searches of the index, and what they find into tables and downloads.
package pdap

import (
	"errors"
	"fmt"
	"log"
	"math"
	"mime"
	"net/http"
	"net/url"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/access"
	"github.com/pds3stac/pds3stac/internal/server/endpoint"
	"github.com/pds3stac/pds3stac/internal/server/files"
	"github.com/pds3stac/pds3stac/internal/server/pdap/query"
)

// The routes to which answers and pages link.
const (
	MetadataPath = "/pdap/metadata"
	ProductPath  = "/pdap/product"
	FilesPath    = "/pdap/files"
	StaticPath   = "/pdap/static" // a folder
)

// A Service answers for one catalogue.
type Service struct {
	Index     *index.Live
	Files     *files.Folders
	Guard     *access.Guard
	Logins    *access.Logins     // nil if the server has no users
	Catalog   *published.Catalog // only for reading single items
	BaseURL   string             // where clients reach the server; if empty, each request tells
	Publisher string             // for the collections that name no host
	Limit     int                // the most rows in one answer
	Log       *log.Logger
}

// A response knows whether it has begun.
type response struct {
	http.ResponseWriter
	begun bool
}

func (w *response) Write(data []byte) (int, error) {
	w.begun = true
	return w.ResponseWriter.Write(data)
}

// withIndex runs work, again if the index turns out to be damaged, and returns
// what to tell the client if it fails. Once an answer has begun, all that can
// be done is to break the connection, so that a part does not pass for the whole.
func (s *Service) withIndex(w *response, r *http.Request, work func(*index.Index) error) *endpoint.Refusal {
	err := endpoint.UseIndex(r.Context(), s.Index, func(x *index.Index) error {
		if w.begun {
			return errors.New("the index was found damaged in the middle of an answer")
		}
		return work(x)
	})
	if err == nil {
		return nil
	}
	if denial, isDenial := errors.AsType[*access.Denial](err); isDenial {
		err = endpoint.Refusal{Cause: denial, Status: denial.Status}
	}
	told := endpoint.Explain(err, r, s.Log)
	if w.begun {
		panic(http.ErrAbortHandler)
	}
	return &told
}

// readForm returns the normalized parameters of the address and of the body.
func readForm(r *http.Request) (url.Values, error) {
	err := r.ParseForm()
	if err == nil && r.Method == http.MethodPost && r.ContentLength != 0 {
		kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
		switch kind {
		case "application/x-www-form-urlencoded":
		case "multipart/form-data":
			err = r.ParseMultipartForm(math.MaxInt32) // all in memory, since the server bounds the body
		default:
			err = fmt.Errorf("the body is of type %q, "+
				"not application/x-www-form-urlencoded or multipart/form-data", kind)
		}
	}
	form := query.Normalize(r.Form)
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return form, endpoint.Refuse(http.StatusRequestEntityTooLarge,
			"the request is larger than %d bytes", tooLarge.Limit)
	}
	if err != nil {
		return form, endpoint.Refuse(http.StatusBadRequest,
			"the parameters cannot be read: %v (write %% as %%25 and ; as %%3B)", err)
	}
	return form, nil
}
