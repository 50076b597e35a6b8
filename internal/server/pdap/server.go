// Package pdap answers the Planetary Data Access Protocol from a written
// catalogue, and serves the catalogue's files. It never changes them.
package pdap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"mime"
	"net"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/search/query"
)

// DefaultLimit is the most rows in one answer, unless told otherwise.
const DefaultLimit = 25000

const (
	metadataPath = "/pdap/metadata"
	productPath  = "/pdap/product"

	maxRequest      = 64 << 10 // bytes, of the headers and of the body
	readTimeout     = 15 * time.Second
	searchTimeout   = 30 * time.Second
	stallTimeout    = time.Minute // for one write: a download may last while it moves
	idleTimeout     = 2 * time.Minute
	shutdownTimeout = 5 * time.Second
)

// Options configure a server. Only Dir is required.
type Options struct {
	Dir       string    // the catalogue
	Assets    []string  // the other folders whose files may be served
	BaseURL   string    // where clients reach the server; else each request tells
	Publisher string    // for the collections that name no host
	Limit     int       // the most rows in one answer
	Log       io.Writer // takes progress and warnings
}

// A Server is an [http.Handler] for one catalogue.
type Server struct {
	options Options
	log     *log.Logger
	catalog *published.Catalog // only for reading single files
	files   *files
	index   *index.Live
}

// New opens a catalogue, and builds its search index if need be.
func New(ctx context.Context, o Options) (*Server, error) {
	catalog, err := published.Open(o.Dir)
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(catalog.Dir)
	if err != nil {
		return nil, err
	}
	o.Limit = cmp.Or(o.Limit, DefaultLimit)
	s := &Server{options: o, log: log.New(cmp.Or(o.Log, io.Discard), "", 0), catalog: &published.Catalog{Dir: dir}}
	if s.files, err = newFiles(dir, o.Assets); err != nil {
		return nil, err
	}
	if name := s.files.unserved(catalog); name != "" {
		s.log.Printf("note: files such as %s are not served, so their images and downloads will not work; give --assets with the archive's folder", name)
	}
	if s.index, err = index.Follow(ctx, dir, s.log); err != nil {
		return nil, err
	}
	return s, nil
}

// Close releases the index.
func (s *Server) Close() error { return s.index.Close() }

// Serve answers on listener until ctx ends, and then gives the requests under
// way a few seconds to finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{Handler: s, ErrorLog: s.log, MaxHeaderBytes: maxRequest, ReadTimeout: readTimeout, IdleTimeout: idleTimeout}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}

func (s *Server) ServeHTTP(writer http.ResponseWriter, r *http.Request) {
	w := &response{ResponseWriter: writer}
	w.extendDeadline()
	header := w.Header()
	header.Set("Access-Control-Allow-Origin", "*")
	header.Set("Access-Control-Expose-Headers", "*")
	header.Set("X-Content-Type-Options", "nosniff")

	handle, methods := s.serveFile, "GET, HEAD, OPTIONS"
	switch strings.TrimSuffix(r.URL.Path, "/") {
	case "/pdap", metadataPath:
		handle, methods = s.serveMetadata, "GET, HEAD, POST, OPTIONS"
	case productPath:
		handle, methods = s.serveProduct, "GET, HEAD, POST, OPTIONS"
	}
	switch {
	case r.Method == http.MethodOptions:
		header.Set("Allow", methods)
		header.Set("Access-Control-Allow-Methods", methods)
		header.Set("Access-Control-Allow-Headers", cmp.Or(r.Header.Get("Access-Control-Request-Headers"), "*"))
		header.Set("Access-Control-Max-Age", "86400")
		w.WriteHeader(http.StatusNoContent)
	case !slices.Contains(strings.Split(methods, ", "), r.Method):
		header.Set("Allow", methods)
		http.Error(w, "this address takes only "+methods, http.StatusMethodNotAllowed)
	default:
		r.Body = http.MaxBytesReader(writer, r.Body, maxRequest)
		handle(w, r)
	}
}

// A response drops a client that stops reading, and knows whether it has begun.
type response struct {
	http.ResponseWriter
	begun bool
}

func (w *response) Write(data []byte) (int, error) {
	w.begun = true
	w.extendDeadline()
	return w.ResponseWriter.Write(data)
}

func (w *response) extendDeadline() {
	http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(stallTimeout))
}

// A refusal is an error that the client can mend.
type refusal struct {
	error
	httpStatus int
	code       string // follows ERROR in QUERY_STATUS
}

func refuse(httpStatus int, format string, args ...any) refusal {
	return refusal{error: fmt.Errorf(format, args...), httpStatus: httpStatus}
}

// withIndex runs work, again if the index turns out to be damaged, and returns
// what to tell the client if it fails. Once an answer has begun, all that can
// be done is to break the connection, so that a part does not pass for the whole.
func (s *Server) withIndex(w *response, r *http.Request, work func(*index.Index) error) *refusal {
	err := s.index.Use(r.Context(), work)
	if errors.Is(err, index.ErrDamaged) && !w.begun {
		err = s.index.Use(r.Context(), work)
	}
	if err == nil {
		return nil
	}
	told, isRefusal := errors.AsType[refusal](err)
	_, clientLeft := errors.AsType[*net.OpError](err)
	switch {
	case isRefusal:
	case errors.Is(err, context.DeadlineExceeded):
		told = refuse(http.StatusServiceUnavailable, "the search took more than %s; narrow it or try again later", searchTimeout)
	default:
		if r.Context().Err() == nil && !clientLeft {
			s.log.Printf("error: %q: %v", r.URL.RequestURI(), err)
		}
		told = refuse(http.StatusInternalServerError, "the server could not read its catalogue or its index; try again later")
	}
	if w.begun {
		panic(http.ErrAbortHandler)
	}
	return &told
}

// readForm returns the normalized parameters of the address and of the body.
func readForm(r *http.Request) (url.Values, error) {
	err := r.ParseForm()
	if err == nil && r.Method == http.MethodPost && r.ContentLength != 0 {
		switch kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind {
		case "application/x-www-form-urlencoded":
		case "multipart/form-data":
			err = r.ParseMultipartForm(maxRequest)
		default:
			err = fmt.Errorf("the body is of type %q, not application/x-www-form-urlencoded or multipart/form-data", kind)
		}
	}
	form := query.Normalize(r.Form)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return form, refuse(http.StatusRequestEntityTooLarge, "the request is larger than %d bytes", maxRequest)
	}
	if err != nil {
		return form, refuse(http.StatusBadRequest, "the parameters cannot be read: %v (write %% as %%25 and ; as %%3B)", err)
	}
	return form, nil
}

// base returns the address of the server, without a final slash.
func (s *Server) base(r *http.Request) string {
	if s.options.BaseURL != "" {
		return strings.TrimSuffix(s.options.BaseURL, "/")
	}
	if local, ok := r.Context().Value(http.LocalAddrContextKey).(net.Addr); ok && r.Host == "" {
		return "http://" + local.String()
	}
	return "http://" + r.Host
}
