package testserver

import (
	"fmt"
	"html"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// A Fault answers a request in place of a [Mirror], or passes it on to the handler
// that would.
type Fault func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc)

// A Mirror serves a folder with ranges, ETags and listings whose sizes and times are
// rounded. It notes what it is asked.
type Mirror struct {
	URL string // without a closing slash

	dir   string
	mu    sync.Mutex
	fault Fault
	asked []string
}

// NewMirror serves dir until the test ends.
func NewMirror(t testing.TB, dir string) *Mirror {
	m := &Mirror{dir: dir}
	server := httptest.NewServer(m)
	t.Cleanup(server.Close)
	m.URL = server.URL
	return m
}

// SetFault has every later request go through a fault, or with nil through none.
func (m *Mirror) SetFault(fault Fault) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.fault = fault
}

// Asked returns the requests since it was last called, each as "GET /path".
func (m *Mirror) Asked() (asked []string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	asked, m.asked = m.asked, nil
	return asked
}

func (m *Mirror) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	m.mu.Lock()
	m.asked = append(m.asked, r.Method+" "+r.URL.Path)
	fault := m.fault
	m.mu.Unlock()
	if fault == nil {
		m.serve(w, r)
	} else {
		fault(w, r, m.serve)
	}
}

func (m *Mirror) serve(w http.ResponseWriter, r *http.Request) {
	file, err := http.Dir(m.dir).Open(r.URL.Path)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	defer file.Close()
	info, _ := file.Stat()
	switch {
	case !info.IsDir():
		w.Header().Set("Content-Type", "application/octet-stream")
		w.Header().Set("ETag", fmt.Sprintf(`"%x-%x"`, info.Size(), info.ModTime().UnixNano()))
		http.ServeContent(w, r, "", info.ModTime(), file)
	case !strings.HasSuffix(r.URL.Path, "/"):
		http.Redirect(w, r, r.URL.EscapedPath()+"/", http.StatusMovedPermanently)
	default:
		files, _ := file.Readdir(0)
		fmt.Fprintf(w, "<html><head><title>Index of %s</title></head><body><pre>\n", html.EscapeString(r.URL.Path))
		for _, f := range files {
			name := url.PathEscape(f.Name())
			if f.IsDir() {
				name += "/"
			}
			fmt.Fprintf(w, "<a href=\"./%s\">%s</a>  %s  %.1fK\n", html.EscapeString(name), html.EscapeString(f.Name()),
				f.ModTime().UTC().Format("2006-01-02 15:04"), float64(f.Size())/1024)
		}
		fmt.Fprint(w, "</pre></body></html>")
	}
}

// At has a fault strike the paths that end in a suffix: the first times requests for
// each of them, or with a negative number all.
func At(suffix string, times int, fault Fault) Fault {
	var mu sync.Mutex
	struck := map[string]int{}
	return func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
		mu.Lock()
		struck[r.URL.Path]++
		strikes := strings.HasSuffix(r.URL.Path, suffix) && (times < 0 || struck[r.URL.Path] <= times)
		mu.Unlock()
		if strikes {
			fault(w, r, serve)
		} else {
			serve(w, r)
		}
	}
}

// Status answers with a status alone.
func Status(code int) Fault {
	return func(w http.ResponseWriter, _ *http.Request, _ http.HandlerFunc) { w.WriteHeader(code) }
}

// Reset drops the connection.
func Reset(http.ResponseWriter, *http.Request, http.HandlerFunc) { panic(http.ErrAbortHandler) }

// Stall says nothing until the client gives up.
func Stall(_ http.ResponseWriter, r *http.Request, _ http.HandlerFunc) { <-r.Context().Done() }

// Truncate sends half of the body, and drops the connection.
func Truncate(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
	reply := httptest.NewRecorder()
	serve(reply, r)
	for name, values := range reply.Header() {
		w.Header()[name] = values
	}
	w.WriteHeader(reply.Code)
	w.Write(reply.Body.Bytes()[:reply.Body.Len()/2])
	w.(http.Flusher).Flush()
	panic(http.ErrAbortHandler)
}

// ErrorPage says that all is well, and sends a page that says otherwise.
func ErrorPage(w http.ResponseWriter, _ *http.Request, _ http.HandlerFunc) {
	w.Header().Set("Content-Type", "text/html")
	fmt.Fprint(w, `<!DOCTYPE html><html><body><h1>Sorry</h1>Try <a href="/">our home page</a>.</body></html>`)
}

// IgnoreRanges always sends the whole file.
func IgnoreRanges(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
	r.Header.Del("Range")
	serve(w, r)
}

// Delay answers after a while.
func Delay(latency time.Duration) Fault {
	return func(w http.ResponseWriter, r *http.Request, serve http.HandlerFunc) {
		time.Sleep(latency)
		serve(w, r)
	}
}

// Age dates everything under dir back by a day, as in an archive that is at rest.
func Age(t testing.TB, dir string) {
	t.Helper()
	then := time.Now().Add(-24 * time.Hour)
	err := filepath.WalkDir(dir, func(name string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		return os.Chtimes(name, then, then)
	})
	if err != nil {
		t.Fatal(err)
	}
}
