// Package server serves a written catalogue over HTTP, and never changes it. It
// holds what the routes share; each service is a package below it.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/internal/server/access"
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

	Users           string           // the file of those who may log in
	Proxies         access.Proxies   // those through which passwords may come over plain HTTP
	TLSCert, TLSKey string           // PEM files, for HTTPS
	Now             func() time.Time // the clock by which proprietary periods and sessions end
}

// A Server is an [http.Handler] for one catalogue.
type Server struct {
	log    *log.Logger
	files  *files.Folders
	tls    *tls.Config // nil for plain HTTP
	index  *index.Live
	guard  *access.Guard
	logins *access.Logins // nil if there are no users
	pdap   *pdap.Service
	stac   *stacapi.Service
}

// New opens a catalogue, and builds its search index if need be.
func New(ctx context.Context, o Options) (*Server, error) {
	s := &Server{log: log.New(cmp.Or(o.Log, io.Discard), "", 0)}
	if o.Now == nil {
		o.Now = time.Now
	}
	if err := s.secure(o); err != nil { // first, so that a mistake is known before a long indexing
		return nil, err
	}
	base, err := url.Parse(o.BaseURL)
	if err != nil {
		return nil, err
	}
	catalog, err := published.Open(o.Dir)
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(catalog.Dir)
	if err != nil {
		return nil, err
	}
	s.files, err = files.New(dir, o.Assets)
	if err != nil {
		return nil, err
	}
	for _, secret := range []string{o.Users, o.TLSKey} {
		if secret != "" && s.files.Serves(secret) {
			return nil, fmt.Errorf("%s would be served to everyone; keep it outside the catalogue and --assets", secret)
		}
	}
	if name := s.files.Unserved(catalog); name != "" {
		s.log.Printf("note: files such as %s are not served, so their images and downloads will not work; "+
			"give --assets with the archive's folder", name)
	}
	s.index, err = index.Follow(ctx, dir, s.log)
	if err != nil {
		return nil, err
	}
	s.guard, err = access.NewGuard(ctx, s.index, s.files, access.GuardOptions{
		Now: o.Now, HasUsers: s.logins != nil, BasePath: strings.TrimSuffix(base.Path, "/"),
	})
	if err != nil {
		return nil, errors.Join(err, s.index.Close())
	}
	if s.logins == nil && s.guard.HasClosed() {
		s.log.Print("note: some products are proprietary, and without --users nobody can have their files, " +
			"or those that no item or collection lists")
	}
	s.pdap = &pdap.Service{
		Index: s.index, Files: s.files, Guard: s.guard, Logins: s.logins,
		Catalog: &published.Catalog{Dir: dir}, Log: s.log,
		BaseURL: o.BaseURL, Publisher: o.Publisher, Limit: cmp.Or(o.Limit, DefaultLimit),
	}
	s.stac = &stacapi.Service{Index: s.index, Files: s.files, Log: s.log, BaseURL: o.BaseURL, Limit: o.Limit}
	return s, nil
}

// secure reads the certificate and the users, if there are any.
func (s *Server) secure(o Options) (err error) {
	if o.TLSCert != "" {
		certificate, err := tls.LoadX509KeyPair(o.TLSCert, o.TLSKey)
		if err != nil {
			return fmt.Errorf("cannot use the certificate %s with the key %s: %w", o.TLSCert, o.TLSKey, err)
		}
		s.tls = &tls.Config{Certificates: []tls.Certificate{certificate}}
	}
	if o.Users != "" {
		s.logins, err = access.NewLogins(o.Users, o.BaseURL, o.Proxies, o.Now, s.log)
	}
	return err
}

// Close releases the index.
func (s *Server) Close() error {
	s.guard.Close()
	return s.index.Close()
}

// Serve answers on listener until ctx ends, and then gives the requests under
// way a few seconds to finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler: s, ErrorLog: s.log, MaxHeaderBytes: maxRequest, ReadTimeout: readTimeout, IdleTimeout: idleTimeout,
	}
	if s.tls != nil {
		listener = tls.NewListener(listener, s.tls)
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
	trimmed := strings.TrimSuffix(path, "/")
	switch trimmed {
	case "/pdap", pdap.MetadataPath:
		return s.pdap.ServeMetadata, "GET, HEAD, POST, OPTIONS"
	case pdap.ProductPath:
		return s.pdap.ServeProduct, "GET, HEAD, POST, OPTIONS"
	case pdap.FilesPath:
		return s.pdap.ServeFiles, "GET, HEAD, POST, OPTIONS"
	case "", "/" + sitefile.Home:
		return s.pdap.ServeHome, "GET, HEAD, OPTIONS"
	}
	switch {
	case s.logins != nil && trimmed == access.LoginPath:
		return s.pdap.ServeLogin, "GET, HEAD, POST, OPTIONS"
	case s.logins != nil && trimmed == access.LogoutPath:
		return s.pdap.ServeLogout, "POST, OPTIONS"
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
		s.identify(w, r, handle)
	}
}

// identify finds out who sent a request, and hands it on unless its password is refused.
func (s *Server) identify(w http.ResponseWriter, r *http.Request, handle http.HandlerFunc) {
	if s.logins == nil {
		handle(w, r)
		return
	}
	known, err := s.logins.Identify(r)
	if err != nil {
		access.Deny(w, err)
		return
	}
	handle(w, known)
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
