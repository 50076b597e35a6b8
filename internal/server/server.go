// Package server serves a written catalogue over HTTP, and never changes it. It
// holds what the routes share; each service is a package below it.
package server

import (
	"cmp"
	"context"
	"io"
	"log"
	"net"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/files"
	"github.com/pds3stac/pds3stac/internal/server/pdap"
	"github.com/pds3stac/pds3stac/internal/server/stacapi"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

// DefaultLimit is the most rows in one answer, unless told otherwise.
const DefaultLimit = 25000

const (
	maxRequest      = 64 << 10 // bytes, of the headers and of the body
	readTimeout     = 15 * time.Second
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
	log   *log.Logger
	files *files.Folders
	index *index.Live
	pdap  *pdap.Service
	stac  *stacapi.Service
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
	folders, err := files.New(dir, o.Assets)
	if err != nil {
		return nil, err
	}
	logger := log.New(cmp.Or(o.Log, io.Discard), "", 0)
	if name := folders.Unserved(catalog); name != "" {
		logger.Printf("note: files such as %s are not served, so their images and downloads will not work; "+
			"give --assets with the archive's folder", name)
	}
	live, err := index.Follow(ctx, dir, logger)
	if err != nil {
		return nil, err
	}
	service := &pdap.Service{
		Index: live, Files: folders, Catalog: &published.Catalog{Dir: dir}, Log: logger,
		BaseURL: o.BaseURL, Publisher: o.Publisher, Limit: cmp.Or(o.Limit, DefaultLimit),
	}
	api := &stacapi.Service{Index: live, Files: folders, Log: logger, BaseURL: o.BaseURL, Limit: o.Limit}
	return &Server{log: logger, files: folders, index: live, pdap: service, stac: api}, nil
}

// Close releases the index.
func (s *Server) Close() error { return s.index.Close() }

// Serve answers on listener until ctx ends, and then gives the requests under
// way a few seconds to finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler: s, ErrorLog: s.log, MaxHeaderBytes: maxRequest, ReadTimeout: readTimeout, IdleTimeout: idleTimeout,
	}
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

// route returns the handler of a path, and the methods that it takes.
func (s *Server) route(path string) (handle http.HandlerFunc, methods string) {
	if stacapi.Owns(path) {
		return s.stac.ServeHTTP, stacapi.Methods
	}
	switch strings.TrimSuffix(path, "/") {
	case "/pdap", pdap.MetadataPath:
		return s.pdap.ServeMetadata, "GET, HEAD, POST, OPTIONS"
	case pdap.ProductPath:
		return s.pdap.ServeProduct, "GET, HEAD, POST, OPTIONS"
	case pdap.FilesPath:
		return s.pdap.ServeFiles, "GET, HEAD, POST, OPTIONS"
	case "", "/" + sitefile.Home:
		return s.pdap.ServeHome, "GET, HEAD, OPTIONS"
	}
	if static := pdap.Static(path); static != nil {
		return static, "GET, HEAD, OPTIONS"
	}
	return s.files.ServeHTTP, "GET, HEAD, OPTIONS"
}

func (s *Server) ServeHTTP(writer http.ResponseWriter, r *http.Request) {
	w := timedWriter{writer}
	w.extendDeadline()
	header := w.Header()
	header.Set("Access-Control-Allow-Origin", "*")
	header.Set("Access-Control-Expose-Headers", "*")
	header.Set("X-Content-Type-Options", "nosniff")

	handle, methods := s.route(r.URL.Path)
	switch {
	case r.Method == http.MethodOptions:
		header.Set("Allow", methods)
		header.Set("Access-Control-Allow-Methods", methods)
		header.Set("Access-Control-Allow-Headers", cmp.Or(r.Header.Get("Access-Control-Request-Headers"), "*"))
		header.Set("Access-Control-Max-Age", "86400")
		w.WriteHeader(http.StatusNoContent)
	case !stacapi.Owns(r.URL.Path) && !slices.Contains(strings.Split(methods, ", "), r.Method):
		// The STAC API refuses a method itself, in JSON.
		header.Set("Allow", methods)
		http.Error(w, "this address takes only "+methods, http.StatusMethodNotAllowed)
	default:
		r.Body = http.MaxBytesReader(writer, r.Body, maxRequest)
		handle(w, r)
	}
}

// A timedWriter drops a client that stops reading.
type timedWriter struct{ http.ResponseWriter }

func (w timedWriter) Write(data []byte) (int, error) {
	w.extendDeadline()
	return w.ResponseWriter.Write(data)
}

func (w timedWriter) extendDeadline() {
	http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(stallTimeout))
}
